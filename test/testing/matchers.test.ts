import { AssertionError, expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type MetacallResult, type MockSolver } from "../../src/testing";
import { deployProbe } from "../support/probe";
import { refusal } from "../support/refusal";

describe("matchers", () => {
  let atlas: AtlasFixture;
  let [greedy, honest, late]: MockSolver[] = [];
  let results: Record<"won" | "unsolved" | "failed" | "rejected", MetacallResult>;

  before(async () => {
    atlas = await atlasFixture(ethers);
    [greedy, honest, late] = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
    const probe = await deployProbe(atlas, { flags: [] });
    const solvers = [greedy.bid(200n, { fault: "underpay" }), honest.bid(100n), late.bid(50n)];
    results = {
      won: await atlas.metacall({ ...probe, solvers }),
      unsolved: await atlas.metacall({ ...probe, solvers: [solvers[0], honest.bid(1n, { fault: "revert" })] }),
      failed: await atlas.metacall({ ...probe, call: await probe.module.act.populateTransaction(true), solvers }),
      rejected: await atlas.metacall({ ...probe, solvers, userOp: { nonce: 0n } }),
    };
  });

  const CLAIMS: [string, (assertion: Chai.Assertion) => unknown, string[]][] = [
    ["wonBy the winner", (to) => to.wonBy(honest), ["won"]],
    ["wonBy a loser", (to) => to.wonBy(greedy), []],
    ["haveSolverOutcome", (to) => to.haveSolverOutcome(greedy, "BidNotPaid"), ["won", "unsolved"]],
    ["haveSolverOutcome of another solver", (to) => to.haveSolverOutcome(honest, "BidNotPaid"), []],
    ["haveSolverOutcome with one too many", (to) => to.haveSolverOutcome(greedy, "BidNotPaid", "EVMError"), []],
    ["unsolved", (to) => to.unsolved, ["unsolved"]],
    ["unsolved()", (to) => to.unsolved(), ["unsolved"]],
    ["failIn", (to) => to.failIn("UserOperation"), ["failed"]],
    ["failIn another phase", (to) => to.failIn("PreOps"), []],
    ["rejectedAs", (to) => to.rejectedAs("UserNonceInvalid"), ["rejected"]],
    ["rejectedAs another reason", (to) => to.rejectedAs("NoSolverOp"), []],
  ];

  for (const [name, claim, holdsFor] of CLAIMS) {
    it(`${name} holds for ${holdsFor.join(" and ") || "no result"}, and negated for the rest`, () => {
      for (const [status, result] of Object.entries(results)) {
        const [plain, negated] = [() => claim(expect(result).to), () => claim(expect(result).not.to)];
        const [passing, failing] = holdsFor.includes(status) ? [plain, negated] : [negated, plain];
        passing();
        expect(failing, status).to.throw(AssertionError);
      }
    });
  }

  it("prints what happened to each solver", () => {
    const summary = [
      "The metacall was won.",
      `  1. ${greedy.address} bid 200: BidNotPaid (the solver's fault)`,
      `  2. ${honest.address} bid 100: won`,
      `  3. ${late.address} bid 50: no turn on record`,
    ].join("\n");

    expect(() => expect(results.won).to.be.wonBy(greedy)).to.throw(`to be won by ${greedy.address}\n${summary}`);
    expect(() => expect(results.won).not.to.be.wonBy(honest)).to.throw(
      `not to be won by ${honest.address}\n${summary}`,
    );
    expect(() => expect(results.failed).to.be.unsolved).to.throw("The metacall failed in UserOperation.");
    expect(() => expect(results.rejected).to.be.unsolved).to.throw("as UserNonceInvalid, reverting with ValidCalls");
  });

  it("knows a solver by its contract, its owner or an address in any case", () => {
    for (const name of [honest.contract, honest.owner, honest.address.toLowerCase()]) {
      expect(results.won).to.be.wonBy(name);
    }
  });

  it("takes several winners", async () => {
    const probe = await deployProbe(atlas, { flags: ["multipleSuccessfulSolvers"] });
    const solvers = [greedy.bid(3n, { fault: "revert" }), honest.bid(2n), late.bid(1n)];

    const result = await atlas.metacall({ ...probe, solvers });

    expect(result).to.be.wonBy(honest, late);
    expect(() => expect(result).to.be.wonBy(honest, greedy)).to.throw(AssertionError);
    expect(() => expect(result).not.to.be.wonBy(greedy, late)).to.throw(AssertionError);
  });

  for (const reuseUserOp of [false, true]) {
    it(`finds the hook that failed, ${reuseUserOp ? "with" : "without"} reuseUserOp`, async () => {
      const phases = { PreOps: "PreOps", User: "UserOperation", Allocate: "AllocateValue" } as const;
      for (const [hook, phase] of Object.entries(phases)) {
        const flags = { reuseUserOp, requirePreOps: true, delegateUser: true };
        const probe = await deployProbe(atlas, { flags, hooks: { [hook]: "Revert" } });
        expect(await atlas.metacall({ ...probe, solvers: [honest.bid(1n)] })).to.failIn(phase);
      }
    });
  }

  it("throws on misuse, so that a negated matcher cannot pass by accident", async () => {
    const misuses = [
      () => expect(Promise.resolve(results.won)).not.to.be.unsolved,
      () => expect(results.won).not.to.be.wonBy(undefined as never),
      () => expect(results.won).not.to.be.wonBy(atlas.accounts.user),
      () => expect(results.won).not.to.haveSolverOutcome(greedy, "NotPaid" as never),
      () => expect(results.won).not.to.failIn("preOps" as never),
      () => expect(results.won).not.to.be.rejectedAs("Nonce" as never),
    ];
    for (const misuse of misuses) await refusal("INVALID_ARGUMENT", misuse);
  });
});
