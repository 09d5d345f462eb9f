import { expect } from "chai";
import { ethers } from "hardhat";
import { encodeCallConfig } from "../../src/protocol/flags";
import { type AtlasFixture, atlasFixture, type DrillRule } from "../../src/testing";
import { nearLimit } from "../../src/testing/drill/hook-gas";
import type { HookRun } from "../../src/testing/drill/meter";
import { DrilledLedger__factory } from "../../typechain-types";
import { failureOf } from "../support/drilled";

// In the order of DrilledLedger.Quirk, after None.
const QUIRKS: [quirk: string, rule: DrillRule, cause: RegExp][] = [
  ["AnyoneCredits", "stranger-call", /credit\(address,uint256\), and could then take funds with claim/],
  ["AnyEnvironmentCredits", "foreign-environment", /^credit\(address,uint256\) refuses a stranger, but admits/],
  ["AsksTheCaller", "stranger-call", /credit\(address,uint256\)/],
  ["AnyoneSetsFee", "stranger-call", /setFee\(uint16\), and changed a setting/],
  ["AnyonePauses", "stranger-call", /pause\(\), and changed a setting/],
  ["AnyoneRescues", "stranger-call", /rescue\(address,address,uint256\), and took funds/],
  ["ClaimsByTrailer", "stranger-call", /claim\(\), and took funds/],
  ["MintsOwnDue", "stranger-call", /register\(uint256\), and could then take funds/],
  ["WholeBalance", "user-loss", /delivered nothing won, and the user paid 1000 units/],
  ["TakesValue", "bundler-value", /the bundler lost 1000000000000000000 wei/],
  ["TakesNoDeadline", "no-deadline", /no deadline ran months later/],
  ["PushesNative", "no-receive", /cannot use the module/],
  ["IgnoresFailedPush", "no-receive", /forfeited 1000001 wei/],
];
const WARNINGS = ["bundler-value", "no-deadline", "no-receive"];
const FLAGS = encodeCallConfig(["requirePreOps", "trackPreOpsReturnData", "requirePreSolver", "requirePostSolver"]);

describe("the drill, with other users and callers", () => {
  let atlas: AtlasFixture;
  before(async () => (atlas = await atlasFixture(ethers, { release: "1.6.4" })));

  async function deploy(quirk: string) {
    const { user } = atlas.accounts;
    const [sold, bought, solver] = [await atlas.deployToken(), await atlas.deployToken(), await atlas.mockSolver()];
    const index = QUIRKS.findIndex(([name]) => name === quirk) + 1;
    const module = await atlas.deployModule(new DrilledLedger__factory(), FLAGS, index, sold, bought);
    await sold.mint(user, 1_000n);
    await sold.connect(user).approve(atlas.addresses.atlas, 1_000n);
    const solvers = [solver.bid(1_000_000n, { deliver: { token: bought, amount: 1_000n, to: user } })];
    const userOp = { deadline: BigInt(await ethers.provider.getBlockNumber()) + 5n };
    return { module, call: { to: ethers.Wallet.createRandom(), data: "0x" }, solvers, userOp };
  }

  it("passes claims, a record under the caller's own address, and a counter", async () => {
    const { findings, warnings } = await atlas.drill(await deploy("None"));

    expect([findings, warnings]).to.deep.equal([[], []]);
  });

  for (const [quirk, rule, cause] of QUIRKS) {
    const warns = WARNINGS.includes(rule);
    it(`${warns ? "warns of" : "finds"} ${rule} in ${quirk}`, async () => {
      const drilled = atlas.drill(await deploy(quirk));
      const report = warns ? await drilled : (await failureOf(drilled)).report;

      const [found, others] = warns ? [report.warnings, report.findings] : [report.findings, report.warnings];
      expect([found.map((one) => one.rule), others], String(report)).to.deep.equal([[rule], []]);
      expect(found[0].cause).to.match(cause);
      expect(String(report)).to.include(found[0].remedy);
    });
  }

  it("guesses the arguments when it is given only the module's address", async () => {
    const request = await deploy("AnyoneRescues");

    const { report } = await failureOf(atlas.drill({ ...request, module: request.module.target }));

    const { selector } = request.module.interface.getFunction("rescue");
    expect(report.findings.map(({ cause }) => cause)).to.deep.equal([
      `A stranger called ${selector}, and took funds, or an approval for them.`,
    ]);
  });

  it("finds a gas limit that is enough here, and too little on the deployed Atlas", () => {
    const hooks = [{ phase: "PreOps" }, { phase: "AllocateValue" }].map((hook) => ({ ...hook, gasUsed: 3_000n }));
    const rulesAt = (allowed: bigint) =>
      nearLimit([{ limit: "dappGasLimit", allowed, used: 6_000n, hooks: hooks as HookRun[] }]).map(({ rule }) => rule);

    expect([rulesAt(34_699n), rulesAt(34_700n)]).to.deep.equal([["hook-gas"], []]);
  });
});
