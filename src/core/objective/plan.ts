import { AtlasError } from "../../base/errors";
import { type BytesLike, toHex } from "../input";
import { listHints } from "./hints";
import { orderCalls } from "./order";
import { assertCall, assertFields, assertRecord, toList } from "./shapes";
import type { Objective, Plan, PlanRequest } from "./types";

/** In place of a call's index, for a step of the solver's. */
const NO_CALL = 2n ** 256n - 1n;

/** A plan for an objective. Throws `INVALID_PLAN` for a schedule or a claim that the module is sure to refuse. */
export function buildPlan(objective: Objective, request: PlanRequest = {}): Plan {
  assertFields(request, ["steps", "claims", "hints", "validatorSignature"], "the plan");
  const everyCall = orderCalls(objective);
  const steps = toList(request.steps ?? everyCall, "steps");
  const ran = checkSchedule(objective, steps);

  return {
    steps: steps.map((step, index) =>
      typeof step === "number"
        ? { call: BigInt(step), data: "0x" }
        : { call: NO_CALL, data: toHex(dataOf(step), `steps[${index}]`) },
    ),
    claims: listClaims(objective, ran, request.claims ?? {}),
    hints: listHints(request.hints ?? {}),
    validatorSignature: toHex(request.validatorSignature ?? "0x", "validatorSignature"),
  };
}

function checkSchedule({ calls }: Objective, steps: unknown[]): Set<number> {
  const ran = new Set<number>();
  for (const [step, call] of steps.entries()) {
    if (typeof call !== "number") continue;
    assertCall(call, calls.length, `steps[${step}]`);
    if (ran.has(call)) throw refusal(`Step ${step} repeats call ${call}.`, "Run each call at most once.");
    const missing = calls[call].dependsOn.find((needed) => !ran.has(needed));
    if (missing !== undefined) {
      const summary = `Step ${step} runs call ${call}, which depends on call ${missing}.`;
      throw refusal(summary, `Run call ${missing} in an earlier step. orderCalls gives an order that works.`);
    }
    ran.add(call);
  }
  const dropped = calls.findIndex(({ skippable }, call) => !skippable && !ran.has(call));
  if (dropped >= 0) throw refusal(`The plan leaves out call ${dropped}, which is not skippable.`, "Add it to steps.");
  return ran;
}

function listClaims({ calls }: Objective, ran: Set<number>, claims: Record<number, BytesLike>): Plan["claims"] {
  assertRecord(claims, "claims");
  return Object.entries(claims).map(([key, claimed]) => {
    const call = /^(0|[1-9]\d*)$/.test(key) ? Number(key) : NaN;
    assertCall(call, calls.length, "claims");
    const data = toHex(claimed, `claims[${call}]`);
    if (!ran.has(call)) throw refusal(`The plan claims a return of call ${call}, and skips it.`, "Drop the claim.");
    if (calls[call].checkReturn && data !== calls[call].expectedReturn) {
      throw refusal(`The claim for call ${call} is not what the user expects of it.`, "Claim its expectedReturn.");
    }
    return { call: BigInt(call), data };
  });
}

function dataOf(step: BytesLike | { data: BytesLike }): BytesLike {
  return typeof step === "object" && step !== null && "data" in step ? step.data : step;
}

function refusal(summary: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_PLAN", summary, remedy);
}
