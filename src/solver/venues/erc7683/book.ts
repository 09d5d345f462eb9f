import type { Intent } from "../../intent";
import type { Erc7683Order } from "./order";

type OrderOrigin = Erc7683Order["origin"];

/** The orders of one origin chain that may yet be filled, and the recent ones that may not. */
export class OrderBook {
  readonly #open = new Map<string, { intent: Intent<Erc7683Order>; due: number }>();
  readonly #closed = new Map<string, OrderOrigin>();

  get size(): number {
    return this.#open.size;
  }

  /** The block that a restart has to read again from, or infinity. */
  get oldestBlock(): number {
    return [...this.#open.values()].reduce((min, { intent }) => Math.min(min, intent.payload.origin.block), Infinity);
  }

  /** Whether an order has been seen in this very block. In another, a reorg has moved it and may have changed it. */
  knows(id: string, { blockHash }: OrderOrigin): boolean {
    return (this.#open.get(id)?.intent.payload.origin ?? this.#closed.get(id))?.blockHash === blockHash;
  }

  add(intent: Intent<Erc7683Order>): void {
    this.#open.set(intent.id, { intent, due: 0 });
  }

  /** Offers an order no more. With a `place`, a version of it in another block stays. */
  close(id: string, place = this.#open.get(id)?.intent.payload.origin): void {
    if (!place) return;
    if (this.knows(id, place)) this.#open.delete(id);
    this.#closed.set(id, place);
  }

  /** Closes the order that has waited longest, and gives its id. */
  evict(): string {
    const [id] = this.#open.keys();
    this.close(id);
    return id;
  }

  /** The orders to offer. One past its deadline comes a last time, so that it ends as expired. */
  takeDue(recheckMs: number): Intent<Erc7683Order>[] {
    const now = Date.now();
    const due = [...this.#open.values()].filter((entry) => entry.due <= now);
    for (const entry of due) {
      entry.due = now + recheckMs;
      if (entry.intent.deadline <= now) this.close(entry.intent.id);
    }
    return due.map(({ intent }) => intent);
  }

  /** Forgets closed orders that will not be read again. */
  forgetBefore(block: number): void {
    for (const [id, place] of this.#closed) if (place.block < block) this.#closed.delete(id);
  }
}
