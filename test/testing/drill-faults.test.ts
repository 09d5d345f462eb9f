import { expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type DrillRule } from "../../src/testing";
import { deployDrilled, type Drilled, failureOf } from "../support/drilled";

type Planted = Drilled & { rule: DrillRule; cause: RegExp; seenIn?: string };

const PLANTED: Planted[] = [
  { quirk: "PrepaysSolver", rule: "user-loss", cause: /lost 1000 wei to .* did not win/, seenIn: "revert, alone" },
  { quirk: "PrepaysSolver", token: "token", rule: "user-loss", cause: /lost 1000 units/, seenIn: "revert, alone" },
  { quirk: "KeepsDeposit", rule: "user-loss", cause: /1000 wei and got nothing.*module/, seenIn: "no solver" },
  { quirk: "KeepsDeposit", token: "token", rule: "user-loss", cause: /got nothing.*module/, seenIn: "no solver" },
  { quirk: "ChargesForLosers", rule: "user-loss", cause: /1 wei worse off/, seenIn: "noBond, ahead of the winner" },
  { quirk: "LeavesDepositUnsolved", rule: "user-loss", cause: /left 1000 wei .* the bundler/, seenIn: "no solver" },
  { quirk: "LeavesDepositUnsolved", token: "token", rule: "stranded-tokens", cause: /^1000 u/, seenIn: "no solver" },
  { quirk: "LeavesBid", token: "token", rule: "stranded-tokens", cause: /^1000000 units/ },
  { quirk: "LeavesBid", rule: "bid-leak", cause: /left 1000000 wei .* the winner/ },
  { quirk: "LeavesBid", flags: ["multipleSuccessfulSolvers"], rule: "bid-leak", cause: /gave to the bundler/ },
  { quirk: "UnwrapsBid", token: "weth", rule: "bid-leak", cause: /left 1000000 wei .* the winner/ },
  { quirk: "ContributesBid", rule: "bid-leak", cause: /contributed 500000 wei/ },
  { quirk: "PaysWinner", rule: "bid-leak", cause: /paid the winner 500000 wei/ },
  { quirk: "PaysWinnerThroughModule", token: "token", rule: "bid-leak", cause: /paid the winner 500000 units/ },
  { quirk: "PaysBundler", token: "token", flags: ["exPostBids"], rule: "bid-leak", cause: /bundler 500000 units/ },
  { quirk: "HeavyTogether", rule: "hook-gas", cause: /_preOpsCall used 46\d{4} gas and _allocateValueCall used 4/ },
  { quirk: "HeavyUnsolved", rule: "hook-gas", cause: /9[12]% of the dappGasLimit/, seenIn: "no solver" },
  { quirk: "HeavyPreSolver", flags: ["requirePreSolver"], rule: "hook-gas", cause: /^_preSolver.* solverGasLimit/ },
  { quirk: "HeavyPostSolver", flags: ["requirePostSolver"], rule: "hook-gas", cause: /^_postSolver.* solverGasLimit/ },
];

describe("the drill, on a planted fault", () => {
  let atlas: AtlasFixture;
  before(async () => (atlas = await atlasFixture(ethers)));

  for (const { rule, cause, seenIn = "as given", ...planted } of PLANTED) {
    it(`finds ${rule} in ${Object.values(planted).join(", ")}`, async () => {
      const { request } = await deployDrilled(atlas, planted);

      const { report, message } = await failureOf(atlas.drill(request));

      expect([...new Set(report.findings.map((finding) => finding.rule))], message).to.deep.equal([rule]);
      expect(report.findings[0].cause).to.match(cause);
      expect(report.findings[0].scenarios).to.include(seenIn);
      for (const finding of report.findings) expect(message).to.include(finding.cause).and.include(finding.remedy);
    });
  }

  it("finds a bid that goes to the bundler although the request's bundler is the user", async () => {
    const { request } = await deployDrilled(atlas, { quirk: "PaysBundler" });

    const { report } = await failureOf(atlas.drill({ ...request, bundler: atlas.accounts.user }));

    expect(report.findings.map(({ rule, scenarios }) => [rule, ...scenarios])).to.deep.equal([
      ["bid-leak", "a stranger as bundler"],
    ]);
  });

  it("finds it on 1.6.4 too, where a stranger bundles what a signatory signed", async () => {
    const latest = await atlasFixture(ethers, { release: "1.6.4" });
    const { request } = await deployDrilled(latest, { quirk: "PaysBundler" });

    const { report } = await failureOf(latest.drill({ ...request, bundler: latest.accounts.user }));

    expect(report.findings.map(({ rule, scenarios }) => [rule, ...scenarios])).to.deep.equal([
      ["bid-leak", "a stranger as bundler"],
    ]);
  });

  it("brings a solver of its own to a request with none, and reports what is waived", async () => {
    const { request } = await deployDrilled(atlas, { quirk: "LeavesBid" });

    const report = await atlas.drill({ ...request, solvers: [] }, { waive: ["bid-leak"] });

    expect(report.findings.map(({ scenarios }) => scenarios[0])).to.deep.equal(["an honest solver"]);
    expect(String(report)).to.include("1. bid-leak (waived)");
  });
});
