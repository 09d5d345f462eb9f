import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { decodeCallConfig } from "../../src/sdk";
import { FeeToken__factory, FlaggedObjectiveModule__factory, SilentToken__factory } from "../../typechain-types";
import { deployWorld, deployWorldOnBase, expectRefusal, FUNDS } from "./world";

const NATIVE = ethers.ZeroAddress;

function keepsFundsSafe(deploy: typeof deployWorld) {
  it("pay the signed tip once, and a solver cannot raise it", async () => {
    const { atlas, module, token, user, solver, pursue, pursueBuilt, act, environment } = await loadFixture(deploy);
    const signed = await pursue({
      calls: [{ to: user }],
      spend: [{ token, amount: 100n }],
      tip: { token, amount: 5n },
    });
    const { userOp } = await atlas.buildBundle({ module, call: signed.call });
    const raised = await pursueBuilt({ ...signed.objective, tip: { ...signed.objective.tip, amount: 6n } });

    const forged = { ...userOp, data: raised.call.data };
    const result = await atlas.metacall({ module, call: raised.call, userOp: forged, solvers: [await raised.bid()] });
    expect(result).to.be.rejectedAs("UserSignatureInvalid");
    const helping = await act(token.transferFrom.populateTransaction(environment, solver, 1n));
    await expectRefusal(signed.run({ steps: [0, helping] }), "ERC20InsufficientAllowance");

    expect(await signed.run()).to.be.wonBy(solver);
    expect([await token.balanceOf(solver), await token.balanceOf(user)]).to.deep.equal([5n, FUNDS - 5n]);
  });

  it("are out of a solver's reach in other tokens, though Atlas has an approval", async () => {
    const { atlas, module, other, user, solver, pursue, act } = await loadFixture(deploy);
    const { call, run } = await pursue({ calls: [{ to: user }] });
    const pull = atlas.client.contracts.atlas.transferUserERC20.populateTransaction(other, solver, 1n, user, module);

    await expectRefusal(run({ steps: [await act(pull), 0] }), "InvalidEnvironment");

    // With Atlas or the token as the solver, a step is still the one callback, and comes from the board.
    const { data } = await solver.contract.solve.populateTransaction({
      steps: [
        { call: ethers.MaxUint256, data: (await pull).data },
        { call: 0, data: "0x" },
      ],
      claims: [],
      hints: [],
      validatorSignature: "0x",
    });
    const as = async (target: string) =>
      atlas.metacall({ module, call, solvers: [solver.bid(0n, { data, solverOp: { solver: target } })] });
    expect(await as(atlas.addresses.atlas)).to.haveSolverOutcome(solver.owner, "InvalidSolver");
    expect(await (await as(await other.getAddress())).explain("plain")).to.match(
      /ObjectiveBoard\.advance › TestToken\.objectiveStep/,
    );
    expect(await other.balanceOf(user)).to.equal(FUNDS);
  });

  it("are not exposed to calls that the environment would make with its own authority", async () => {
    const { atlas, module, board, user, environment, pursue } = await loadFixture(deploy);
    for (const to of [atlas.addresses.atlas, atlas.addresses.verification, module, board, environment]) {
      const result = await (await pursue({ calls: [{ to: user }, { to, skippable: true }] })).run();
      expect(result).to.failIn("PreOps");
      await expectRefusal(result, `ForbiddenTarget(call: 1, to: ${await ethers.resolveAddress(to)})`);
    }
  });

  it("are not touched by an operation that is no sound objective", async () => {
    const { atlas, module, witness, user, pursue } = await loadFixture(deploy);
    const { objective, call, bid } = await pursue({ calls: [{ to: user }] });
    const send = async (changed: object) =>
      atlas.metacall({ module, call: { ...call, ...changed }, solvers: [await bid()] });
    const altered = async (changed: object) =>
      send(await module.pursue.populateTransaction({ ...objective, ...changed }));

    await expectRefusal(send({ to: witness }), "NotAnObjective");
    await expectRefusal(send(await module.BOARD.populateTransaction()), "NotAnObjective");
    await expectRefusal(send({ value: 1n }), "ValueNotAccepted");
    await expectRefusal(altered({ tip: { token: NATIVE, amount: 1n } }), "NativeNotPullable");
    await expectRefusal(
      altered({ calls: [{ ...objective.calls[0], dependsOn: [1] }] }),
      "UnknownDependency(call: 0, dependency: 1)",
    );
    expect(await send({ data: call.data.slice(0, -64) })).to.failIn("PreOps");
  });

  it("must reach each minimum, whatever the environment held before", async () => {
    const { token, user, solver, environment, pursue, act } = await loadFixture(deploy);
    await token.mint(environment, 50n);
    const { run } = await pursue({ calls: [{ to: user }], minimums: [{ token, amount: 50n }] });
    const supply = async (amount: bigint) =>
      run({ steps: [0, await act(token.mint.populateTransaction(environment, amount))] });

    const short = await supply(49n);
    expect(short).to.haveSolverOutcome(solver, "PostSolverFailed");
    await expectRefusal(short, `MinimumNotMet(token: ${token.target}, amount: 49, minimum: 50)`);
    expect(await supply(50n)).to.be.wonBy(solver);
    expect([await token.balanceOf(user), await token.balanceOf(environment)]).to.deep.equal([FUNDS + 100n, 0n]);
  });

  it("must reach a minimum in the user's own balance, when a token takes a fee", async () => {
    const { user, governance, environment, pursue } = await loadFixture(deploy);
    const token = await new FeeToken__factory(governance).deploy();
    const calls = [await token.mint.populateTransaction(environment, 1_000n)];
    const run = async (amount: bigint) => (await pursue({ calls, minimums: [{ token, amount }] })).run();

    await expectRefusal(run(991n), `MinimumNotMet(token: ${token.target}, amount: 990, minimum: 991)`);
    await run(990n);
    expect(await token.balanceOf(user)).to.equal(990n);
  });

  it("can be sent as a value, and what is left comes back, in a token that returns no boolean too", async () => {
    const { atlas, user, governance, solver, environment, pursue } = await loadFixture(deploy);
    const [weth, silent] = [atlas.weth.connect(user), await new SilentToken__factory(governance).deploy()];
    await weth.deposit({ value: 100n });
    await silent.mint(user, 100n);
    for (const each of [weth, silent.connect(user)]) await each.approve(atlas.addresses.atlas, 100n);
    const payee = ethers.Wallet.createRandom().address;
    const { run } = await pursue({
      calls: [await weth.withdraw.populateTransaction(70n), { to: payee, value: 30n, dependsOn: [0] }],
      spend: [
        { token: weth, amount: 100n },
        { token: silent, amount: 60n },
      ],
      minimums: [{ token: NATIVE, amount: 40n }],
      tip: { token: silent, amount: 2n },
    });
    const before = await atlas.balanceOf(user);

    expect(await run()).to.be.wonBy(solver);

    expect([await atlas.balanceOf(payee), await atlas.balanceOf(environment)]).to.deep.equal([30n, 0n]);
    // One more wei is the bid.
    expect(await atlas.balanceOf(user)).to.equal(before + 41n);
    expect([await weth.balanceOf(user), await silent.balanceOf(user)]).to.deep.equal([30n, 98n]);
  });
}

