import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { concat, MaxUint256, solidityPacked, toBeHex, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import type { Bundle } from "../../src/sdk";
import { blankSolverOperation, blankUserOperation } from "../../src/protocol/blank";
import { atlasFixture } from "../../src/testing";
import { ExecutionEnvironment__factory, Trier__factory } from "../../typechain-types";
import { deployProbe } from "../support/probe";
import { answersIn } from "./tried";

const [TRUE, FALSE] = [toBeHex(1, 32), toBeHex(0, 32)];
const GAS = 200_000;

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const trier = await new Trier__factory(atlas.accounts.bundler).deploy();
  const { module } = await deployProbe(atlas, { flags: ["zeroSolvers", "delegateUser"] });
  const { module: plain } = await deployProbe(atlas, { flags: ["zeroSolvers"] });
  const { interface: abi } = atlas.client.contracts.atlas;
  const encode = ({ userOp, solverOps, dAppOp }: Bundle) =>
    abi.encodeFunctionData("metacall", [userOp, solverOps, dAppOp, ZeroAddress]);
  return { atlas, trier, module, plain, abi, encode, nothing: { to: ZeroAddress } };
}

describe("the lock", () => {
  it("refuses a nested metacall, from the user and from a solver, and leaves its nonce unspent", async () => {
    const { atlas, trier, plain, encode, nothing } = await loadFixture(deploy);
    const request = { module: plain, call: nothing, userOp: { nonce: 7n }, dAppOp: { bundler: ZeroAddress } };
    const inner = await atlas.buildBundle(request);
    const call = await trier.tryCalls.populateTransaction(atlas.addresses.atlas, [encode(inner)], 600_000);
    const solver = await atlas.mockSolver();

    const outer = await atlas.metacall({ module: plain, call, solvers: [solver.bid(1n, { calls: [call] })] });

    expect(outer).to.be.wonBy(solver);
    expect(answersIn(outer.receipt)).to.deep.equal(["AlreadyInitialized", "AlreadyInitialized"]);
    expect(await atlas.client.sendMetacall(inner)).to.be.unsolved;
  });

  it("lets metacalls follow each other in one transaction, with nothing carried over", async () => {
    const { atlas, trier, plain, encode, nothing } = await loadFixture(deploy);
    const [first, second, third] = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
    const auctions = [
      [first.bid(1n, { value: 1000n })],
      [second.bid(1n, { fault: "skipReconcile" })], // would win if the first one's callback were remembered
      [third.bid(1n)],
    ];
    const calls = [];
    for (const [index, solvers] of auctions.entries()) {
      const fields = { userOp: { nonce: BigInt(index + 1) }, dAppOp: { bundler: await trier.getAddress() } };
      calls.push(encode(await atlas.buildBundle({ module: plain, call: nothing, solvers, ...fields })));
    }
    const gasPrice = await ethers.provider.send("eth_gasPrice", []);

    const sent = await trier.tryCalls(atlas.addresses.atlas, calls, 4_500_000, { gasPrice, gasLimit: 16_000_000 });

    expect(answersIn(await sent.wait())).to.deep.equal([TRUE, FALSE, TRUE]);
    const records = await Promise.all([first, second, third].map(({ owner }) => atlas.client.getBond(owner)));
    expect(records.map(({ wins, fails }) => `${wins}-${fails}`)).to.deep.equal(["1-0", "0-1", "1-0"]);
  });
});

