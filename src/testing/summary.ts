import { hasFlag } from "../protocol/flags";
import type { MetacallOutcome, SolverResult } from "../core/result/types";

/** What happened to a metacall and to each of its solvers, for the message of a failed assertion. */
export function summarize(result: MetacallOutcome): string {
  const { error } = result;
  const ending = {
    won: "was won",
    unsolved: "was unsolved",
    failed: `failed${result.phase ? ` in ${result.phase}` : ""}`,
    rejected: `was rejected${result.rejection ? ` as ${result.rejection}` : ""}`,
  }[result.status];
  const revert = error
    ? `, reverting with ${error.name ?? (error.data === "0x" ? "no data" : error.data.slice(0, 10))}`
    : "";
  const solvers = result.solvers.map(
    (entry, index) => `  ${index + 1}. ${entry.solver} bid ${entry.bid}: ${describeTurn(entry)}`,
  );
  const lines = [`The metacall ${ending}${revert}.${solvers.length === 0 ? " It had no solvers." : ""}`, ...solvers];
  if (result.status === "failed" && result.solvers.some(isSkipped)) {
    lines.push(
      "A failure erases the solvers' turns. console.log(await result.explain()) recovers them, and its cause.",
    );
  } else if (hasFlag(result.bundle.userOp.callConfig, "exPostBids") && result.solvers.some(isSkipped)) {
    lines.push("Under exPostBids, Atlas drops a solver that fails or pays nothing, and records no outcome for it.");
  }
  return lines.join("\n");
}

function describeTurn({ status, outcome, blame, simulated }: SolverResult): string {
  if (status === "won") return "won";
  if (status === "skipped") return "no turn on record";
  return `${outcome.join(", ")} (the ${blame}'s fault${simulated ? "; simulated" : ""})`;
}

function isSkipped({ status }: SolverResult): boolean {
  return status === "skipped";
}