describe("a user's funds in an objective of the preset", () => {
  keepsFundsSafe(deployWorld);

  it("go to the next solver when a minimum would fall short only on its way to the user", async () => {
    const { atlas, module, user, solver, rival, environment, pursue, act } = await loadFixture(deployWorld);
    const token = await atlas.deployToken({ kind: "rounding" });
    const { call, bid } = await pursue({ calls: [{ to: user }], minimums: [{ token, amount: 50n }] });
    const supply = async (amount: bigint) => ({
      steps: [0, await act(token.mint.populateTransaction(environment, amount))],
    });

    const solvers = [await bid(await supply(50n), {}, rival), await bid(await supply(51n))];

    expect(await atlas.metacall({ module, call, solvers, keepOrder: true })).to.be.wonBy(solver);
    expect(await token.balanceOf(user)).to.equal(50n);
  });
});

describe("a user's funds in an objective of an ObjectiveControl", () => {
  keepsFundsSafe(deployWorldOnBase);

  it("are not entrusted to a module whose flags would void the checks", async () => {
    const { atlas, module, governance } = await loadFixture(deployWorldOnBase);
    const sound = decodeCallConfig(Number(await module.CALL_CONFIG()));
    const factory = new FlaggedObjectiveModule__factory(governance);
    const needed = ["requirePreOps", "trackPreOpsReturnData", "requirePreSolver", "requirePostSolver"];

    for (const flag of [...needed, "delegateUser", "trustedOpHash", "invertBidValue", "multipleSuccessfulSolvers"]) {
      const deployment = factory.deploy(atlas.addresses.atlas, { ...sound, [flag]: !sound[flag] });
      await expect(deployment, flag).to.be.revertedWithCustomError(factory, "UnsafeFlags");
    }
    await factory.deploy(atlas.addresses.atlas, sound);
  });
});
