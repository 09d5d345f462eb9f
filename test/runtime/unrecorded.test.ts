// Behaviour of the deployed Atlas that is known from its description, and that no recorded case covers.
import { expect } from "chai";
import { concat, parseEther, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { type Bundle, decodeCallConfig, encodeCallConfig, type Flag } from "../../src/sdk";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { AtlasErrors__factory, ShortfallModule__factory, Trier__factory } from "../../typechain-types";
import { deployProbe, type Probe } from "../support/probe";
import { answersIn } from "./tried";

describe("as on the deployed Atlas", () => {
  let atlas: AtlasFixture;
  let probe: Probe;
  beforeEach(async () => {
    atlas = await atlasFixture(ethers);
    probe = await deployProbe(atlas, { flags: [] });
  });

  function dryRun({ userOp, solverOps, dAppOp }: Bundle, gasPrice: bigint) {
    const core = atlas.client.contracts.atlas.connect(atlas.accounts.bundler);
    return core.metacall.staticCall(userOp, solverOps, dAppOp, ZeroAddress, { gasPrice, gasLimit: 16_000_000 });
  }

  it("an EIP-7702 account passes with its key, though its delegate has no isValidSignature", async () => {
    const user = Wallet.createRandom(ethers.provider);
    const delegate = await new Trier__factory(atlas.accounts.bundler).deploy();
    await ethers.provider.send("hardhat_setCode", [user.address, concat(["0xef0100", await delegate.getAddress()])]);
    const solver = await atlas.mockSolver();
    const bundle = await atlas.buildBundle({ ...probe, user, solvers: [solver.bid(1n)] });

    const forged = { ...bundle, userOp: { ...bundle.userOp, signature: bundle.solverOps[0].signature } };
    expect(await atlas.client.sendMetacall(forged)).to.be.rejectedAs("UserSignatureInvalid");
    expect(await atlas.client.sendMetacall(bundle)).to.be.wonBy(solver);
  });

  it("an environment takes a transfer on 2,300 gas, and Atlas takes one too", async () => {
    const { user } = atlas.accounts;
    const core = atlas.client.contracts.atlas.connect(user);
    await core.createExecutionEnvironment(user, probe.module);
    const [environment] = await core.getExecutionEnvironment.staticCall(user, probe.module);
    const trier = await new Trier__factory(user).deploy();

    expect(answersIn(await (await trier.tryCalls(environment, ["0x"], 2_300)).wait())).to.deep.equal(["0x"]);
    for (const to of [environment, atlas.addresses.atlas]) {
      await expect(user.sendTransaction({ to, value: 5n })).to.changeEtherBalance(to, 5n);
    }
    expect(await core.balanceOf(user)).to.equal(0);
  });

  it("settlement with a winner panics at a gas price of 0, and settlement with none does not", async () => {
    const solver = await atlas.mockSolver();
    const won = await atlas.buildBundle({ ...probe, solvers: [solver.bid(1n)] });
    const lost = await atlas.buildBundle({ ...probe, solvers: [solver.bid(1n, { fault: "revert" })] });

    expect(await dryRun(won, won.userOp.maxFeePerGas)).to.equal(true);
    await expect(dryRun(won, 0n)).to.be.revertedWithPanic(0x12);
    expect(await dryRun(lost, 0n)).to.equal(false);
  });

  it("a winner can follow 15 solvers that fail, and behind 24 the metacall panics", async () => {
    const losers = [];
    for (let made = 0; made < 24; made++) losers.push((await atlas.mockSolver()).bid(2n, { fault: "revert" }));
    const winner = (await atlas.mockSolver()).bid(1n);
    // An existing environment and an empty call make the winner's bill as small as it gets.
    const request = { module: await atlas.mockModule(), call: { to: ZeroAddress } };
    await atlas.metacall({ ...request, solvers: [winner] });
    await ethers.provider.send("evm_mine");

    const fits = await atlas.buildBundle({ ...request, solvers: [...losers.slice(0, 15), winner] });
    const tooMany = await atlas.buildBundle({ ...request, solvers: [...losers, winner] });
    expect(await dryRun(fits, fits.userOp.maxFeePerGas)).to.equal(true);
    await expect(dryRun(tooMany, tooMany.userOp.maxFeePerGas)).to.be.revertedWithPanic(0x11);
  });

  it("allocateValue sees a single winner's liability, and none with multiple winners", async () => {
    async function liabilitySeen(flags: Flag[]) {
      const factory = new ShortfallModule__factory();
      const module = await atlas.deployModule(factory, decodeCallConfig(encodeCallConfig(flags)));
      const solvers = [(await atlas.mockSolver()).bid(1n)];
      const { receipt } = await atlas.metacall({ module, call: { to: ZeroAddress }, solvers });
      return receipt.logs.flatMap((log) => factory.interface.parseLog(log) ?? [])[0].args.amount;
    }
    expect(await liabilitySeen([])).to.be.above(0);
    expect(await liabilitySeen(["multipleSuccessfulSolvers"])).to.equal(0);
  });

  it("a bid token with no code is an EVMError, and one that reverts fails preSolver", async () => {
    const bidToken = await atlas.deployToken();
    const { module, call } = await deployProbe(atlas, { flags: [], bidToken });
    const solver = await atlas.mockSolver();
    for (const [code, outcome] of [
      ["0x", "EVMError"],
      ["0x5f5ffd", "PreSolverFailed"],
    ] as const) {
      const bundle = await atlas.buildBundle({ module, call, solvers: [solver.bid(0n)] });
      const snapshot = await ethers.provider.send("evm_snapshot");
      await ethers.provider.send("hardhat_setCode", [await bidToken.getAddress(), code]);
      expect(await atlas.client.sendMetacall(bundle)).to.haveSolverOutcome(solver, outcome);
      await ethers.provider.send("evm_revert", [snapshot]);
    }
  });

  for (const bytes of [0, 20_000]) {
    it(`a simulation that is short of gas names the estimate and a limit that works, with ${bytes} bytes of data`, async () => {
      const solver = await atlas.mockSolver({ bond: parseEther("5") });
      const call = { to: ZeroAddress, data: `0x${"ff".repeat(bytes)}` };
      const bundle = await atlas.buildBundle({ module: probe.module, call, solvers: [solver.bid(1n)] });
      const { userOp, solverOps, dAppOp } = bundle;
      const simulator = atlas.client.contracts.simulator.connect(atlas.accounts.bundler);
      const simulate = (gasLimit: bigint) =>
        simulator.simSolverCalls.staticCall(userOp, solverOps, dAppOp, { gasLimit, gasPrice: userOp.maxFeePerGas });

      const { data } = await simulate(1_500_000n).catch((error) => error);
      const errors = AtlasErrors__factory.createInterface();
      const [left, estimate, suggested] = errors.decodeErrorResult("InsufficientGasForMetacallSimulation", data);
      expect(left).to.be.below(1_500_000);
      expect(estimate).to.equal(await simulator.estimateMetacallGasLimit(userOp, solverOps));
      expect((await simulate(suggested)).success).to.equal(true);
    });
  }
});
