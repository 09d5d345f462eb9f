// What is stored of an index, as records that each change it. They are written in an order that a crash may cut
// anywhere: a position is marked for reading before the cursor passes the log that changed it.
import { z } from "zod";
import type { LogCursor } from "../../chain/log-scanner";
import type { RecordState } from "../../service/record-file";
import { RecordFormat } from "../../service/record-format";
import type { ScaledPosition } from "./adapter";
import { BorrowerIndex, holdingsText } from "./borrower-index";

/** A reorg deeper than this many blocks has the index built anew. */
export const REORG_HORIZON = 10_000;
const MAX_CHECKPOINTS = 128;
/** A position takes at most 9 kB, with all of Aave's 128 reserves on both sides, and a line may take 1 MB. */
const ITEMS_PER_RECORD = 100;
const MIN_BLOAT = 20_000;
const KEY = "0x[\\da-f]{40}(:\\d{1,4})?";

const block = z.int().nonnegative();
const keys = z.array(z.string().regex(new RegExp(`^${KEY}$`)));
const positions = z.array(z.string().regex(new RegExp(`^${KEY}( \\d+/[\\d,]*/[\\d,]+( \\d+)+)?$`)));
const schema = z.discriminatedUnion("type", [
  /** Empties the index. */
  z.object({ type: z.literal("start"), block }),
  /** These positions changed at this block or before. Unless they are `read`, they are still to be read. */
  z.object({ type: z.literal("changed"), block, keys, read: z.boolean().optional() }),
  /** Each is a key, and unless it is closed, its holdings and amounts. */
  z.object({ type: z.literal("positions"), positions }),
  z.object({ type: z.literal("cursor"), from: block, tip: z.object({ number: block, hash: z.string() }) }),
]);

/** One line of an index's file. */
export type IndexRecord = z.output<typeof schema>;

/** A block that has been scanned. */
export type Checkpoint = NonNullable<LogCursor["tip"]>;

export const INDEX_FORMAT = new RecordFormat<IndexRecord>({
  name: "hardhat-atlas-borrowers",
  version: 1,
  noun: "index of borrowers",
  owner: "solver",
  schema,
  serialize: (record) => record,
  repair: "Delete it, and the index is built again from the chain.",
});

/** The positions, and how far the chain's logs have been followed. */
export class IndexState implements RecordState<IndexRecord> {
  readonly index = new BorrowerIndex();
  /** The positions that are still to be read. */
  readonly unread = new Set<string>();
  /** When each position last changed, oldest first, for as long as a reorg could undo that. */
  readonly changedAt = new Map<string, number>();
  /** Oldest first. After a reorg, the scan goes on from the newest that the chain still has. */
  checkpoints: Checkpoint[] = [];
  /** The first block that was scanned. Undefined for an index that has not been started. */
  firstBlock?: number;
  /** The first block whose logs may not be complete. */
  #from = 0;
  #items = 0;

  get cursor(): LogCursor {
    return { from: this.#from, tip: this.checkpoints.at(-1) };
  }

  get bloated(): boolean {
    return this.#items > MIN_BLOAT + 2 * this.#needed;
  }

  get #needed(): number {
    return this.index.size + this.changedAt.size + this.unread.size;
  }

  apply(record: IndexRecord): void {
    this.#items++;
    if (record.type === "start") this.#start(record.block);
    else if (record.type === "cursor") this.#move(record.from, record.tip);
    else if (record.type === "positions") record.positions.forEach((text) => this.#setPosition(text));
    else record.keys.forEach((key) => this.#setChanged(key, record.block, record.read));
  }

  compact(): IndexRecord[] {
    this.#items = this.#needed;
    if (this.firstBlock === undefined) return [];
    const byBlock = new Map<number, string[]>();
    for (const [key, at] of this.changedAt) (byBlock.get(at) ?? byBlock.set(at, []).get(at)!).push(key);
    return [
      { type: "start", block: this.firstBlock },
      ...positionRecords(Array.from(this.index.values(), positionText)),
      ...changeRecords(0, [...this.unread]),
      ...[...byBlock].flatMap(([at, changed]) => changeRecords(at, changed, true)),
      ...this.checkpoints.map((tip): IndexRecord => ({ type: "cursor", from: this.#from, tip })),
    ];
  }

  #start(firstBlock: number): void {
    for (const part of [this.index, this.unread, this.changedAt]) part.clear();
    this.checkpoints = [];
    this.firstBlock = this.#from = firstBlock;
  }

  #setChanged(key: string, at: number, isRead = false): void {
    this.#items++;
    this.changedAt.delete(key);
    this.changedAt.set(key, at);
    if (!isRead) this.unread.add(key);
  }

  #setPosition(text: string): void {
    this.#items++;
    const [key, holdings, ...amounts] = text.split(" ");
    this.unread.delete(key);
    if (holdings === undefined) return this.index.delete(key);
    const [[eMode], collaterals, debts] = holdings.split("/").map((ids) => (ids ? ids.split(",").map(Number) : []));
    this.index.set({ key, holdings: { eMode, collaterals, debts }, amounts: amounts.map(BigInt) });
  }

  #move(from: number, tip: Checkpoint): void {
    this.#from = from;
    let kept = [...this.checkpoints.filter(({ number }) => number < tip.number), tip];
    kept = kept.slice(
      Math.max(
        kept.findLastIndex(({ number }) => number <= tip.number - REORG_HORIZON),
        0,
      ),
    );
    // Deep reorgs are rare, so the older half may be sparse.
    if (kept.length > MAX_CHECKPOINTS) kept = kept.filter((_, index) => index % 2 === 0 || index > MAX_CHECKPOINTS / 2);
    this.checkpoints = kept;
    for (const [key, at] of this.changedAt) {
      if (at > kept[0].number) break;
      this.changedAt.delete(key);
    }
  }
}

/** A position as a record holds it. */
export function positionText({ key, holdings, amounts }: ScaledPosition): string {
  return `${key} ${holdingsText(holdings)} ${amounts.join(" ")}`;
}

/** The records that store positions. A bare key closes its position. */
export function positionRecords(texts: readonly string[]): IndexRecord[] {
  return inParts(texts).map((part) => ({ type: "positions", positions: part }));
}

/** The records that mark positions as changed. */
export function changeRecords(at: number, changed: readonly string[], read?: true): IndexRecord[] {
  return inParts(changed).map((part) => ({ type: "changed", block: at, keys: part, read }));
}

function inParts(items: readonly string[]): string[][] {
  const length = Math.ceil(items.length / ITEMS_PER_RECORD);
  return Array.from({ length }, (_, part) => items.slice(part * ITEMS_PER_RECORD, (part + 1) * ITEMS_PER_RECORD));
}
