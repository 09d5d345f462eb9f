import type { MetacallOutcome } from "../../core/result/types";
import type { MetacallRequest } from "../metacall";
import { asLeak, isFixed, type Payout, suspectPayouts, totalBid } from "./bid-leak";
import { type DrillContext, overGasCap, type Run } from "./context";
import { gasUses, nearLimit } from "./hook-gas";
import { strandedTokens, sweptByAtlas } from "./left-behind";
import type { Problem } from "./report";
import type { ReportBuilder } from "./report-builder";
import { type Baseline, variations, withHonestSolver, withOtherBids } from "./scenarios";
import { costOfLoser, costOfReplay, userLosses } from "./user-loss";
import { varyUser } from "./vary-user";

/**
 * Runs every scenario that is a metacall on the module, and judges each.
 * @param plain The request's metacall without the meter, which has the module's true limits.
 */
export async function runScenarios(
  context: DrillContext,
  plain: MetacallOutcome,
  report: ReportBuilder,
): Promise<void> {
  const { addresses, given } = context;
  const findLeaks = leakFinder(context);
  const honest = withHonestSolver(context);
  const honestRun = honest && (await context.run(honest.request).catch(overGasCap));
  const baseline: Baseline =
    honest && honestRun?.result.status === "won"
      ? { request: honest.request, run: honestRun }
      : { request: context.request, run: given };

  const judge = async (name: string, request: MetacallRequest, run?: Run, own: Problem[] = []): Promise<void> => {
    if (!run) return report.skip(name, "over the gas cap");
    const gas = gasUses(run.hooks, plain.bundle.userOp);
    report.addGas(gas);
    report.addMetacall(name, run.result, [
      ...own,
      ...userLosses(addresses, run, baseline.run),
      ...strandedTokens(addresses, run),
      ...sweptByAtlas(addresses, run),
      ...(await findLeaks(request, run)),
      ...nearLimit(gas),
    ]);
  };

  await judge("as given", context.request, given);
  if (honest) await judge(honest.name, honest.request, honestRun);
  for (const { name, request, addsLoser } of variations(context, baseline)) {
    const run = await context.run(request).catch(overGasCap);
    await judge(name, request, run, run && addsLoser ? costOfLoser(addresses, run, baseline.run) : []);
  }
  const replay = await context.runTwice();
  await judge("a replay", context.request, replay, costOfReplay(addresses, replay));
  await varyUser(context, baseline, report);
}

// A sponsor that also keeps a share of the bid shows no loss, so balances cannot tell its payment from a leak. One more
// metacall with another bid can, and its answer serves every scenario.
function leakFinder(context: DrillContext): (request: MetacallRequest, run: Run) => Promise<Problem[]> {
  const isForGas = async (payout: Payout, request: MetacallRequest, run: Run): Promise<boolean> => {
    if (payout.to === "winner") return false;
    for (const changed of withOtherBids(request)) {
      const other = await context.run(changed);
      if (other.result.status === "won" && totalBid(other) !== totalBid(run))
        return isFixed(context.addresses, payout, run, other);
    }
    return false;
  };
  const verdicts = new Map<string, boolean>();
  return async (request, run) => {
    const leaks: Problem[] = [];
    for (const payout of suspectPayouts(context.addresses, run)) {
      const leak = asLeak(payout);
      if (!verdicts.has(leak.key)) verdicts.set(leak.key, await isForGas(payout, request, run));
      if (!verdicts.get(leak.key)) leaks.push(leak);
    }
    return leaks;
  };
}
