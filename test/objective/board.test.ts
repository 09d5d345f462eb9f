import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { AtlasErrors__factory, IExecutionEnvironment__factory } from "../../src/generated";
import { callFromForeignHook } from "../support/foreign-hook";
import { APP, deployWorld, encode, expectRefusal, word } from "./world";

const NO_CALL = ethers.MaxUint256;
const bytesOf = (length: number) => ethers.hexlify(Uint8Array.from({ length }, (_, i) => (i % 255) + 1));

describe("an objective module's board", () => {
  it("tells a target whose run it is, and the current step", async () => {
    const { atlas, board, user, solver, environment, pursue, act, attempt, seen } = await loadFixture(deployWorld);
    const look = await attempt(board.currentRun.populateTransaction());

    const result = await (await pursue({ calls: [{ to: user }, look] })).run({ steps: [await act(look), 0, 1] });

    const parties = [
      APP,
      atlas.client.hashUserOperation(result.bundle.userOp),
      user.address,
      environment,
      solver.address,
      ethers.ZeroAddress,
    ];
    expect(
      seen(result).map(({ answer }) => [...board.interface.decodeFunctionResult("currentRun", answer)[0]]),
    ).to.deep.equal([
      [...parties, 3n, 0n, NO_CALL],
      [...parties, 2n, 2n, 1n],
    ]);
  });

  it("gives hints and exposed returns of any length, and no return that is not exposed", async () => {
    const { board, witness, pursue, attempt, seen } = await loadFixture(deployWorld);
    const values = [0, 1, 32, 33, 2_049].map(bytesOf);
    const echoes = await Promise.all(values.map((value) => witness.echo.populateTransaction(value)));
    const reads = await Promise.all([
      ...values.map((_, index) => attempt(board.exposedReturn.populateTransaction(index))),
      ...values.map((_, index) => attempt(board.hint.populateTransaction(`key ${index}`))),
      attempt(board.exposedReturn.populateTransaction(values.length)),
    ]);
    const { run } = await pursue({
      calls: [...echoes.map((call) => ({ ...call, exposeReturn: true })), echoes[1], ...reads],
    });

    const result = await run({ hints: Object.fromEntries(values.map((value, index) => [`key ${index}`, value])) });

    expect(seen(result).map(({ answer }) => answer)).to.deep.equal([
      ...[...values, ...values].map((value) => encode(["bytes"], value)),
      board.interface.encodeErrorResult("ReturnNotExposed", [values.length]),
    ]);
  });

  it("meets a demand only with a later call of the user's that matches in full", async () => {
    const { board, witness, user, pursue, act, attempt, seen } = await loadFixture(deployWorld);
    const { to, data } = await witness.echo.populateTransaction("0x01");
    const demand = (...wanted) => attempt(board.demandLater.populateTransaction(...wanted));
    const same = await demand(to, 0, data);
    const calls = [
      same,
      await demand(user, 0, data),
      await demand(to, 1, data),
      await demand(to, 0, `${data}00`),
      { to, data },
      same,
    ];

    const result = await (
      await pursue({ calls })
    ).run({ steps: [0, 1, 2, 3, await act(same), 4, 5, await act({ to, data })] });

    expect(seen(result).map(({ ok }) => ok)).to.deep.equal([true, false, false, false, true, false]);
  });

  it("has forgotten a run by the next metacall in the same transaction", async () => {
    const { atlas, module, board, witness, user, solver, rival, pursue, attempt, seen } =
      await loadFixture(deployWorld);
    const marked = await witness.echo.populateTransaction(word(1));
    const first = await pursue({ calls: [{ ...marked, exposeReturn: true, expectedReturn: word(1) }, marked, marked] });
    const second = await pursue({
      calls: [
        await attempt(board.hasHint.populateTransaction("key")),
        await attempt(board.exposedReturn.populateTransaction(0)),
        await attempt(board.demandLater.populateTransaction(marked.to, 0, marked.data)),
      ],
    });
    const metacall = async (call, bid, nonce: bigint) => {
      const fields = { userOp: { nonce }, dAppOp: { bundler: await witness.getAddress() } };
      const { userOp, solverOps, dAppOp } = await atlas.buildBundle({ module, call, solvers: [bid], ...fields });
      return atlas.client.contracts.atlas.metacall.populateTransaction(userOp, solverOps, dAppOp, user);
    };
    const calls = [
      await metacall(first.call, await first.bid({ hints: { key: "0x01" } }, {}, solver), 1n),
      await board.hint.populateTransaction("key"),
      await metacall(second.call, await second.bid({ steps: [2, 0, 1] }, {}, rival), 2n),
      await board.isRunning.populateTransaction(),
    ];

    const sent = await witness.attemptAll(
      calls.map(({ to }) => to),
      calls.map(({ data }) => data),
      { gasLimit: 12_000_000 },
    );

    const error = (name: string, ...args: unknown[]) => board.interface.encodeErrorResult(name, args);
    expect(seen({ receipt: (await sent.wait())! }).map(({ answer }) => answer)).to.deep.equal([
      word(1),
      error("NoRun"),
      error("DemandNotMet", marked.to, 0, marked.data),
      word(0),
      error("ReturnNotExposed", 0),
      word(1),
      word(0),
    ]);
  });

  it("cannot be written, nor the run re-entered, from a solver's step or a target", async () => {
    const { atlas, module, board, token, witness, user, solver, environment, pursue, act, attempt, seen } =
      await loadFixture(deployWorld);
    const inner = await pursue({ calls: [{ to: user }] });
    const { userOp, solverOps, dAppOp } = await atlas.buildBundle({
      module,
      call: inner.call,
      solvers: [await inner.bid()],
      userOp: { nonce: 99n },
      dAppOp: { bundler: await witness.getAddress() },
    });
    const own = IExecutionEnvironment__factory.connect(environment);
    const core = atlas.client.contracts.atlas;
    const parties = { userOpHash: ethers.ZeroHash, user, solver, solverOpFrom: solver.owner.address };
    const attempts = [
      ["NotTheEnvironment", board.open.populateTransaction("0x", "0x", parties)],
      ["NotTheEnvironment", board.advance.populateTransaction("0x")],
      ["NotTheEnvironment", board.close.populateTransaction("0x", "0x")],
      ["NotTheBoard", solver.contract.objectiveStep.populateTransaction(solver.owner.address, "0x")],
      ["OnlyAtlas", own.solverPreTryCatch.populateTransaction(0, solverOps[0], "0x")],
      ["NotEnvironmentOwner", own.withdrawERC20.populateTransaction(token, 1)],
      ["InvalidControl", module.preSolverCall.populateTransaction(solverOps[0], "0x")],
      ["InvalidEnvironment", core.transferUserERC20.populateTransaction(token, solver, 1, user, module)],
      ["AlreadyInitialized", core.metacall.populateTransaction(userOp, solverOps, dAppOp, user)],
    ] as const;
    const calls = await Promise.all(attempts.map(([, call]) => attempt(call)));
    const known = [board.interface, solver.contract.interface, AtlasErrors__factory.createInterface()];
    const errors = (result) =>
      seen(result).map(({ answer }) => known.flatMap((abi) => abi.parseError(answer)?.name ?? [])[0]);
    const spend = [{ token, amount: 5n }];

    const fromTargets = await (await pursue({ calls, spend })).run();
    const steps = [...(await Promise.all(calls.map(act))), 0];
    const fromSteps = await (await pursue({ calls: [{ to: user }], spend })).run({ steps });

    for (const result of [fromTargets, fromSteps]) expect(errors(result)).to.deep.equal(attempts.map(([name]) => name));
  });

  it("is not opened by the solver's contract itself, or by another module's environment", async () => {
    const { atlas, board, user, solver, pursue, act } = await loadFixture(deployWorld);
    const parties = { userOpHash: ethers.ZeroHash, user, solver, solverOpFrom: solver.owner.address };
    const open = await board.open.populateTransaction("0x", "0x", parties);
    const { run } = await pursue({ calls: [{ to: user }] });
    await expectRefusal(run({ steps: [await act(board.advance.populateTransaction("0x")), 0] }), "NotTheEnvironment");
    expect(await callFromForeignHook(atlas, board, open)).to.equal("NotTheEnvironment");

    // To another objective module this board is an ordinary target, which its environment calls in the right phase.
    const foreign = await atlas.mockObjectiveModule();
    const by = await atlas.mockObjectiveSolver(foreign);
    const { call, bid } = await pursue({ calls: [open] });
    const solvers = [await bid({}, {}, by)];
    await expectRefusal(
      atlas.metacall({ module: foreign, call: { ...call, to: foreign }, solvers }),
      "NotTheEnvironment",
    );
  });
});
