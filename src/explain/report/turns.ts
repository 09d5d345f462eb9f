import { hasFlag } from "../../protocol/flags";
import { solverGas } from "../../protocol/gas";
import { blameFor, type SolverOutcome } from "../../protocol/outcomes";
import { matchTurns, simulateTurns } from "../../core/result/solvers";
import type { SolverResult } from "../../core/result/types";
import { optional } from "../optional";
import type { SolverFacts } from "../reasons/facts";
import { refineReason } from "../reasons/failures";
import { explainOutcome } from "../reasons/outcomes";
import { readSolverFacts } from "../reasons/read-facts";
import { failurePath } from "../trace/failure-path";
import { selectorIn } from "../trace/frame";
import { framesOf, type SolverRun } from "../trace/phases";
import { figuresOf, measuredBid, outcomeOf } from "../trace/runs";
import type { Revert, MetacallStep } from "../types";
import { earlyOutcome } from "./early-outcome";
import type { MetacallEnding } from "./ending";
import { revertBelow, type MetacallContext } from "./metacall-context";

/** A solver's part in one round, and the evidence for it. */
interface Turn {
  kind: "solver" | "bidFinding";
  index: number;
  run?: SolverRun;
  recorded?: SolverResult;
  /** The auction was over before its turn. */
  unreached?: boolean;
}

/** The steps of an auction, in the order in which they happened. */
export async function auctionSteps(metacall: MetacallContext, ending: MetacallEnding): Promise<MetacallStep[]> {
  const steps: MetacallStep[] = [];
  // One by one, so that 254 solvers are not 2,000 requests at once.
  for (const turn of await listTurns(metacall, ending)) steps.push(await stepOf(metacall, turn, steps));
  return steps;
}

async function listTurns(metacall: MetacallContext, { failure }: MetacallEnding): Promise<Turn[]> {
  const { context, sent, receipt, events, phases, result } = metacall;
  const { callConfig } = sent.bundle.userOp;
  const simulated = !phases && failure?.kind === "auction";
  const records =
    (simulated ? (result?.solvers ?? (await optional(simulateTurns(context, sent, receipt)))) : undefined) ??
    matchTurns(sent.bundle, events.turns);
  const turnOf = (kind: Turn["kind"], index: number): Turn => ({
    kind,
    index,
    run: phases?.runs.find((run) => run.index === index && run.finding === (kind === "bidFinding")),
    recorded: kind === "solver" && records[index].status !== "skipped" ? records[index] : undefined,
  });
  const turns = records.map((_, index) => turnOf("solver", index));

  if (hasFlag(callConfig, "exPostBids")) {
    const finding = turns.flatMap(({ index, recorded }) => (phases || !recorded ? [turnOf("bidFinding", index)] : []));
    const bid = ({ index, run, recorded }: Turn): bigint => {
      const found = turnOf("bidFinding", index).run ?? run;
      return (found && measuredBid(found)) ?? recorded?.bid ?? 0n;
    };
    const ranked = turns.filter(({ run, recorded }) => run ?? recorded).reverse();
    return [...finding, ...ranked.sort((a, b) => Number(bid(b) - bid(a)))];
  }
  const winner = turns.findIndex(({ run, recorded }) =>
    recorded ? recorded.status === "won" : run && outcomeOf(run).length === 0,
  );
  const single = !hasFlag(callConfig, "multipleSuccessfulSolvers");
  return turns.map((turn) => ({
    ...turn,
    unreached: single && winner >= 0 && turn.index > winner && !turn.run && !turn.recorded,
  }));
}

async function stepOf(
  metacall: MetacallContext,
  { kind, index, run, recorded, unreached }: Turn,
  earlier: MetacallStep[],
): Promise<MetacallStep> {
  const { userOp, solverOps } = metacall.sent.bundle;
  const solverOp = solverOps[index];
  const known = recorded?.outcome ?? (run && outcomeOf(run));
  const facts = unreached || known?.length === 0 ? undefined : await factsOf(metacall, index, run);
  const outcome = known ?? (facts ? await earlyOutcome(metacall, index, facts, earlier) : []);
  const bid = recorded?.bid ?? (run && (measuredBid(run) ?? facts?.due)) ?? solverOp.bidAmount;
  const { solver, from, bidToken } = solverOp;
  const inferred = outcome.length > 0 && (!recorded || recorded.simulated);

  const step: MetacallStep = {
    kind,
    status: outcome.length > 0 ? "failed" : known ? "ok" : "skipped",
    detail: known || outcome.length > 0 ? undefined : absence(metacall, kind, unreached),
    bidder: { index, solver, from, outcome, blame: blameFor(outcome), bidToken, bid, inferred },
    gasLimit: metacall.blank ? undefined : solverGas(userOp, solverOp),
    ...(run && gasOf(run, userOp.callConfig)),
    reasons: [],
  };
  step.revert = run && (await revertOf(metacall, run, outcome));
  step.reasons = outcome.map((name) => refineReason(explainOutcome(name, facts), step, step.revert));
  return step;
}

function absence({ phases }: MetacallContext, kind: Turn["kind"], unreached?: boolean): string {
  if (unreached) return "not reached";
  if (phases) return "dropped by a check that left no record";
  return kind === "bidFinding" ? "outbid or dropped, with no record" : "no record of its turn";
}

async function factsOf(metacall: MetacallContext, index: number, run?: SolverRun): Promise<SolverFacts | undefined> {
  if (metacall.blank) return undefined;
  const facts = await readSolverFacts(metacall.context, metacall.sent.bundle, index, metacall.blockContext);
  return {
    ...facts,
    bidUnit: await metacall.namer.unit(facts.solverOp.bidToken),
    ...(run && figuresOf(run, facts.solverOp)),
  };
}

function gasOf(run: SolverRun, flags: number): Pick<MetacallStep, "gasUsed" | "parts"> {
  const parts = (
    [
      ["preSolver", run.pre],
      ["solver", run.call],
      ["postSolver", run.post],
    ] as const
  ).flatMap(([name, frame]) => (frame ? [{ name, gasUsed: frame.gasUsed }] : []));
  const hooked = hasFlag(flags, "requirePreSolver") || hasFlag(flags, "requirePostSolver");
  return { gasUsed: parts.reduce((sum, { gasUsed }) => sum + gasUsed, 0n), parts: hooked ? parts : undefined };
}

// The environment's own verdicts, such as BidNotPaid, only repeat the outcome.
async function revertOf(
  metacall: MetacallContext,
  run: SolverRun,
  outcome: SolverOutcome[],
): Promise<Revert | undefined> {
  const failed = framesOf(run).find(({ error }) => error);
  if (!failed || outcome.length === 0) return undefined;
  if (failed === run.call) return metacall.namer.revert(failed);
  return selectorIn(failurePath(failed).at(-1)!.input) === selectorIn(failed.input)
    ? undefined
    : revertBelow(metacall, failed);
}
