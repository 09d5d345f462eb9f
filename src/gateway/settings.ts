import { AUCTION_LIMITS, auctionLength, type AuctionLimits } from "../auctioneer";
import type { Clock } from "../base/clock";
import type { StatusSource } from "../service/status-server";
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
  host: string;
  /** The pages that may call it. Default: those on loopback. */
  origins?: readonly string[];
  /** How many trusted proxies stand in front of it. */
  proxies: number;
  /** How much of a message is read. Past `limits.messageBytes`, that is only to name the field that is too long. */
  readBytes: number;
  /** Whether `log` gets the auctions' lines, as well as the connections'. */
  logsAuctions: boolean;
  /** Times the auctions. Default: the real time. */
  clock?: Clock;
  /** Answers `/health` and `/metrics`. */
  status?: StatusSource;
  /** For a gateway that strangers can reach. */
  exposure?: { connectionsPerAddress: number; pingMs: number };
}

/** How long to wait for subscribers or a number of bids, which is enough on the slowest machine. */
export const MAX_WAIT_MS = 30_000;

/** The limits of a development gateway. */
export const DEFAULT_LIMITS: GatewayLimits = {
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
  const checked = { ...DEFAULT_LIMITS, ...checkFields(LIMITS, limits, "gateway.limits") };
  return {
    auctionMs,
    host: "127.0.0.1",
    port,
    proxies: 0,
    limits: checked,
    readBytes: checked.messageBytes,
    logsAuctions: true,
    // Called apart from the auction, so that a log that throws is the caller's error and interrupts no settlement.
    log: (line) => log && queueMicrotask(() => log(line)),
  };
}
