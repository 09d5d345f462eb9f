import { setTimeout as sleep } from "node:timers/promises";
import { isAtlasError } from "../../base/errors";
import { least, type Market, most, nextFees, raised, readMarket } from "./fees";
import type { Flight, Payload } from "./flight";
import type { Nonces } from "./nonces";
import { rpcCall } from "../rpc";
import type { Submitted } from "./submitter";

/** Looks in a row that must find no receipt for a used nonce, since a node can show the one before the other. */
const LOOKS_FOR_RECEIPT = 20;
const CAP_OVER_MARKET = 3n;

/** The options of `walletSubmitter`, with their defaults filled in. */
export interface Policy {
  maxFeePerGas?: bigint;
  legacy: boolean;
  atDeadline: "cancel" | "abandon";
  confirmations: number;
  bumpMs: number;
  patienceMs: number;
  pollMs: number;
}

/** What may still be done on a nonce. With no `resend` it is only watched, and cancelled if it is `ours`. */
export interface Course {
  deadline: number;
  ours: boolean;
  resend?: { payload: Payload; cap: bigint };
}

/** The most to offer for a unit of gas. */
export function capOf(market: Market, ...caps: (bigint | undefined)[]): bigint {
  return least(market.max * CAP_OVER_MARKET, ...caps.filter((cap) => cap !== undefined));
}

/** Waits for a flight to end: with rising fees until its deadline, and with a cancellation after it. */
export async function follow(flight: Flight, course: Course, policy: Policy, nonces: Nonces): Promise<Submitted> {
  const { account, hooks, state } = flight;
  let [bumpAt, missing] = [Date.now() + policy.bumpMs, 0];
  let cancellation: { until: number; payload: Payload; cap: bigint } | undefined;

  const bump = async ({ payload, cap }: NonNullable<Course["resend"]>, cancels: boolean): Promise<void> => {
    const fees = nextFees(await readMarket(account.provider, policy.legacy), cap, state.fees);
    await (fees ? flight.attempt(payload, fees, cancels) : flight.repeat());
    bumpAt = Date.now() + policy.bumpMs;
  };

  const step = async (): Promise<Submitted | undefined> => {
    const seen = await flight.look(policy.confirmations);
    if (typeof seen === "object") return seen;
    missing = seen === "taken" ? missing + 1 : 0;
    if (missing >= LOOKS_FOR_RECEIPT) return { status: "replaced", detail: `Nonce ${state.nonce} went to another.` };
    if (seen !== "free") return undefined;

    if (cancellation) {
      if (Date.now() >= cancellation.until) return abandoned(flight);
      if (Date.now() >= bumpAt) await bump(cancellation, true);
    } else if (Date.now() < course.deadline) {
      if (course.resend && Date.now() >= bumpAt) await bump(course.resend, false);
    } else if (course.ours && (policy.atDeadline === "cancel" || nonces.blocksOthers(state.nonce))) {
      const first = await cancellationOf(flight, policy);
      await bump(first, true);
      cancellation = { ...first, until: Date.now() + policy.patienceMs };
    } else if (course.ours || Date.now() >= course.deadline + policy.patienceMs) return abandoned(flight);
    return undefined;
  };

  for (;;) {
    hooks.signal.throwIfAborted();
    // An outage ends nothing: the transaction may have been mined meanwhile.
    const end = await step().catch((error: unknown) => {
      if (isAtlasError(error) && ["NETWORK_UNREACHABLE", "NODE_REFUSED"].includes(error.code)) return undefined;
      throw error;
    });
    if (end) return end;
    await sleep(policy.pollMs, undefined, { signal: hooks.signal });
  }
}

async function cancellationOf({ account, state }: Flight, policy: Policy): Promise<{ payload: Payload; cap: bigint }> {
  const { provider, address } = account;
  // A transfer takes more than 21,000 gas on some rollups.
  const gas = await rpcCall(provider, "eth_estimateGas", { from: address, to: address });
  const payload = { to: address, data: "0x", value: 0n, gasLimit: typeof gas === "string" ? BigInt(gas) : 21_000n };
  // One step over the cap, or an attempt at the cap could never be cancelled.
  const cap = most(capOf(await readMarket(provider, policy.legacy), policy.maxFeePerGas), raised(state.fees.max));
  return { payload, cap };
}

function abandoned({ state, error }: Flight): Submitted {
  return { status: "abandoned", detail: `Nothing was mined on nonce ${state.nonce}. ${error?.said ?? ""}`.trim() };
}
