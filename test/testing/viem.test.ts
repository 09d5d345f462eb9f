// What only the viem fixture has. both-libraries.test.ts has what it shares with the ethers one.
import assert from "node:assert/strict";
import { loadFixture, mine } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers, network } from "hardhat";
import { recoverTransactionAddress, recoverTypedDataAddress, zeroAddress } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { newAccount } from "../../src/testing/accounts";
import {
  assertEmitted,
  assertEtherChange,
  assertRevertedWith,
  assertTokenChange,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "../../src/testing/with-viem";
import {
  buildObjective,
  buildPlan,
  connectAtlas,
  decodeObjective,
  orderCalls,
  toUserOperationStruct,
} from "../../src/viem";
import { refusal } from "../support/refusal";
import { viem } from "../support/viem";

async function deploy() {
  const atlas = await atlasFixture(viem);
  const [module, token, solver] = [await atlas.mockModule(), await atlas.deployToken(), await atlas.mockSolver()];
  const call = populateCall(token, "mint", [solver.address, 1n]);
  return { atlas, module, token, solver, request: { module, call, solvers: [solver.bid(1n)] } };
}

describe("hardhat-atlas/viem/testing", () => {
  it("says what is wrong with its arguments", async () => {
    const { atlas, token, solver, request } = await loadFixture(deploy);
    const result = await atlas.metacall(request);
    const cases: [action: () => unknown, message: string][] = [
      [() => atlasFixture(ethers as never), "hardhat-atlas/testing"],
      [() => atlas.deploySolver(token as never), "a contract's name"],
      [() => atlas.deploySolver("OwnSolver", 42n as never), "square brackets"],
      [
        () => atlas.deploySolver("OwnSolver"),
        "takes 3 arguments, and with the addresses of WETH and Atlas it was given 2",
      ],
      [() => atlas.deploySolver("KeyedSolver", [1n, "me"]), "owner_"],
      [() => atlas.deploySolver("OwnSolver", [1n], { gasLimit: 1n } as never), "gasLimit"],
      [() => atlas.deployModule("TestWETH"), "takes 0 arguments"],
      [() => populateCall(solver as never, "f"), "solver.contract"],
      [() => assertRevertedWith(result, token, "NoSuchError" as never), "ERC20InsufficientBalance"],
      [() => assertEmitted(atlas, result, token, "Minted" as never), "Transfer"],
      [() => assertEtherChange(result as never, result, solver, 0n), "the fixture first"],
      [() => assertEtherChange(atlas, token.read.totalSupply() as never, solver, 0n), "a transaction's hash"],
      [() => assertEtherChange(atlas, `0x${"11".repeat(32)}`, solver, 0n), "not on this chain"],
      [() => assertEtherChange(atlas, result, solver, "1 ether" as never), "a whole number"],
    ];
    for (const [action, message] of cases) expect(await refusal("INVALID_ARGUMENT", action)).to.include(message);
    await refusal("SIGNER_REQUIRED", async () => atlas.metacall({ ...request, user: await viem.getPublicClient() }));
  });

  it("does not take another failure for a revert, or a shared block for one transaction", async () => {
    const { atlas, token, solver } = await loadFixture(deploy);
    const broken = Promise.reject(new TypeError("A mistake in the test"));
    await assert.rejects(assertRevertedWith(broken, token, "ERC20InvalidSender"), TypeError);

    await network.provider.send("evm_setAutomine", [false]);
    const mint = () => token.write.mint([solver.address, 1n], { gas: 100_000n });
    const [hash] = [await mint(), await mint()];
    await mine();
    await network.provider.send("evm_setAutomine", [true]);
    const message = await refusal("INVALID_ARGUMENT", () => assertTokenChange(atlas, hash, token, solver, 2n));
    expect(message).to.include("shares its block");
  });

  it("takes a bare local account as a signer, and a reverted metacall as a revert", async () => {
    const { atlas, solver, request } = await loadFixture(deploy);
    const user = privateKeyToAccount(generatePrivateKey());
    assertWonBy(await atlas.metacall({ ...request, user }), solver);
    const rejected = atlas.metacall({ ...request, auctioneer: user });
    await assertRevertedWith(rejected, atlas.client.contracts.atlas, "ValidCalls");
  });

  it("gives operations that Atlas's viem contracts take", async () => {
    const { atlas, solver, request } = await loadFixture(deploy);
    const { userOp, solverOps, dAppOp } = await atlas.buildBundle(request);
    const { contracts } = atlas.client;
    const gas = await atlas.client.estimateGasLimit({ userOp, solverOps });
    const args = [toUserOperationStruct(userOp), solverOps, dAppOp, zeroAddress] as const;
    const sent = contracts.atlas.write.metacall(args, { gas, gasPrice: userOp.maxFeePerGas });
    await assertEtherChange(atlas, sent, atlas.accounts.user, 1n);

    const reader = await connectAtlas({ publicClient: await viem.getPublicClient() }, { module: request.module });
    expect(await reader.contracts.atlas.read.balanceOfBonded([solver.owner.account.address])).to.be.above(0n);
    await assert.rejects(reader.contracts.atlas.write.unbond([1n]), /Could not find an Account/);
  });

  it("builds an objective and a plan that their contracts take", async () => {
    const { atlas, token } = await loadFixture(deploy);
    const module = await atlas.mockObjectiveModule();
    const solver = await atlas.mockObjectiveSolver(module);
    const mint = populateCall(token, "mint", [solver.address, 1n]);
    const objective = await buildObjective({ calls: [{ ...mint, to: token, dependsOn: [1] }, mint] });
    expect([objective.calls[0].dependsOn[0] === 1n, orderCalls(objective)]).to.deep.equal([true, [1, 0]]);
    assert.deepEqual(await buildObjective({ calls: [{ ...mint, dependsOn: [1n] }, mint] }), objective);
    await refusal("INVALID_ARGUMENT", () => buildObjective({ calls: 1 } as never));

    const call = populateCall(module, "pursue", [objective]);
    assert.deepEqual(decodeObjective(call.data), objective);
    const data = populateCall(solver.contract, "solve", [buildPlan(objective)]);
    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(0n, { data })] }), solver);
    expect(await atlas.balanceOf(solver, token)).to.equal(2n);
  });
});

describe("an account that the fixture makes", () => {
  it("signs typed data and both kinds of transaction as viem expects", async () => {
    const account = newAccount();
    const data = {
      domain: { name: "A" },
      types: { B: [{ name: "c", type: "uint8" }] },
      primaryType: "B",
      message: { c: 1 },
    };
    const signers = [await recoverTypedDataAddress({ ...data, signature: await account.signTypedData(data) } as never)];
    for (const fees of [{ max: 2n }, { max: 2n, tip: 1n }]) {
      const serializedTransaction = await account.signTransaction({ chainId: 5, nonce: 0, gasLimit: 1n, fees });
      signers.push(await recoverTransactionAddress({ serializedTransaction } as never));
    }
    expect(signers).to.deep.equal(Array(3).fill(privateKeyToAccount(account.privateKey).address));
  });
});
