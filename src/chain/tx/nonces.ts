import { Mutex, sharedBy } from "../../base/mutex";
import type { Fees, Rpc } from "../ports";
import { getBlock, getNonce } from "../reads";
import type { Receipt } from "../receipts";
import { originalOf } from "../rpc";

const RECENT_NONCES = 64;

/** An account's transactions that are mined, and those together with the ones in the node's pool. */
export interface NonceCounts {
  mined: number;
  pending: number;
  /** How many nonces this process had seen spent when the counts were read. */
  spent?: number;
}

/** The nonces of one account. A node's count is not enough, because it knows nothing of private transactions. */
export class NonceManager {
  /** Held from choosing a nonce to the first broadcast, so that a nonce that goes unused has none after it. */
  readonly mutex = new Mutex();
  readonly #held = new Set<number>();
  readonly #abandoned = new Map<number, Fees | undefined>();
  #spent = 0;
  /** The nonces that were spent last. */
  #recent: number[] = [];
  #lastMined?: { nonce: number; block: number; blockHash: string };

  /** Whether an abandoned transaction waits to be replaced. */
  get hasAbandoned(): boolean {
    return this.#abandoned.size > 0;
  }

  /** Reads the counts. Our own last receipt outranks a replica's, for as long as its block is pinned and stands. */
  async readCounts(rpc: Rpc, address: string): Promise<NonceCounts> {
    const spent = this.#spent;
    const [mined, pending] = await Promise.all([getNonce(rpc, address), getNonce(rpc, address, "pending")]);
    const last = this.#lastMined;
    if (!last || mined > last.nonce || last.block > (rpc.pinnedBlock ?? -1)) return { mined, pending, spent };
    const block = await getBlock(rpc, last.block);
    return { mined: block && block.hash !== last.blockHash ? mined : last.nonce + 1, pending, spent };
  }

  /** Holds the lowest free nonce. `outbid` has the fees of an abandoned transaction that may still wait on it. */
  take({ mined, pending, spent = this.#spent }: NonceCounts): { nonce: number; outbid?: Fees } {
    // A transaction that was mined since the counts were read is neither in them nor held.
    const since = spent < this.#spent ? this.#recent.slice(spent - this.#spent) : [];
    mined = Math.max(mined, ...since.map((nonce) => nonce + 1));
    for (const nonce of this.#abandoned.keys()) if (nonce < mined) this.#abandoned.delete(nonce);
    let nonce = Math.max(mined, pending);
    while (this.#held.has(nonce)) nonce++;
    nonce = Math.min(nonce, ...[...this.#abandoned.keys()].filter((free) => !this.#held.has(free)));
    this.#held.add(nonce);
    return { nonce, outbid: this.#abandoned.get(nonce) };
  }

  /** Holds a given nonce, unless another transaction of this process has it. */
  claim(nonce: number): boolean {
    return !this.#held.has(nonce) && Boolean(this.#held.add(nonce));
  }

  /** Whether a transaction waits behind this nonce. */
  blocksOthers(nonce: number): boolean {
    return [...this.#held].some((other) => other > nonce);
  }

  /** Gives a nonce back. The node's count decides whether it is used again. */
  release(nonce: number): void {
    this.#held.delete(nonce);
  }

  /** Gives a nonce back for the next transaction, which has to outbid `fees`. */
  abandon(nonce: number, fees?: Fees): void {
    this.#held.delete(nonce);
    this.#abandoned.set(nonce, fees);
  }

  /** Notes that the chain has used a nonce. */
  spend(nonce: number, { block, blockHash }: Receipt): void {
    this.#held.delete(nonce);
    this.#spent++;
    this.#recent = [...this.#recent.slice(-RECENT_NONCES), nonce];
    const last = this.#lastMined;
    const isOlder = last !== undefined && nonce < last.nonce && block <= last.block;
    if (!isOlder) this.#lastMined = { nonce, block, blockHash };
  }
}

const managers = sharedBy(() => new NonceManager());

/** The one manager that all senders of an account on a chain share. */
export function noncesOf(rpc: Rpc, address: string): NonceManager {
  return managers(originalOf(rpc), address);
}
