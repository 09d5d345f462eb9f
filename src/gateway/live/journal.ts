// An operation is written down before it is announced, again before each broadcast, and when it has ended. No record
// holds a signature or a signed transaction, so nothing in a journal can be sent again.
import { z } from "zod";
import type { Clock } from "../../base/clock";
import { bookedAuctionShape } from "../../history";
import { RecordFile, type RecordState } from "../../service/record-file";
import { RecordFormat, storedInteger } from "../../service/record-format";
import { HOUR_MS } from "./gas-budget";

/** Fewer records than this are not worth a compaction. */
const SLACK = 1_000;

const { status, bids } = bookedAuctionShape.shape;
const identity = {
  auctionId: z.string(),
  userOpHash: z.string(),
  /** The digest that its user signed. It is `userOpHash`, except under `trustedOpHash`. */
  digest: z.string(),
  /** Whose shares of the gas budget it draws on. */
  payers: z.array(z.string()),
};

const txStateShape = z.object({
  from: z.string(),
  nonce: z.int(),
  attempts: z.array(z.object({ hash: z.string(), cancels: z.boolean() })),
  fees: z.object({ max: z.string().regex(/^\d+$/), tip: z.string().regex(/^\d+$/).optional() }).optional(),
  callHash: z.string().optional(),
  afterBlock: z.number().optional(),
});

const openShape = z.object({
  type: z.literal("open"),
  ...identity,
  chainId: z.number(),
  module: z.string(),
  user: z.string(),
  /** What `nonceKey` gives for it. */
  nonce: z.string(),
  /** From just before its first broadcast. */
  sending: z.object({ tx: txStateShape, gasLimit: storedInteger, bids }).optional(),
});

const doneShape = z.object({
  type: z.literal("done"),
  ...identity,
  time: z.number(),
  status,
  code: z.string().optional(),
  /** Of its metacall, if that was mined. */
  transactionHash: z.string().optional(),
  /** The wei of gas that were not refunded. */
  cost: storedInteger,
});

/** An operation that was accepted, and has not ended. */
export type OpenEntry = z.output<typeof openShape>;

/** How an operation ended. */
export type DoneEntry = z.output<typeof doneShape>;

type Entry = OpenEntry | DoneEntry;

/** The file format of an auctioneer's journal. */
export const JOURNAL_FORMAT = new RecordFormat<Entry>({
  name: "hardhat-atlas-auctioneer-journal",
  version: 1,
  noun: "journal",
  owner: "auctioneer",
  schema: z.discriminatedUnion("type", [openShape, doneShape]),
  repair: "Restore it from a copy, or check that line's operation on the chain and then delete the line.",
});

/** The operations that are open, and those that ended in the last hour. With no file, they last as long as the process. */
export class OperationJournal implements RecordState<Entry> {
  readonly #open = new Map<string, OpenEntry>();
  readonly #done = new Map<string, DoneEntry>();
  readonly #byHash = new Map<string, Entry>();
  readonly #file?: RecordFile<Entry>;
  #applied = 0;
  #kept = 0;

  constructor(
    file: string | false,
    private readonly clock: Clock,
  ) {
    this.#file = file === false ? undefined : new RecordFile(JOURNAL_FORMAT, file, this);
  }

  /** Set once it can record nothing more. */
  get failure(): Error | undefined {
    return this.#file?.failure;
  }

  get bloated(): boolean {
    return this.#applied > SLACK + this.#kept;
  }

  /** Takes the file for this process, and gives what earlier ones left in it. */
  async open(): Promise<{ open: OpenEntry[]; done: DoneEntry[] }> {
    await this.#file?.open();
    return { open: [...this.#open.values()], done: [...this.#done.values()] };
  }

  /** The last that is known of an operation, by its `userOpHash` or its digest. */
  find(hash: string): Entry | undefined {
    return this.#byHash.get(hash);
  }

  /** Resolves once the record would survive a crash. */
  async write(entry: Entry): Promise<void> {
    if (this.#file) await this.#file.write(entry);
    else this.apply(entry);
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  apply(entry: Entry): void {
    this.#applied++;
    this.#open.delete(entry.auctionId);
    if (entry.type === "open") this.#open.set(entry.auctionId, entry);
    else this.#done.set(entry.auctionId, entry);
    for (const hash of [entry.userOpHash, entry.digest]) {
      const known = this.#byHash.get(hash);
      // Anyone can have an unsigned copy of an operation auctioned, which must not hide what became of the real one.
      const isHidden = known?.auctionId !== entry.auctionId && known?.digest === entry.digest && hasRun(known);
      if (!isHidden || hasRun(entry)) this.#byHash.set(hash, entry);
    }
    this.#expire();
  }

  compact(): Entry[] {
    this.#expire();
    const entries = [...this.#done.values(), ...this.#open.values()];
    [this.#applied, this.#kept] = [0, entries.length];
    return entries;
  }

  #expire(): void {
    for (const [id, entry] of this.#done) {
      if (entry.time > this.clock.now() - HOUR_MS) break;
      this.#done.delete(id);
      for (const hash of [entry.userOpHash, entry.digest])
        if (this.#byHash.get(hash) === entry) this.#byHash.delete(hash);
    }
  }
}

/** Whether an operation's call stands on the chain, or is on its way there. */
export function hasRun(entry: Entry): boolean {
  if (entry.type === "open") return entry.sending !== undefined;
  return entry.status === "won" || (entry.status === "unsolved" && entry.code === undefined);
}
