// A replica that lacks the last blocks of a query answers with the logs that it has, and no error. So a block is first
// *read*, and is *settled* only when it has been read again some time later. A restart goes on from the settled block.
import { DEFAULT_LOG_RANGE, type LogFilter, logRange, tryLogs } from "./logs";
import type { Rpc } from "./ports";
import { getBlockNumber, waitForBlock } from "./reads";
import type { RawLog } from "./receipts";

const DEFAULT_SETTLE_MS = 15_000;
/** No replica in service trails by this many blocks, so older ones are read only once. */
const SETTLED_DEPTH = 1_000;
/** A short wait, since the caller reads again anyway. */
const BLOCK_WAIT_MS = 1_000;

/** Where to go on reading, and the last block read, whose hash changes if any block up to it does. It is plain JSON. */
export interface LogCursor {
  from: number;
  tip?: { number: number; hash: string };
}

/** What a `LogScanner` reads. */
export interface LogScannerOptions {
  /** A function is asked before each query. */
  filter: LogFilter | (() => LogFilter);
  cursor: LogCursor;
  /** Blocks, counting its own, before a log is given. Default: 1. */
  confirmations?: number;
  /** The most blocks in one query. It asks for fewer while the node refuses. Default: 2,000. */
  maxRange?: number;
  /** How far back it reads again after a reorg. Default: 1,000. */
  reorgBlocks?: number;
  /** A reorg goes back no further than this block. Default: 0. */
  minBlock?: number;
  /** How long a replica may lack a block. Default: 15,000, or 0 for a chain in this process. */
  settleMs?: number;
  onReorg?: (from: number) => void;
}

/**
 * Follows a chain's logs. It gives each once, but again after a reorg. A log that a stale query missed comes late.
 * @example for (;;) { handle(await scanner.read()); save(scanner.cursor); if (!scanner.behind) await sleep(pollMs); }
 */
export class LogScanner {
  /** Whether the last read left blocks that can be read at once. */
  behind = false;
  /** The first block that is not settled, and the first that has not been read. */
  #unsettled: number;
  #unread: number;
  #tip: LogCursor["tip"];
  /** When the blocks up to each `to` were first read, oldest first. */
  #firstReads: { to: number; at: number }[] = [];
  /** The block of each log that was given and is not settled. */
  readonly #given = new Map<string, number>();

  constructor(
    private readonly rpc: Rpc,
    private readonly options: LogScannerOptions,
  ) {
    this.#unsettled = this.#unread = options.cursor.from;
    this.#tip = options.cursor.tip;
  }

  /** What to save, so that a restart misses no log. */
  get cursor(): LogCursor {
    return { from: this.#unsettled, ...(this.#tip && { tip: this.#tip }) };
  }

  /** The last block that has been read at least once. */
  get readTo(): number {
    return this.#unread - 1;
  }

  /** The last block of which no log is still to come, short of a reorg. */
  get settledTo(): number {
    return this.#unsettled - 1;
  }

  /** Gives the logs from `block` on again, as after a change of the filter. Call it between reads. */
  rewind(block: number): void {
    this.#unsettled = Math.min(this.#unsettled, block);
    this.#unread = Math.min(this.#unread, block);
    this.#firstReads = this.#firstReads.filter(({ to }) => to < block);
    for (const [key, at] of this.#given) if (at >= block) this.#given.delete(key);
  }

  /** The logs of the next range, and any that an earlier query missed. If it throws, nothing has moved. */
  async read(): Promise<RawLog[]> {
    const { rpc } = this;
    const { confirmations = 1, maxRange = DEFAULT_LOG_RANGE } = this.options;
    this.behind = false;
    const confirmed = (await getBlockNumber(rpc)) - confirmations + 1;
    const now = rpc.clock.now();
    const range = logRange(rpc, maxRange);

    // Blocks that are due for their last read go first if one query cannot hold them and the new ones.
    const due = this.#dueAt(now);
    const newest = Math.min(confirmed, this.#unread + range - 1);
    const catchesUp = due >= this.#unsettled && newest - this.#unsettled >= range;
    const to = catchesUp ? Math.min(due, this.#unsettled + range - 1) : newest;
    const from = Math.max(this.#unsettled, to - range + 1);

    // The new tip comes first: a reorg before it shows in the old tip, and one after it in the next read.
    const last = to >= this.#unread ? await waitForBlock(rpc, to, BLOCK_WAIT_MS) : undefined;
    if (await this.#followReorg()) return [];
    if (to < from) return [];

    const { filter } = this.options;
    const logs = await tryLogs(rpc, typeof filter === "function" ? filter() : filter, from, to);
    this.behind = true;
    if (!logs) return [];
    const unseen = logs.filter((log) => !this.#given.has(keyOf(log)));
    for (const log of unseen) this.#given.set(keyOf(log), Number(log.blockNumber));
    if (last) {
      this.#unread = to + 1;
      this.#tip = { number: to, hash: last.hash };
      this.#firstReads.push({ to, at: now });
    }
    if (from === this.#unsettled) this.#settle(Math.min(to, Math.max(this.#dueAt(now), confirmed - SETTLED_DEPTH)));
    this.behind = this.#unread <= confirmed || (catchesUp && this.#unsettled <= due);
    return unseen;
  }

  /** The last block that was first read long enough ago. */
  #dueAt(now: number): number {
    const { settleMs = this.rpc.inProcess ? 0 : DEFAULT_SETTLE_MS } = this.options;
    return this.#firstReads.findLast(({ at }) => now - at >= settleMs)?.to ?? -1;
  }

  #settle(block: number): void {
    this.#unsettled = Math.max(this.#unsettled, block + 1);
    this.#firstReads = this.#firstReads.filter(({ to }) => to > block);
    for (const [key, at] of this.#given) if (at <= block) this.#given.delete(key);
  }

  async #followReorg(): Promise<boolean> {
    const tip = this.#tip;
    // A chain that has got shorter looks the same as a node that is behind, so both throw until the block is there.
    if (!tip || (await waitForBlock(this.rpc, tip.number, BLOCK_WAIT_MS)).hash === tip.hash) return false;
    const { reorgBlocks = 1_000, minBlock = 0, onReorg } = this.options;
    this.rewind(Math.max(tip.number - reorgBlocks + 1, minBlock));
    this.#tip = undefined;
    this.behind = true;
    onReorg?.(this.#unread);
    return true;
  }
}

function keyOf({ blockHash, transactionHash, logIndex }: RawLog): string {
  return `${blockHash}:${transactionHash}:${logIndex}`;
}
