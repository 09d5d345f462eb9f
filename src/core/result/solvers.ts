import { encodeCall } from "../../protocol/encoding";
import type { MetacallEvents } from "../../protocol/events";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, sameAddress, type SolverOperation } from "../../protocol/operations";
import { blameFor, decodeSolverOutcome } from "../../protocol/outcomes";
import type { CoreContext } from "../context";
import { readNumber } from "../read";
import { resimulate } from "./replay";
import type { Inclusion, SentMetacall, SolverResult } from "./types";

/** Pairs each solver operation with its turn, if it had one. */
export function matchTurns({ userOp, solverOps }: Bundle, turns: MetacallEvents["turns"]): SolverResult[] {
  const results = solverOps.map(skipped);
  for (const { solverTo, solverFrom, success, result, bidAmount } of turns) {
    const waiting = results.filter(
      ({ status, solver, from }) =>
        status === "skipped" && sameAddress(solver, solverTo) && sameAddress(from, solverFrom),
    );
    // Ex-post turns come by discovered bid, not by position, and among equals the later operation goes first.
    const entry = hasFlag(userOp.callConfig, "exPostBids")
      ? (waiting.findLast(({ bid }) => bid === bidAmount) ?? waiting.at(-1))
      : waiting[0];
    const outcome = decodeSolverOutcome(result);
    if (entry)
      Object.assign(entry, { status: success ? "won" : "failed", outcome, blame: blameFor(outcome), bid: bidAmount });
  }
  return results;
}

/** Recovers the outcomes that a `UserNotFulfilled` revert erased. Failed turns leave nothing, so each can run alone. */
export async function simulateTurns(
  context: CoreContext,
  sent: SentMetacall,
  receipt: Inclusion,
): Promise<SolverResult[]> {
  return Promise.all(
    sent.bundle.solverOps.map(async (solverOp): Promise<SolverResult> => {
      const outcome =
        (await resimulate(context, sent, receipt, { ...sent.bundle, solverOps: [solverOp] }))?.outcome ?? [];
      if (outcome.length === 0) return skipped(solverOp);
      return { ...skipped(solverOp), status: "failed", outcome, blame: blameFor(outcome), simulated: true };
    }),
  );
}

/** Fills in what each account's bond lost. No event tells, so the bond is read before and after. */
export async function addGasCharges(
  { rpc, addresses }: CoreContext,
  solvers: SolverResult[],
  block: number,
): Promise<void> {
  const liable = solvers.filter(({ blame }) => blame !== "bundler");
  const firsts = liable.filter((entry) => liable.find(({ from }) => sameAddress(from, entry.from)) === entry);
  await Promise.all(
    firsts.map(async (entry) => {
      const around = (getter: string): Promise<bigint[]> =>
        Promise.all(
          [block - 1, block].map((at) => readNumber(rpc, addresses.atlas, encodeCall(getter, entry.from), at)),
        );
      const [before, after] = await around("balanceOfBonded(address)");
      // A charge reaches the unbonding balance only once the bond is empty.
      const [unbondingBefore, unbondingAfter] = after === 0n ? await around("balanceOfUnbonding(address)") : [0n, 0n];
      entry.gasCharge = before - after + unbondingBefore - unbondingAfter;
    }),
  );
}

function skipped({ solver, from, bidToken, bidAmount }: SolverOperation): SolverResult {
  return { solver, from, status: "skipped", outcome: [], simulated: false, bidToken, bid: bidAmount, gasCharge: 0n };
}