describe("a hook", () => {
  async function hookCalls(control: string, trailerControl = control) {
    const { atlas, module } = await loadFixture(deploy);
    const solverOp = { ...blankSolverOperation(atlas.addresses.atlas), control: trailerControl };
    const trailer = (phase: number) =>
      solidityPacked(
        ["address", "uint24", "uint8", "uint40", "uint8", "address", "address", "uint32"],
        [ZeroAddress, 0, phase, 0, 2, atlas.accounts.user.address, trailerControl, 0],
      );
    const abi = module.interface;
    return [
      concat([abi.encodeFunctionData("preOpsCall", [blankUserOperation(atlas.addresses.atlas)]), trailer(1)]),
      concat([abi.encodeFunctionData("preSolverCall", [solverOp, "0x"]), trailer(3)]),
      concat([abi.encodeFunctionData("postSolverCall", [solverOp, "0x"]), trailer(5)]),
      concat([abi.encodeFunctionData("allocateValueCall", [true, ZeroAddress, 0, "0x"]), trailer(6)]),
    ];
  }
  const fourTimes = (error: string) => Array(4).fill(error);

  it("refuses a delegated user call that forges the trailer of its phase", async () => {
    const { atlas, trier, module } = await loadFixture(deploy);
    const call = await trier.tryDelegating.populateTransaction(module, await hookCalls(await module.getAddress()));
    expect(answersIn((await atlas.metacall({ module, call })).receipt)).to.deep.equal(fourTimes("WrongPhase"));
  });

  it("refuses to run in another module's environment", async () => {
    const { atlas, trier, module, plain } = await loadFixture(deploy);
    const calls = await hookCalls(await plain.getAddress(), await module.getAddress());
    const call = await trier.tryDelegating.populateTransaction(plain, calls);
    expect(answersIn((await atlas.metacall({ module, call })).receipt)).to.deep.equal(fourTimes("InvalidControl"));
  });

  it("refuses a direct call, and a delegatecall that Atlas did not start", async () => {
    const { trier, module } = await loadFixture(deploy);
    const calls = await hookCalls(await module.getAddress());
    const direct = await trier.tryCalls(module, calls, GAS, { gasLimit: 2_000_000 });
    expect(answersIn(await direct.wait())).to.deep.equal(fourTimes("MustBeDelegatecalled"));
    const delegated = await trier.tryDelegating(module, calls, { gasLimit: 2_000_000 });
    expect(answersIn(await delegated.wait())).to.deep.equal(fourTimes("OnlyAtlas"));
  });
});

describe("an environment", () => {
  it("can draw on its own user's approval, and on nobody else's", async () => {
    const { atlas, trier, module, plain, abi } = await loadFixture(deploy);
    const { user, governance: victim } = atlas.accounts;
    const token = await atlas.deployToken();
    for (const account of [user, victim]) {
      await token.mint(account, 100n);
      await token.connect(account).approve(atlas.addresses.atlas, MaxUint256);
    }
    const pull = (kind: "User" | "DApp", from: { address: string }, control: typeof module) =>
      abi.encodeFunctionData(`transfer${kind}ERC20` as "transferUserERC20", [
        token.target,
        trier.target,
        10n,
        from.address,
        control.target,
      ]);
    const calls = [
      pull("User", victim, plain),
      pull("User", victim, module),
      pull("User", user, plain),
      pull("DApp", user, plain),
      pull("User", user, module),
    ];

    const call = await trier.tryCalls.populateTransaction(atlas.addresses.atlas, calls, GAS);
    const { receipt } = await atlas.metacall({ module, call });

    expect(answersIn(receipt)).to.deep.equal([...Array(4).fill("EnvironmentMismatch"), "0x"]);
    expect([await token.balanceOf(victim), await token.balanceOf(user)]).to.deep.equal([100n, 90n]);
  });

  it("cannot drive or empty another environment", async () => {
    const { atlas, trier, module, plain, nothing } = await loadFixture(deploy);
    await atlas.metacall({ module: plain, call: nothing });
    const other = await atlas.client.getEnvironment(atlas.accounts.user, plain);
    const abi = ExecutionEnvironment__factory.createInterface();
    const calls = [
      abi.encodeFunctionData("userWrapper", [blankUserOperation(atlas.addresses.atlas)]),
      abi.encodeFunctionData("allocateValue", [true, ZeroAddress, 0, "0x"]),
      abi.encodeFunctionData("withdrawEther", [0]),
    ];

    const call = await trier.tryCalls.populateTransaction(other, calls, GAS);
    const { receipt } = await atlas.metacall({ module, call });

    expect(answersIn(receipt)).to.deep.equal(["OnlyAtlas", "OnlyAtlas", "NotEnvironmentOwner"]);
  });
});
