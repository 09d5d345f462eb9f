import type { MetacallResult } from "../../sdk";
import type { MetacallRequest } from "../metacall";
import { asLeak, isFixed, type Payout, suspectPayouts, totalBid } from "./bid-leak";
import { type GasUse, gasUses, nearLimit, peaks } from "./hook-gas";
import { strandedTokens, sweptByAtlas } from "./left-behind";
import {
  describeEnding,
  type DrillFinding,
  type DrillReport,
  type DrillRule,
  type DrillScenario,
  printable,
  type Problem,
} from "./report";
import { type Baseline, variations, withHonestSolver, withOtherBids } from "./scenarios";
import { overGasCap, type Run, type Stage } from "./stage";
import { costOfLoser, costOfReplay, userLosses } from "./user-loss";

/**
 * Plays every scenario and judges each by every rule.
 * @param plain The request's metacall without the meter, which has the module's true limits.
 */
export async function runScenarios(
  stage: Stage,
  plain: MetacallResult,
  waive: readonly DrillRule[],
): Promise<DrillReport> {
  const { cast, given } = stage;
  const scenarios: DrillScenario[] = [];
  const findings = new Map<string, DrillFinding>();
  const uses: GasUse[] = [];
  const findLeaks = leakFinder(stage);
  const honest = withHonestSolver(stage);
  const honestRun = honest && (await stage.play(honest.request).catch(overGasCap));
  const baseline: Baseline =
    honest && honestRun?.result.status === "won"
      ? { request: honest.request, run: honestRun }
      : { request: stage.request, run: given };

  const judge = async (name: string, request: MetacallRequest, run?: Run, own: Problem[] = []): Promise<void> => {
    if (!run)
      return void scenarios.push({ name, status: "skipped", outcome: [], summary: "skipped: over the gas cap" });
    scenarios.push(describeEnding(name, run.result));
    const gas = gasUses(run.hooks, plain.bundle.userOp);
    uses.push(...gas);
    const problems = [
      ...own,
      ...userLosses(cast, run, baseline.run),
      ...strandedTokens(cast, run),
      ...sweptByAtlas(cast, run),
      ...(await findLeaks(request, run)),
      ...nearLimit(gas),
    ];
    for (const { key, ...problem } of problems) {
      const id = `${problem.rule} ${key}`;
      const finding = findings.get(id) ?? { ...problem, scenarios: [], waived: waive.includes(problem.rule) };
      if (!finding.scenarios.includes(name)) finding.scenarios.push(name);
      findings.set(id, finding);
    }
  };

  await judge("as given", stage.request, given);
  if (honest) await judge(honest.name, honest.request, honestRun);
  for (const { name, request, addsLoser } of variations(stage, baseline)) {
    const run = await stage.play(request).catch(overGasCap);
    await judge(name, request, run, run && addsLoser ? costOfLoser(cast, run, baseline.run) : []);
  }
  const replay = await stage.playTwice();
  await judge("a replay", stage.request, replay, costOfReplay(cast, replay));

  return printable({ scenarios, gas: peaks(uses), findings: [...findings.values()] });
}

// A sponsor that also keeps a share of the bid shows no loss, so balances cannot tell its payment from a leak. One more
// metacall with another bid can, and its answer serves every scenario.
function leakFinder(stage: Stage): (request: MetacallRequest, run: Run) => Promise<Problem[]> {
  const isForGas = async (payout: Payout, request: MetacallRequest, run: Run): Promise<boolean> => {
    if (payout.to === "winner") return false;
    for (const changed of withOtherBids(request)) {
      const other = await stage.play(changed);
      if (other.result.status === "won" && totalBid(other) !== totalBid(run))
        return isFixed(stage.cast, payout, run, other);
    }
    return false;
  };
  const verdicts = new Map<string, boolean>();
  return async (request, run) => {
    const leaks: Problem[] = [];
    for (const payout of suspectPayouts(stage.cast, run)) {
      const leak = asLeak(payout);
      if (!verdicts.has(leak.key)) verdicts.set(leak.key, await isForGas(payout, request, run));
      if (!verdicts.get(leak.key)) leaks.push(leak);
    }
    return leaks;
  };
}
