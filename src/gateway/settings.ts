import { AUCTION_LIMITS, auctionLength, type AuctionLimits } from "../auctioneer";
import { callback, checkFields, integer, object, type Rule } from "../base/input";

/** What a gateway takes at most. */
export interface GatewayLimits extends AuctionLimits {
  /** Bytes in one WebSocket message or HTTP body. */
  messageBytes: number;
  /** Calls in one JSON-RPC batch. */
  batchCalls: number;
  /** WebSocket connections. */
  connections: number;
  /** Subscriptions of one connection. */
  subscriptions: number;
  /** Bytes that may wait for a client that does not read. */
  sendBufferBytes: number;
}

/** How a gateway runs. */
export interface GatewayOptions {
  /** How long an auction takes bids. Default: 2,000, or 30,000 for one that waits for a number of `bids`. */
  auctionMs?: number;
  /** A loopback port. Default: any free one. */
  port?: number;
  /** Gets a line for each auction and each dropped bid, as `console.log` would. Default: nothing is logged. */
  log?: (line: string) => void;
  limits?: Partial<GatewayLimits>;
}

/** The options, checked and with their defaults. */
export interface GatewaySettings extends Required<Pick<GatewayOptions, "port" | "log">> {
  auctionMs?: number;
  limits: GatewayLimits;
}

/** How long to wait for subscribers or a number of bids, which is enough on the slowest machine. */
export const MAX_WAIT_MS = 30_000;

const DEFAULT_LIMITS: GatewayLimits = {
  messageBytes: 131_072,
  batchCalls: 32,
  connections: 128,
  subscriptions: 8,
  sendBufferBytes: 1_048_576,
  ...AUCTION_LIMITS,
};

const OPTIONS = {
  auctionMs: auctionLength,
  port: integer(0, 65_535),
  log: callback<(line: string) => void>(),
  limits: object,
};
const LIMITS = Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, integer(1, 2 ** 31 - 1)])) as Record<
  keyof GatewayLimits,
  Rule<number>
>;

/** Checks a gateway's options. */
export function readSettings(options: GatewayOptions): GatewaySettings {
  const { auctionMs, port = 0, log, limits = {} } = checkFields(OPTIONS, options, "gateway");
  return {
    auctionMs,
    port,
    limits: { ...DEFAULT_LIMITS, ...checkFields(LIMITS, limits, "gateway.limits") },
    // Called apart from the auction, so that a log that throws is the caller's error and interrupts no settlement.
    log: (line) => log && queueMicrotask(() => log(line)),
  };
}
