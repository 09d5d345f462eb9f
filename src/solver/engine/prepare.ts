import { readValue } from "../../base/options";
import { TimeoutError, withTimeout } from "../../base/timeout";
import type { Amount, Holding, Intent, Skip } from "../intent";
import { placeKey } from "../inventory/ledger";
import type { Reservation } from "../inventory/types";
import { planShape, simulatedShape } from "./shapes";
import type { VenueDeps } from "./venue-deps";

/** An intent that has passed every check, and has its funds set aside. */
export interface Ready {
  prepared: unknown;
  funding: number;
  reserves: Holding[];
  reservation: Reservation;
  /** What is expected, with the venue's charges among the costs. */
  gains: Amount[];
  costs: Amount[];
  quoted?: bigint;
}

/** A step that threw or hung. */
export interface StepFailure {
  fault: string;
  error: unknown;
}

type PipelineStep = "constraints" | "strategy" | "simulate" | "inventory";

/** Whether a step's answer is a skip. */
export function isSkip(answer: unknown): answer is Skip {
  return typeof (answer as Partial<Skip> | undefined)?.skip === "string";
}

/** Takes an intent through constraints, strategy, simulation and inventory. It sends nothing, and never rejects. */
export async function prepare(
  deps: VenueDeps,
  intent: Intent,
  signal: AbortSignal,
): Promise<Ready | Skip | StepFailure> {
  const { venue, rules, breaker } = deps;
  let current = "constraints" as PipelineStep;
  const run = <Value>(step: PipelineStep, work: () => Value | Promise<Value>): Promise<Value> => {
    current = step;
    signal.throwIfAborted();
    return withTimeout(work(), { ms: deps.limits.stepMs, signal });
  };

  async function steps(): Promise<Ready | Skip> {
    const refused = await run("constraints", () => rules.onIntent(intent));
    if (refused) return refused;

    const plan = await run("strategy", () => deps.strategy(intent));
    if (plan == null || isSkip(plan)) return plan ?? { skip: "no-interest" };
    readValue(planShape, plan, "The plan");
    const unfit = rules.onTime(intent) ?? rules.onPlan(intent, plan);
    if (unfit) return unfit;

    const simulated = await run("simulate", () => venue.simulate(intent, plan));
    if (isSkip(simulated)) return simulated;
    readValue(simulatedShape, simulated, "The simulation");

    const quote = await run("constraints", () => rules.onQuote(intent, plan, simulated.costs));
    if (isSkip(quote)) return quote;

    const ways = simulated.funding.length > 0 ? simulated.funding : [[]];
    const { group } = simulated;
    const choices = ways.map((way) =>
      [...(plan.reserves ?? []), ...way].map((holding) => (group === undefined ? holding : { ...holding, group })),
    );
    let reserving: ReturnType<VenueDeps["inventory"]["reserve"]> | undefined;
    const reservation = await run("inventory", () => (reserving = deps.inventory.reserve(choices, deps.read))).catch(
      (error: unknown) => {
        // A reservation that comes too late has no owner.
        reserving?.then((late) => late?.release()).catch(() => {});
        throw error;
      },
    );
    if (!reservation) {
      const needs = choices[0].map((holding) => `${holding.amount} of ${placeKey(holding)}`);
      return { skip: "inventory", detail: `Too little is free for ${needs.join(" and ")}` };
    }
    const funding = reservation.choice;
    const expected = { gains: plan.gains, costs: [...plan.costs, ...simulated.costs], quoted: quote.profit };
    return { prepared: simulated.prepared, funding, reserves: choices[funding], reservation, ...expected };
  }

  let result: Ready | Skip | StepFailure;
  try {
    result = await steps();
  } catch (error) {
    if (signal.aborted) return { skip: String(signal.reason) };
    result = { fault: `${current}-${error instanceof TimeoutError ? "timeout" : "error"}`, error };
  }
  // Only these steps count towards the breaker, so that an order that makes a strategy throw cannot block the others.
  if (current === "simulate" || current === "inventory") breaker["fault" in result ? "failure" : "success"]("simulate");
  return result;
}
