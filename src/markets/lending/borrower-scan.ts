// Logs only say which positions to read again. So a log that comes twice or late does no harm, and a reorg is undone by
// reading again whoever changed after the last block that both chains have.
import { formatCount } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { isRpcError } from "../../chain/errors";
import { LogScanner } from "../../chain/log-scanner";
import type { LogFilter } from "../../chain/logs";
import type { Rpc } from "../../chain/ports";
import { getBlock, getBlockNumber, getCode } from "../../chain/reads";
import type { RawLog } from "../../chain/receipts";
import type { LendingAdapter } from "./adapter";
import { changeRecords, type Checkpoint, type IndexRecord, type IndexState, REORG_HORIZON } from "./index-state";
import type { LendingMarketOptions } from "./types";

const MAX_RANGE = 10_000;
/** While no position changes, the cursor is stored this often. */
const SAVE_MS = 10_000;
/** A chain that lacks our last block this many times in a row has got shorter, and is not merely a replica behind. */
const MAX_MISSES = 3;

/** What a scan works with. */
export interface ScanDeps extends Pick<LendingMarketOptions, "address" | "fromBlock" | "onProgress"> {
  rpc: Rpc;
  adapter: LendingAdapter;
  state: IndexState;
  /** Every log that matters. */
  filter(): LogFilter;
  /** Applies records to `state` at once, and resolves when they are stored. */
  write(records: IndexRecord[]): Promise<void>;
}

/** Follows a market's logs, and marks the positions that they name. */
export class BorrowerScan {
  #scanner?: LogScanner;
  /** The chain's latest block when the scan began. */
  #head = 0;
  #hasForked = false;
  #misses = 0;
  #savedAt = -Infinity;

  constructor(private readonly deps: ScanDeps) {}

  /** The last block whose logs have been read. */
  get readTo(): number {
    return this.#scanner?.readTo ?? -1;
  }

  /** That block, with the hash that it had then. */
  get tip(): Checkpoint | undefined {
    return this.#scanner?.cursor.tip;
  }

  /** Reads the logs from `block` on again. */
  rewind(block: number): void {
    this.#scanner?.rewind(block);
  }

