import { LogScanner } from "../../../chain/log-scanner";
import type { Rpc } from "../../../chain/ports";
import { getTransaction, type RawTransaction } from "../../../chain/reads";
import type { RawLog } from "../../../chain/receipts";
import { word } from "../../../protocol/encoding";
import { TURN_TOPIC } from "../../../protocol/events";

/** A metacall in which a solver had a turn. */
export interface MinedMetacall {
  hash: string;
  block: number;
  blockHash: string;
  /** The `SolverTxResult` of each turn. */
  logs: RawLog[];
  /** Missing for as long as the node has the logs and not the transaction. */
  transaction?: RawTransaction;
}

/** The recent metacalls of some modules. It keeps them between bids, so that no block is searched again for each. */
export class MetacallIndex {
  readonly #modules = new Set<string>();
  readonly #metacalls = new Map<string, MinedMetacall>();
  #scanner?: LogScanner;
  /** The first block of which it holds the metacalls. */
  #from = 0;

  constructor(
    private readonly rpc: Rpc,
    private readonly atlas: string,
  ) {}

  get metacalls(): MinedMetacall[] {
    return [...this.#metacalls.values()];
  }

  /** The last block that has been searched, and the last of which no lagging replica can have hidden a metacall. */
  get progress(): Pick<LogScanner, "readTo" | "settledTo" | "behind"> {
    return this.#scanner ?? { readTo: -1, settledTo: -1, behind: true };
  }

  /** Searches the next blocks for metacalls of `modules`, and forgets those before block `from`. */
  async update(modules: readonly string[], from: number): Promise<void> {
    const logs = await this.#scannerFor(modules, from).read();
    for (const log of logs) {
      const { transactionHash: hash, blockHash } = log;
      const known = this.#metacalls.get(hash);
      if (known?.blockHash === blockHash) known.logs.push(log);
      else this.#metacalls.set(hash, { hash, block: Number(log.blockNumber), blockHash, logs: [log] });
    }
    this.#forget(({ block }) => block < from);
    const incomplete = this.metacalls.filter(({ transaction }) => !transaction);
    await Promise.all(incomplete.map(async (each) => (each.transaction = await getTransaction(this.rpc, each.hash))));
  }

  #scannerFor(modules: readonly string[], from: number): LogScanner {
    const coversModules = modules.every((module) => this.#modules.has(module));
    const coversBlocks = from >= this.#from && from <= this.progress.readTo + 1;
    this.#from = from;
    if (this.#scanner && coversModules && coversBlocks) return this.#scanner;

    for (const module of modules) this.#modules.add(module);
    this.#metacalls.clear();
    const topics = [TURN_TOPIC, null, null, [...this.#modules].map((module) => `0x${word(module)}`)];
    return (this.#scanner = new LogScanner(this.rpc, {
      filter: { address: this.atlas, topics },
      cursor: { from },
      minBlock: from,
      onReorg: (first) => this.#forget(({ block }) => block >= first),
    }));
  }

  #forget(isOld: (metacall: MinedMetacall) => boolean): void {
    for (const metacall of this.metacalls.filter(isOld)) this.#metacalls.delete(metacall.hash);
  }
}
