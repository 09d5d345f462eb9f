import { AtlasError } from "../../base/errors";
import { Mutex, sharedBy } from "../../base/mutex";
import type { Rpc } from "../../chain/ports";
import type { Abi, ContractAt } from "../../core/contract";
import type { MetacallOutcome } from "../../core/result/types";
import { assertKnown } from "../bid";
import { metacall, type MetacallRequest } from "../metacall";
import type { Runtime } from "../runtime";
import { summarize } from "../summary";
import { varyCallers } from "./callers";
import { prepareDrill } from "./context";
import { DRILL_RULES, type DrillReport, type DrillRule, printFinding } from "./report";
import { ReportBuilder } from "./report-builder";
import { runScenarios } from "./run";
import { undoing } from "./snapshot";
import { runSolverScenarios } from "./solver";

/** Settings of a drill. */
export interface DrillOptions {
  /** Rules that the contract breaks on purpose. Their findings are reported, and do not fail the drill. */
  waive?: readonly DrillRule[];
}

// Drills that overlapped would revert each other's snapshots.
const mutexOf = sharedBy(() => new Mutex());

/** Replays a working metacall against everything that can go wrong around it, and leaves the chain as it was. */
export function drill(
  runtime: Runtime,
  request: MetacallRequest,
  moduleAbi: Abi | undefined,
  options?: DrillOptions,
): Promise<DrillReport> {
  const { rpc } = runtime;
  return runDrill(rpc, "module", options, async (report) => {
    const plain = await undoing(rpc, () => metacall(runtime, request));
    const ranAlone = plain.status === "unsolved" && !plain.reverted && plain.solvers.length === 0;
    assertWorks(
      plain,
      plain.status === "won" || ranAlone,
      "a solver wins under atlas.metacall, or that runs with no solver",
    );

    const { addresses, given } = await undoing(rpc, async () => {
      const context = await prepareDrill(runtime, request, plain);
      await runScenarios(context, plain, report);
      return context;
    });
    // After a metacall the module owes what it would in use, so that there is something to take.
    await metacall(runtime, request);
    const target = { address: addresses.module, abi: moduleAbi };
    await varyCallers(runtime, addresses, { ...target, isModule: true }, given, report);
  });
}

/** Replays a metacall that a solver wins against untrusted callers and moved pools, and leaves the chain as it was. */
export function drillSolver(
  runtime: Runtime,
  solver: ContractAt,
  request: MetacallRequest,
  options?: DrillOptions,
): Promise<DrillReport> {
  const { rpc } = runtime;
  return runDrill(rpc, "solver", options, async (report) => {
    const plain = await undoing(rpc, () => metacall(runtime, request));
    const wins = plain.winners.some((winner) => winner.solver === solver.address);
    assertWorks(plain, wins, "this solver wins under atlas.metacall");
    await runSolverScenarios({ runtime, solver, request, plain }, report);
  });
}

async function runDrill(
  rpc: Rpc,
  subject: "module" | "solver",
  options: DrillOptions | undefined,
  scenarios: (report: ReportBuilder) => Promise<void>,
): Promise<DrillReport> {
  assertKnown(Object.keys(options ?? {}), ["waive"], "an option of drill");
  const waive = [options?.waive ?? []].flat();
  assertKnown(waive, DRILL_RULES, "a rule of the drill");

  const builder = new ReportBuilder(waive);
  await mutexOf(rpc).run(() => undoing(rpc, () => scenarios(builder)));
  const report = builder.build();

  const faults = report.findings.filter(({ waived }) => !waived);
  if (faults.length === 0) return report;
  const count = faults.length === 1 ? "1 fault" : `${faults.length} faults`;
  const call = subject === "module" ? "drill(request" : "drillSolver(solver, request";
  const error = new AtlasError(
    "DRILL_FAILED",
    [`The drill found ${count} in the ${subject}.`, ...faults.map(printFinding)].join("\n\n"),
    `\nIf one is by design, pass its rule: atlas.${call}, { waive: ["${faults[0].rule}"] }).`,
  );
  throw Object.defineProperty(error, "report", { value: report });
}

function assertWorks(result: MetacallOutcome, works: boolean, wanted: string): void {
  if (works) return;
  throw new AtlasError(
    "NOTHING_TO_DRILL",
    `A drill starts from a metacall that works, and this one does not. ${summarize(result)}`,
    `Pass a request that ${wanted}.`,
  );
}