  /** Reads every log up to the chain's latest block. */
  async catchUp(signal?: AbortSignal): Promise<void> {
    const { state, onProgress } = this.deps;
    if (!this.#scanner) await this.#begin();
    do {
      signal?.throwIfAborted();
      if (this.#hasForked) await this.#rollBack();
      const logs = await this.#read();
      if (this.#hasForked) continue;
      await this.#mark(logs);
      if (this.readTo > this.#head) continue;
      const first = state.firstBlock! - 1;
      onProgress?.({ stage: "logs", done: this.readTo - first, total: this.#head - first });
      if (this.readTo === this.#head) this.#head = -1;
    } while (this.#hasForked || this.#scanner!.behind);
  }

  /** Stores how far the scan has got. */
  async save(records: IndexRecord[] = []): Promise<void> {
    const { from = 0, tip } = this.#scanner?.cursor ?? {};
    this.#savedAt = this.deps.rpc.clock.now();
    await this.deps.write(tip && !this.#hasForked ? [...records, { type: "cursor", from, tip }] : records);
  }

  async #begin(): Promise<void> {
    const { rpc, state, fromBlock = Infinity } = this.deps;
    this.#head = await getBlockNumber(rpc);
    if (state.firstBlock === undefined || fromBlock < state.firstBlock) await this.#startOver();
    // A stored block that the chain lacks is no replica's lag: the bot has been down for longer than that.
    this.#hasForked = (state.cursor.tip?.number ?? 0) > this.#head;
    this.#openScanner();
  }

  #openScanner(): void {
    const { rpc, state, adapter } = this.deps;
    // Far from the head, and before any position has been read, nothing matters but who has borrowed.
    const isHistory = (): boolean => state.index.size === 0 && this.readTo + MAX_RANGE < this.#head - REORG_HORIZON;
    this.#scanner = new LogScanner(rpc, {
      filter: () => (isHistory() ? adapter.borrowFilter : this.deps.filter()),
      cursor: state.cursor,
      maxRange: MAX_RANGE,
      onReorg: () => (this.#hasForked = true),
    });
  }

  async #read(): Promise<RawLog[]> {
    try {
      const logs = await this.#scanner!.read();
      this.#misses = 0;
      return logs;
    } catch (error) {
      const { rpc } = this.deps;
      const isShorter = isRpcError(error, "unknown-block") && (await getBlockNumber(rpc)) < (this.tip?.number ?? 0);
      if (!isShorter || (!rpc.inProcess && ++this.#misses < MAX_MISSES)) throw error;
      this.#hasForked = true;
      return [];
    }
  }

  async #mark(logs: readonly RawLog[]): Promise<void> {
    const { rpc, state, adapter } = this.deps;
    const changed = new Set<string>();
    for (const log of logs) {
      const isBorrow = log.topics[0] === adapter.borrowFilter.topics[0];
      for (const key of adapter.keysIn(log)) {
        if (isBorrow || state.unread.has(key) || state.index.get(key)) changed.add(key);
      }
    }
    if (changed.size === 0 && rpc.clock.now() - this.#savedAt < SAVE_MS) return;
    await this.save(changeRecords(this.readTo, [...changed]));
  }

  async #rollBack(): Promise<void> {
    const { rpc, state } = this.deps;
    const shared = await this.#lastSharedBlock();
    if (shared) {
      const undone = [...state.changedAt].flatMap(([key, at]) => (at > shared.number ? [key] : []));
      const from = Math.min(state.cursor.from, shared.number + 1);
      await this.deps.write([...changeRecords(shared.number, undone), { type: "cursor", from, tip: shared }]);
    } else {
      this.#head = await getBlockNumber(rpc);
      const oldest = state.checkpoints.at(0)?.number ?? 0;
      // A node that is still syncing must not cost an index that took hours to build.
      if (this.#head < oldest && oldest - state.firstBlock! > REORG_HORIZON) throw farBehind(this.#head, oldest);
      await this.#startOver();
    }
    this.#hasForked = false;
    this.#misses = 0;
    this.#openScanner();
  }

  async #lastSharedBlock(): Promise<Checkpoint | undefined> {
    const { rpc, state } = this.deps;
    for (const checkpoint of state.checkpoints.toReversed()) {
      if ((await getBlock(rpc, checkpoint.number))?.hash === checkpoint.hash) return checkpoint;
    }
    return undefined;
  }

  async #startOver(): Promise<void> {
    const { rpc, address, fromBlock } = this.deps;
    if (fromBlock !== undefined && fromBlock > this.#head) {
      const summary = `fromBlock is past the chain's latest block, ${formatCount(this.#head)}.`;
      throw new AtlasError("INVALID_CONFIG", summary, "Give the block in which the market was deployed on this chain.");
    }
    await this.deps.write([{ type: "start", block: fromBlock ?? (await findDeployment(rpc, address, this.#head)) }]);
  }
}

/** The first block in which an address has code. */
async function findDeployment(rpc: Rpc, address: string, head: number): Promise<number> {
  let [low, high] = [0, head];
  try {
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if ((await getCode(rpc, address, middle)) === "0x") low = middle + 1;
      else high = middle;
    }
    return low;
  } catch (cause) {
    if (!isRpcError(cause, "pruned", "refused")) throw cause;
    const summary = `The node has no old state, so it cannot tell when the lending market ${address} was deployed.`;
    throw new AtlasError("INVALID_CONFIG", summary, "Give that block as fromBlock.", { cause });
  }
}

function farBehind(head: number, oldest: number): AtlasError {
  return new AtlasError(
    "NODE_LAGGING",
    `The node is at block ${formatCount(head)}, and the index of borrowers is past block ${formatCount(oldest)}.`,
    "Wait for the node to catch up. If the chain was started anew, delete the stored index.",
  );
}
