import type { Fees } from "./fees";
import { Turns } from "./turns";

/** How long our own receipt outranks a node's count. Behind one URL there are often several nodes, a moment apart. */
const LAG_MS = 15_000;

/** The nonces of one account. A node's count is not enough, because it knows nothing of private transactions. */
export class Nonces {
  /** Held from choosing a nonce to the first broadcast, so that a nonce that goes unused has none after it. */
  readonly turns = new Turns();
  readonly #held = new Set<number>();
  readonly #abandoned = new Map<number, Fees>();
  #used = { below: 0, until: 0 };

  /** Holds the lowest free nonce. `outbid` has the fees of an abandoned transaction that may still wait on it. */
  take(counts: { mined: number; pending: number }): { nonce: number; outbid?: Fees } {
    const mined = Math.max(counts.mined, Date.now() < this.#used.until ? this.#used.below : 0);
    for (const nonce of this.#abandoned.keys()) if (nonce < mined) this.#abandoned.delete(nonce);
    let nonce = Math.max(mined, counts.pending);
    while (this.#held.has(nonce)) nonce++;
    nonce = Math.min(nonce, ...[...this.#abandoned.keys()].filter((free) => !this.#held.has(free)));
    this.#held.add(nonce);
    return { nonce, outbid: this.#abandoned.get(nonce) };
  }

  /** Holds the nonce of an earlier run, unless a transaction of this run has it. */
  claim(nonce: number): boolean {
    return !this.#held.has(nonce) && Boolean(this.#held.add(nonce));
  }

  /** Whether a transaction waits behind this nonce. */
  blocksOthers(nonce: number): boolean {
    return [...this.#held].some((other) => other > nonce);
  }

  /** Gives a nonce back, with the fees of a transaction that may still be in a pool. */
  release(nonce: number, abandoned?: Fees): void {
    this.#held.delete(nonce);
    if (abandoned) this.#abandoned.set(nonce, abandoned);
  }

  /** Notes that the chain has used a nonce. */
  spend(nonce: number): void {
    this.#held.delete(nonce);
    const known = Date.now() < this.#used.until ? this.#used.below : 0;
    if (nonce >= known) this.#used = { below: nonce + 1, until: Date.now() + LAG_MS };
  }
}
