// A user's test. viem.test.ts copies it into a project, type-checks it, and runs it with ethers blocked.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createRequire } from "node:module";
import { it } from "node:test";
import { network } from "hardhat";
import { buildObjective, buildPlan, connectAtlas, encodeCallConfig, toUserOperationStruct } from "hardhat-atlas/viem";
import {
  assertEmitted,
  assertEtherChange,
  assertRevertedWith,
  assertSolverOutcome,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { type Address, encodeFunctionData, type Hex, toHex, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();
const publicClient = await viem.getPublicClient();

async function deploy() {
  const atlas = await atlasFixture(viem);
  const module = await atlas.deployModule("Refund", [encodeCallConfig(["zeroSolvers", "reuseUserOp"])]);
  const solver = await atlas.deploySolver("Quiz", [42n], { value: 1_000n });
  const token = await atlas.deployToken();
  const request = { module, call: populateCall(token, "mint", [atlas.accounts.user.account.address, 5n]) };
  const bid = (answer: bigint) => solver.bid(100n, { data: populateCall(solver.contract, "solve", [answer]) });
  return { atlas, module, solver, token, request, bid };
}

it("cannot load ethers", async () => {
  // These two attempts print the only "ethers is blocked" that the run may show.
  assert.throws(() => createRequire(import.meta.url)("ethers"), /blocked/);
  await assert.rejects(import("ethers"), /blocked/);
});

it("wins an auction, and gives values that viem takes as they are", async () => {
  const { atlas, module, solver, token, request, bid } = await networkHelpers.loadFixture(deploy);
  const { user } = atlas.accounts;
  const result = await atlas.metacall({ ...request, solvers: [bid(42n)] });
  assertWonBy(result, solver);
  await assertEtherChange(atlas, result, user, 100n);
  await assertEmitted(atlas, result, token, "Transfer", [zeroAddress, user, 5n]);
  await viem.assertions.emit(result.hash, token, "Transfer");

  const { userOp, solverOps, dAppOp } = result.bundle;
  const { input } = await publicClient.getTransaction({ hash: result.hash });
  const { abi } = atlas.client.contracts.atlas;
  assert.equal(
    input,
    encodeFunctionData({
      abi,
      functionName: "metacall",
      args: [toUserOperationStruct(userOp), solverOps, dAppOp, zeroAddress],
    }),
  );
  const environment: Address = await atlas.client.getEnvironment(user, module);
  assert.ok(await publicClient.getCode({ address: environment }));
  assert.equal(await solver.contract.read.ANSWER(), 42n);
  assert.ok((await atlas.client.contracts.atlas.read.balanceOfBonded([result.winners[0].from])) > 0n);
});

it("asserts on reverts", async () => {
  const { atlas, module, solver, token } = await networkHelpers.loadFixture(deploy);
  const { contract } = solver;
  await assertRevertedWith(atlas.deployModule("Refund", [0]), module, "NoFlags");
  await assertRevertedWith(contract.write.solve([1n]), contract, "WrongAnswer", [1n]);
  await assertRevertedWith(contract.simulate.solve([1n]), contract, "WrongAnswer", [1n]);
  await assertRevertedWith(
    atlas.accounts.user.sendTransaction(populateCall(contract, "solve", [1n])),
    contract,
    "WrongAnswer",
  );
  await viem.assertions.revertWithCustomError(contract.write.solve([1n]), contract, "WrongAnswer");
  await viem.assertions.revertWithCustomError(
    token.write.transfer([solver.address, 1n]),
    token,
    "ERC20InsufficientBalance",
  );
});

it("explains and drills", async () => {
  const { atlas, solver, request, bid } = await networkHelpers.loadFixture(deploy);
  const lost = await atlas.metacall({ ...request, solvers: [bid(1n)] });
  assertSolverOutcome(lost, solver, "SolverOpReverted");
  assert.match(await lost.explain("plain"), /WrongAnswer/);
  assert.match(await lost.explain("html"), /Refund/);
  assert.ok((await atlas.drill({ ...request, solvers: [bid(42n)] })).scenarios.length > 10);
  assert.deepEqual((await atlas.drillSolver(solver, { ...request, solvers: [bid(42n)] })).findings, []);
});

it("takes a bid from a viem client through the gateway", async () => {
  const { atlas, solver, request } = await networkHelpers.loadFixture(deploy);
  const client = await connectAtlas({ publicClient, walletClient: solver.owner }, { module: request.module });
  const gateway = await atlas.gateway({ log: () => undefined });
  try {
    const socket = new WebSocket(gateway.url);
    const call = (method: string, param: unknown) => {
      const json = (_: string, value: unknown) => (typeof value === "bigint" ? toHex(value) : value);
      socket.send(JSON.stringify({ jsonrpc: "2.0", id: 1, method, params: [param] }, json));
    };
    await once(socket, "open");
    call("solver_subscribe", "userOperations");
    await once(socket, "message");
    const auction = gateway.auction({ ...request, bids: 1, auctionMs: 60_000 });
    const [{ data }] = await once(socket, "message");
    const { auction_id, partial_user_operation: partial } = JSON.parse(data).params.result;
    const solverOp = await client.signSolverOperation(
      {
        ...{ from: solver.owner.account.address, to: client.addresses.atlas, solver: solver.address, value: 0n },
        ...{ gas: 300_000n, maxFeePerGas: BigInt(partial.maxFeePerGas), deadline: BigInt(partial.deadline) },
        ...{ control: partial.control, userOpHash: partial.userOpHash, bidToken: zeroAddress, bidAmount: 7n },
        ...{ data: populateCall(solver.contract, "solve", [42n]).data, signature: "0x" },
      },
      solver.owner,
    );
    call("solver_submitSolverOperation", { auction_id, auction_solution: solverOp });
    const result = await auction;
    assertWonBy(result, solver);
    assert.equal(result.bids[0].solverOp.signature satisfies Hex, solverOp.signature);
  } finally {
    await gateway.close();
  }
});

/** Never run. Each directive fails the type check unless its line is an error. */
export async function misuse() {
  const { atlas, module, solver, token } = await deploy();
  await atlas.deployModule("Refund", [1, atlas.accounts.governance]);
  await atlas.deployModule("NotBuiltYet", [1, 2]);
  const objective = await buildObjective({ calls: [{ to: token, dependsOn: [] }], tip: { token, amount: 1n } });
  populateCall(await atlas.mockObjectiveModule(), "pursue", [objective]);
  populateCall((await atlas.mockObjectiveSolver(module)).contract, "solve", [buildPlan(objective)]);
  // @ts-expect-error -- only the governance may be left out
  await atlas.deployModule("Refund");
  // @ts-expect-error -- Atlas's address is not the caller's to pass
  await atlas.deployModule("Refund", [atlas.addresses.atlas, 1]);
  // @ts-expect-error -- a boolean for a number
  await atlas.deploySolver("Quiz", [true]);
  // @ts-expect-error -- the contract is typed
  await solver.contract.write.solve([false]);
  // @ts-expect-error -- not a function of the token
  populateCall(token, "solve", [1n]);
  // @ts-expect-error -- an argument is missing
  populateCall(token, "mint", [zeroAddress]);
  // @ts-expect-error -- only a mock has this fault
  solver.bid(1n, { fault: "underpay" });
  // @ts-expect-error -- not an error of the module
  await assertRevertedWith(module.read.CALL_CONFIG(), module, "WrongAnswer");
  // @ts-expect-error -- a plain token has no blocklist
  await token.write.setBlocked([zeroAddress, true]);
}
