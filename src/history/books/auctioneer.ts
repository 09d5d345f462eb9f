// An auctioneer's books: what became of each operation, including all that leaves no log on the chain. They hold no
// signature, calldata, API key or IP address.
import { z } from "zod";
import { RecordFile } from "../../service/record-file";
import { RecordFormat, storedInteger } from "../../service/record-format";
import { readBooks } from "./read-books";

/** A crash can make the auctioneer book an auction twice, always within this many auctions. */
const REPEAT_WINDOW = 20_000;

const place = {
  /** Milliseconds since the epoch. */
  time: z.number(),
  chainId: z.number(),
  /** The transaction's block, or else the latest that the auctioneer knew of. */
  block: z.number(),
};

const bookedBidShape = z.object({
  from: z.string(),
  solver: z.string(),
  bidToken: z.string(),
  /** What a winner was measured to pay, and what any other offered. */
  bidAmount: storedInteger,
  /** `dropped`: it never reached the chain. `skipped`: it was in the bundle, and had no turn. */
  status: z.enum(["won", "failed", "skipped", "dropped"]),
  /** Why it was dropped or failed, such as `SolverOpReverted`. */
  code: z.string().optional(),
});

const transactionShape = z.object({
  hash: z.string(),
  bundler: z.string(),
  /** `cancelled`: an empty transfer took the metacall's nonce. Only one that `succeeded` can have left logs. */
  status: z.enum(["succeeded", "reverted", "cancelled"]),
  gasUsed: storedInteger,
  /** All that the chain charged the bundler, in wei, any L1 fee included. */
  fee: storedInteger,
  /** What Atlas paid back, in wei. */
  refund: storedInteger,
});

/** The schema of `BookedAuction`. */
export const bookedAuctionShape = z.object({
  type: z.literal("auction"),
  ...place,
  module: z.string(),
  auctionId: z.string(),
  userOpHash: z.string(),
  user: z.string(),
  /**
   * The first four are a mined metacall's status.
   * - `unsent`: no metacall was mined, and none will be.
   * - `returned`: the caller asked for no bundling, and got the operations.
   * - `dry-run`: a metacall was simulated, and not sent.
   */
  status: z.enum(["won", "unsolved", "failed", "rejected", "unsent", "returned", "dry-run"]),
  /** Why it came to nothing, such as `NoSolverOp`. */
  code: z.string().optional(),
  transaction: transactionShape.optional(),
  bids: z.array(bookedBidShape),
});

const refusalShape = z.object({
  type: z.literal("refusal"),
  ...place,
  /** Missing unless the operation named a module that is served. */
  module: z.string().optional(),
  /** The rule that refused it, such as `DeadlineTooFar`. */
  code: z.string(),
  /** More than 1 in a flood, whose refusals are summed. */
  count: z.int().positive(),
});

/** One bid of a booked auction. Addresses are checksummed. */
export type BookedBid = z.output<typeof bookedBidShape>;

/** An auction that has ended. */
export type BookedAuction = z.output<typeof bookedAuctionShape>;

/** Operations that were refused before any auction. */
export type BookedRefusal = z.output<typeof refusalShape>;

/** One line of an auctioneer's books. */
export type AuctioneerEntry = BookedAuction | BookedRefusal;

/** The file format of an auctioneer's books. */
export const AUCTIONEER_BOOKS = new RecordFormat<AuctioneerEntry>({
  name: "hardhat-atlas-auctioneer-books",
  version: 1,
  noun: "books file",
  owner: "auctioneer",
  schema: z.discriminatedUnion("type", [bookedAuctionShape, refusalShape]),
  repair: "Restore the file from a copy, or delete that line.",
});

/** An auctioneer's books, to be opened and appended to. */
export function auctioneerBooks(file: string): RecordFile<AuctioneerEntry> {
  return new RecordFile(AUCTIONEER_BOOKS, file);
}

/** The entries of an auctioneer's books, oldest first and each auction once. The auctioneer may be running. */
export async function* readAuctioneerBooks(file: string): AsyncGenerator<AuctioneerEntry> {
  let [older, recent] = [new Set<string>(), new Set<string>()];
  for await (const entry of readBooks(AUCTIONEER_BOOKS, file)) {
    if (entry.type === "auction") {
      if (recent.has(entry.auctionId) || older.has(entry.auctionId)) continue;
      if (recent.add(entry.auctionId).size >= REPEAT_WINDOW) [older, recent] = [recent, new Set()];
    }
    yield entry;
  }
}
