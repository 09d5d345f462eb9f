import { expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type DrillRule } from "../../src/testing";
import { DrilledSolver__factory } from "../../typechain-types";
import { failureOf } from "../support/drilled";
import { refusal } from "../support/refusal";

const { parseEther } = ethers;
// In the order of DrilledSolver.Quirk, after None.
const QUIRKS: [quirk: string, rule: DrillRule, cause: RegExp][] = [
  ["OpenStrategy", "stranger-call", /^solve\(uint256\) ran for a stranger/],
  ["OpenCallback", "stranger-call", /^uniswapV2Call\(.*\) ran for a stranger/],
  ["IgnoresInitiator", "stranger-call", /^uniswapV2Call\(.*\) ran for a loan that a stranger took out/],
  ["NoProfitCheck", "solver-loss", /won all the same and lost \d+ wei/],
  ["AnySigner", "stranger-call", /an operation that a stranger signed/],
  ["LeavesApproval", "approval-left", /may still take 5 units/],
];

describe("the drill for solvers", () => {
  let atlas: AtlasFixture;
  before(async () => (atlas = await atlasFixture(ethers, { release: "1.6.4" })));

  async function deploy(quirk: string) {
    const [token, module] = [await atlas.deployToken(), await atlas.mockModule()];
    const lender = await atlas.deployPool([atlas.weth, parseEther("100")], [token, parseEther("110")]);
    const market = await atlas.deployPool([atlas.weth, parseEther("100")], [token, parseEther("100")]);
    const index = QUIRKS.findIndex(([name]) => name === quirk) + 1;
    const solver = await atlas.deploySolver(new DrilledSolver__factory(), index, lender, market, token);
    const data = await solver.contract.solve.populateTransaction(parseEther("1"));
    const call = { to: atlas.accounts.user, data: "0x" };
    return { solver, request: { module, call, solvers: [solver.bid(parseEther("0.01"), { data })] } };
  }

  it("passes a guarded solver, and leaves the chain as it was", async () => {
    const { solver, request } = await deploy("None");
    const before = [await ethers.provider.getBlockNumber(), await solver.contract.getDeployedCode()];

    const { scenarios, findings, warnings } = await atlas.drillSolver(solver, request);

    expect([findings, warnings]).to.deep.equal([[], []]);
    expect(scenarios.map(({ name, status }) => `${name}: ${status}`)).to.include.members([
      "as given: won",
      "pool 2 moved by 1%: won",
      "pool 2 moved by 100%: unsolved",
      "an operation that a stranger signed: unsolved",
      "each callback from a stranger: refused",
    ]);
    expect([await ethers.provider.getBlockNumber(), await solver.contract.getDeployedCode()]).to.deep.equal(before);
  });

  for (const [quirk, rule, cause] of QUIRKS) {
    it(`shows ${rule} in ${quirk}`, async () => {
      const { solver, request } = await deploy(quirk);
      const drilled = atlas.drillSolver(solver, request);
      const report = rule === "approval-left" ? await drilled : (await failureOf(drilled)).report;

      const found = [...report.findings, ...report.warnings];
      expect(
        found.map((one) => one.rule),
        String(report),
      ).to.deep.equal([rule]);
      expect(found[0].cause).to.match(cause);
    });
  }

  it("refuses what is not a solver, and a request that the solver does not win", async () => {
    const { solver, request } = await deploy("None");

    await refusal("INVALID_ARGUMENT", () => atlas.drillSolver(request as never, request));
    await refusal("NOTHING_TO_DRILL", () => atlas.drillSolver(solver, { ...request, solvers: [] }));
  });
});
