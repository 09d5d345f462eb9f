import { AtlasError } from "../base/errors";

/** What a gateway takes at most. */
export interface GatewayLimits {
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
  bidsPerAuction: number;
  /** Bids of one connection in one auction, so that a single bot cannot crowd out the rest. */
  bidsPerConnection: number;
  /** Auctions that are opening, open or being settled. */
  openAuctions: number;
  /** Finished auctions whose results can be asked for. */
  keptResults: number;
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
export interface Settings extends Required<Pick<GatewayOptions, "port" | "log">> {
  auctionMs?: number;
  limits: GatewayLimits;
}

/** The length of a production auction. */
export const AUCTION_MS = 2_000;
/** How long to wait for something that should come, on the slowest machine. */
export const PATIENCE_MS = 30_000;
/** The longest auction. */
export const MAX_AUCTION_MS = 600_000;

/** The limits that hold unless others are given. */
export const DEFAULT_LIMITS: GatewayLimits = {
  messageBytes: 131_072,
  batchCalls: 32,
  connections: 128,
  subscriptions: 8,
  sendBufferBytes: 1_048_576,
  bidsPerAuction: 128,
  bidsPerConnection: 32,
  openAuctions: 32,
  keptResults: 1_000,
};

/** Checks a gateway's options. */
export function readSettings({ auctionMs, port = 0, log, limits: given = {} }: GatewayOptions): Settings {
  if (auctionMs !== undefined) assertWhole(auctionMs, "auctionMs", 1, MAX_AUCTION_MS);
  assertWhole(port, "port", 0, 65_535);
  if (log !== undefined && typeof log !== "function") {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "log is not a function.",
      "Pass one that takes a line, such as console.log.",
    );
  }
  const limits = { ...DEFAULT_LIMITS };
  for (const name of Object.keys(limits) as (keyof GatewayLimits)[]) {
    limits[name] = given[name] ?? limits[name];
    assertWhole(limits[name], `limits.${name}`, 1, 2 ** 31 - 1);
  }
  // Called apart from the auction, so that a log that throws is the caller's error and settles nothing by half.
  return { auctionMs, port, limits, log: (line) => log && queueMicrotask(() => log(line)) };
}

/** Throws `INVALID_ARGUMENT` unless `value` is a whole number in the range, both ends included. */
export function assertWhole(value: number, name: string, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new AtlasError("INVALID_ARGUMENT", `${name} is out of range.`, `Give a whole number from ${least} to ${most}.`);
}
