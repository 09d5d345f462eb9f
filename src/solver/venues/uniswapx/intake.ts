import { createHash } from "node:crypto";
import { ZeroAddress } from "ethers";
import { sleep } from "../../../base/clock";
import type { Intent } from "../../intent";
import type { VenueContext } from "../../venue";
import { decodeOrder } from "./decode";
import type { DutchOrder, FeedSink, OrderFeed, SignedOrder } from "./types";

const REMEMBERED = 10_000;
const RESTART_MS = 1_000;

/** What turns a feed's orders into intents. */
export interface Intake {
  feed: OrderFeed;
  chainId: number;
  reactors: Map<string, DutchOrder["type"]>;
  recheckMs: number;
}

/** Offers the feed's orders until the signal aborts, and restarts a feed that throws. It never rejects. */
export async function runFeed(intake: Intake, context: VenueContext<DutchOrder>, signal: AbortSignal): Promise<void> {
  const quietUntil = new Map<string, number>();
  let down = false;

  function offer(signed: SignedOrder): void {
    if (signal.aborted) return;
    // By content, so that a copy with a bad signature cannot hide the good one.
    const key = createHash("sha256")
      .update(JSON.stringify([signed?.encodedOrder, signed?.signature]))
      .digest("base64");
    if (Date.now() < (quietUntil.get(key) ?? 0)) return;
    const order = decodeOrder(signed, intake.reactors);
    quietUntil.delete(key);
    quietUntil.set(key, "skip" in order ? Infinity : Date.now() + intake.recheckMs);
    if (quietUntil.size > REMEMBERED) quietUntil.delete(quietUntil.keys().next().value!);
    if ("skip" in order) return context.log("order.dropped", { reason: order.skip, detail: order.detail });
    if (down) sink.health();
    context.offer(toIntent(order, intake.chainId));
  }

  const sink: FeedSink = {
    signal,
    offer,
    log: (event, fields) => context.log(event, fields),
    health(error) {
      down = false;
      if (!signal.aborted) context.health(error);
    },
  };
  while (!signal.aborted) {
    try {
      return await intake.feed.watch(sink);
    } catch (error) {
      sink.health(error instanceof Error ? error : new Error(String(error)));
      // The feed does not know of this report, so its next order stands for its recovery.
      down = true;
      await sleep(RESTART_MS, { signal }).catch(() => {});
    }
  }
}

/** The legs are the order's limits, which do not change while it decays: its largest input, and its smallest outputs. */
function toIntent(order: DutchOrder, chainId: number): Intent<DutchOrder> {
  const input = { chainId, token: order.input.token, amount: order.input.end };
  const parties = [order.swapper, order.validator, ...order.outputs.map(({ recipient }) => recipient)];
  return {
    id: order.hash,
    deadline: Math.min(Number(order.deadline) * 1_000, Number.MAX_SAFE_INTEGER),
    legs: order.outputs.map(({ token, end }, index) => ({
      ...(index === 0 && { input }),
      minOutput: { chainId, token, amount: end },
    })),
    counterparties: [...new Set(parties)].filter((party) => party !== ZeroAddress),
    payload: order,
  };
}
