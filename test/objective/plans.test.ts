import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { deployWorld, expectRefusal, FUNDS, revertOf, stepsOf, word } from "./world";

describe("a solver's plan", () => {
  /** Call 1 needs call 0, and call 3 needs call 2. The last two are skippable. Each returns its index. */
  async function deploy() {
    const world = await loadFixture(deployWorld);
    const echo = (index: number) => world.witness.echo.populateTransaction(word(index));
    const calls = [
      await echo(0),
      { ...(await echo(1)), dependsOn: [0] },
      { ...(await echo(2)), skippable: true },
      { ...(await echo(3)), skippable: true, dependsOn: [2] },
    ];
    return { ...world, ...(await world.pursue({ calls })) };
  }
  const claims = (...list: [number, number][]) => ({
    claims: list.map(([call, value]) => ({ call: BigInt(call), data: word(value) })),
  });

  const FORGERIES = {
    "drop a call": [stepsOf(0), "CallDropped(call: 1)"],
    "repeat a call": [stepsOf(0, 1, 1), "CallRepeated(step: 2, call: 1)"],
    "repeat a skippable call": [stepsOf(0, 2, 1, 2), "CallRepeated(step: 3, call: 2)"],
    "reorder dependent calls": [stepsOf(1, 0), "DependencyNotMet(step: 0, call: 1, dependency: 0)"],
    "skip a call that another needs": [stepsOf(0, 1, 3), "DependencyNotMet(step: 2, call: 3, dependency: 2)"],
    "invent a call": [stepsOf(0, 1, 4), "MalformedStep(step: 2)"],
    "give a call data of its own": [{ steps: [{ call: 0n, data: "0x01" }] }, "MalformedStep(step: 0)"],
    "fake a return": [claims([0, 0], [1, 7]), "FalseClaim(step: 1, call: 1,"],
    "claim a return of a call that it skips": [{ ...stepsOf(0, 1), ...claims([2, 2]) }, "ClaimWithoutCall(call: 2)"],
    "claim two returns of one call": [claims([1, 7], [1, 1]), "ClaimRepeated(call: 1)"],
    "give a hint two values": [
      { hints: ["0x", "0x01"].map((value) => ({ key: "a", value })) },
      'HintRepeated(key: "a")',
    ],
  } as const;
  for (const [name, [forged, error]] of Object.entries(FORGERIES)) {
    it(`cannot ${name}`, async () => {
      const { run, solver } = await deploy();
      const result = await run({}, forged as object);
      expect(result).to.haveSolverOutcome(solver, "PreSolverFailed");
      await expectRefusal(result, error);
    });
  }

  it("runs the calls from the environment in the order chosen, less those that it skips", async () => {
    const { witness, environment, solver, pursue, act, attempt, seen } = await loadFixture(deployWorld);
    const mark = (index: number) => attempt(witness.echo.populateTransaction(word(index)));
    const { run } = await pursue({ calls: [await mark(0), { ...(await mark(1)), skippable: true }, await mark(2)] });

    const result = await run({ steps: [2, await act(mark(9)), 0] });

    expect(seen(result).map(({ caller, answer }) => [caller, answer])).to.deep.equal([
      [environment, word(2)],
      [solver.address, word(9)],
      [environment, word(0)],
    ]);
  });

  it("fails when a call does not return what the user expects, even if that is nothing", async () => {
    const { witness, pursue } = await loadFixture(deployWorld);
    const call = await witness.echo.populateTransaction(word(1));
    const run = async (expectedReturn: string) => (await pursue({ calls: [{ ...call, expectedReturn }] })).run();

    await expectRefusal(run(word(2)), "UnexpectedReturn(step: 0, call: 0,");
    await expectRefusal(run("0x"), "UnexpectedReturn(step: 0, call: 0,");
    expect((await run(word(1))).status).to.equal("won");
  });

  it("gives a call exactly its gas, and cannot starve it", async () => {
    const { witness, solver, pursue, seen } = await loadFixture(deployWorld);
    const { run } = await pursue({ calls: [{ ...(await witness.logGas.populateTransaction()), gas: 800_000 }] });

    await expectRefusal(run({}, {}, solver, 850_000n), "TooLittleGas(step: 0, call: 0)");
    expect(BigInt(seen(await run())[0].answer)).to.be.within(799_000n, 800_000n);
  });

  it("cannot pass off a call to an address with no code", async () => {
    const { pursue } = await loadFixture(deployWorld);
    const { run } = await pursue({ calls: [{ to: ethers.Wallet.createRandom().address, data: "0x12345678" }] });
    await expectRefusal(run(), "NoCodeAtTarget(step: 0, call: 0)");
  });

  it("leaves the next solver a clean start when it fails", async () => {
    const { atlas, module, board, token, witness, user, solver, rival, pursue, act, attempt, seen } =
      await loadFixture(deployWorld);
    const { call, bid } = await pursue({
      calls: [
        { ...(await token.transfer.populateTransaction(witness, 40n)), exposeReturn: true },
        await attempt(board.hasHint.populateTransaction("stale")),
        await attempt(board.exposedReturn.populateTransaction(0)),
      ],
      spend: [{ token, amount: 100n }],
      tip: { token, amount: 3n },
    });
    const failing = { steps: [0, 1, 2, await act(witness.refuse.populateTransaction(1))], hints: { stale: "0x01" } };

    const solvers = [await bid(failing, {}, rival), await bid({ steps: [1, 2, 0] })];
    const result = await atlas.metacall({ module, call, solvers, keepOrder: true });

    expect(result).to.haveSolverOutcome(rival, "PreSolverFailed");
    expect(result).to.be.wonBy(solver);
    const answers = seen(result).map(({ answer }) => answer);
    expect(answers).to.deep.equal([word(0), board.interface.encodeErrorResult("ReturnNotKnown", [0])]);
    const balances = await Promise.all([user, witness, solver, rival].map((account) => token.balanceOf(account)));
    expect(balances).to.deep.equal([FUNDS - 43n, 40n, 3n, 0n]);
  });

  it("has its failing step named by explain(), with whose it is and the innermost revert", async () => {
    const { witness, pursue, act } = await loadFixture(deployWorld);
    const fine = await witness.logGas.populateTransaction();
    const deep = await witness.relay.populateTransaction(witness, (await witness.refuse.populateTransaction(7)).data);
    const long = await witness.refuseAtLength.populateTransaction(2_000);
    const { run } = await pursue({ calls: [fine, { ...deep, skippable: true }, { ...long, skippable: true }] });

    const users = await (await run({ steps: [await act(fine), 0, 1] })).explain("plain");
    expect(users).to.include("step 2, the user's call 1").and.include("Refused(code: 7)").and.include("Witness.refuse");
    const solvers = await (await run({ steps: [0, await act(deep)] })).explain("plain");
    expect(solvers).to.include("step 1, the solver's own").and.include("Refused(code: 7)");
    expect(await revertOf(await run({ steps: [2, 0] }))).to.deep.include({
      name: "Refused",
      planStep: { index: 0, call: 2 },
    });
  });
});
