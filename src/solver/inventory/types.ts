import type { Holding } from "../intent";

/** Where a balance lies: a holding without its amount. */
export type Place = Omit<Holding, "amount" | "group">;

/** Reads a balance as of `block` or later, and throws if the node has not got that far. */
export type ReadBalance = (place: Place, block?: number) => Promise<bigint>;

/** Funds that are set aside. */
export interface Reservation {
  /** Gives them back. With `spent`, they count as gone until a balance that was read afterwards says otherwise. */
  release(spent?: { mined?: { chainId: number; block: number } }): void;
}

/** Keeps concurrent intents from spending the same funds. */
export interface Inventory {
  /** Sets aside the first of `choices` that the balances cover: all of it, or nothing. */
  reserve(choices: Holding[][], read: ReadBalance): Promise<(Reservation & { choice: number }) | undefined>;
  /** Sets funds aside whatever the balances are, for an intent that was sent before a restart. */
  hold(holdings: Holding[], read: ReadBalance): Reservation;
  /** Reads balances ahead of need. It never rejects. */
  watch?(places: Place[], read: ReadBalance): Promise<void>;
  close?(): void;
}

/** The range in which a balance should stay. */
export interface Band extends Place {
  min?: bigint;
  max?: bigint;
  /** The venue that reads the pocket. Default: the first that has a `balanceOf`. */
  venue?: string;
}

/** A balance that has left its band, or is back in it. */
export interface BandReport extends Band {
  balance: bigint;
  position: "below" | "within" | "above";
}

/** Settings of the built-in inventory. */
export interface InventoryOptions {
  bands?: Band[];
  /** How often balances are read in the background. One that is three times as old is not trusted. Default 5,000. */
  refreshMs?: number;
}
