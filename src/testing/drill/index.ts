import { AtlasError } from "../../base/errors";
import type { MetacallResult } from "../../sdk";
import type { DevProvider } from "../accounts";
import { assertKnown } from "../bid";
import type { SignerLike } from "../hardhat-types";
import { type Accounts, metacall, type MetacallRequest } from "../metacall";
import type { Runtime } from "../runtime";
import { summarize } from "../summary";
import { DRILL_RULES, type DrillReport, type DrillRule, printFinding } from "./report";
import { runScenarios } from "./run";
import { undoing } from "./snapshot";
import { setStage } from "./stage";

/** Settings of a drill. */
export interface DrillOptions {
  /** Rules that the module breaks on purpose. Their findings are reported, and do not fail the drill. */
  waive?: readonly DrillRule[];
}

const running = new WeakMap<object, Promise<unknown>>();

/** Replays a working metacall against everything that can go wrong around it, and leaves the chain as it was. */
export async function drill(
  runtime: Runtime,
  accounts: Accounts<SignerLike>,
  request: MetacallRequest,
  options: DrillOptions = {},
): Promise<DrillReport> {
  assertKnown(Object.keys(options ?? {}), ["waive"], "an option of drill");
  const waive = [options?.waive ?? []].flat();
  assertKnown(waive, DRILL_RULES, "a rule of the drill");

  const provider = runtime.client.provider as DevProvider;
  const rehearse = async (): Promise<DrillReport> => {
    const plain = await undoing(provider, () => metacall(runtime.client, accounts, request));
    assertWorks(plain);
    return undoing(provider, async () => runScenarios(await setStage(runtime, accounts, request, plain), plain, waive));
  };
  // Drills that overlapped would revert each other's snapshots.
  const next = Promise.resolve(running.get(provider)).then(rehearse, rehearse);
  running.set(provider, next);
  const report = await next;

  const faults = report.findings.filter(({ waived }) => !waived);
  if (faults.length === 0) return report;
  const count = faults.length === 1 ? "1 fault" : `${faults.length} faults`;
  const error = new AtlasError(
    "DRILL_FAILED",
    [`The drill found ${count} in the module.`, ...faults.map(printFinding)].join("\n\n"),
    `\nIf one is by design, pass its rule: atlas.drill(request, { waive: ["${faults[0].rule}"] }).`,
  );
  throw Object.defineProperty(error, "report", { value: report });
}

function assertWorks(result: MetacallResult): void {
  const ranAlone = result.status === "unsolved" && !result.reverted && result.solvers.length === 0;
  if (result.status === "won" || ranAlone) return;
  throw new AtlasError(
    "NOTHING_TO_DRILL",
    `A drill starts from a metacall that works, and this one does not. ${summarize(result)}`,
    "Pass a request that a solver wins under atlas.metacall, or that runs with no solver.",
  );
}
