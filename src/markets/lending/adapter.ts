// What the index needs of a protocol. aave.ts, morpho.ts and test-market.ts each supply one `LendingAdapter`.
import { AtlasError } from "../../base/errors";
import type { LogFilter } from "../../chain/logs";
import type { RawLog } from "../../chain/receipts";
import { hashText } from "../../protocol/encoding";
import type { BlockReader } from "./block-reader";
import type { LendingMarket, LendingSnapshot, Position } from "./types";

/** Which assets a position has, by their numbers in the market, and which terms apply to them. */
export interface Holdings {
  eMode: number;
  collaterals: readonly number[];
  debts: readonly number[];
}

/** A position as it is kept: in scaled units or shares, which interest does not change. */
export interface ScaledPosition {
  /** The borrower's address, and behind it whatever else tells the position from others. */
  key: string;
  holdings: Holdings;
  /** The collaterals', then the debts'. */
  amounts: readonly bigint[];
}

/** What one scaled unit of an asset is worth, roughly. A collateral's weight includes its threshold. */
export interface Weights {
  collateral(asset: number, eMode: number): number;
  debt(asset: number): number;
}

/** One price that a market reads. */
export interface PriceSource {
  /** The token that it prices. */
  token: string;
  /** The contract that the market asks: a feed, a proxy or an adapter. */
  address: string;
  /** The call that returns the price as the market uses it. */
  read: { target: string; data: string };
  /** Zero if that call fails. */
  price: bigint;
  /** Set for an asset that is being wound down, whose feed may have been too. */
  retired?: boolean;
}

/** A market's rules at some prices and a time. */
export interface Valuation extends Weights, Pick<LendingSnapshot, "liquidate" | "largest"> {
  /** Undefined if the market cannot price it. */
  toPosition(scaled: ScaledPosition): Position | undefined;
}

/** All of a market but its positions, at one block. */
export interface MarketState {
  tokens: LendingMarket["tokens"];
  sources: readonly PriceSource[];
  /** Every log after which a position may differ. */
  filter: LogFilter & { address: string[] };
  /** `prices` are in the order of `sources`. */
  at(prices: readonly bigint[], timestamp: number): Valuation;
  /** The positions with these keys. One with no debt is undefined. */
  readPositions(reader: BlockReader, keys: readonly string[]): Promise<(ScaledPosition | undefined)[]>;
}

/** One deployment of a protocol. */
export interface LendingAdapter {
  /** The logs that make a borrower. */
  borrowFilter: LogFilter & { topics: [string, ...string[][]] };
  /** The keys of the positions that a log is about. */
  keysIn(log: RawLog): string[];
  /** The keys under which a borrower may be. */
  keysOf(borrower: string, id?: string): string[];
  /** Throws `INVALID_CONFIG` if the address is not such a market. */
  readState(reader: BlockReader, eModes: readonly number[]): Promise<MarketState>;
}

/** An event's first topic. */
export function topicOf(signature: string): string {
  return `0x${hashText(signature)}`;
}

/** The address in a topic. */
export function addressIn(topic: string): string {
  return `0x${topic.slice(26).toLowerCase()}`;
}

/** The error for an address that is not the market that it was given as. */
export function wrongMarket(address: string, problem: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `The lending market ${address} ${problem}.`, remedy);
}
