import { formatUnits } from "../../base/amounts";
import { max, min } from "../../base/bigint";
import type { Clock } from "../../base/clock";
import { withTimeout } from "../../base/timeout";
import type { Reason } from "../../explain";

/** The window of the budget. */
export const HOUR_MS = 3_600_000;

const EVERYONE = "everyone";
const SHARE_SCALE = 1_000_000;

/**
 * Bounds the gas that is not refunded, over the last hour: in all, and for each payer. A metacall on its way counts
 * with the most that it can cost, so no number of them at once can pass either bound.
 */
export class GasBudget {
  readonly #share: bigint;
  readonly #spends = new Set<{ time: number; amount: bigint; payers: readonly string[] }>();
  readonly #spent = new Map<string, bigint>();
  readonly #held = new Map<string, bigint>();
  readonly #waiting = new Set<() => void>();

  constructor(
    readonly limit: bigint,
    share: number,
    private readonly clock: Clock,
  ) {
    this.#share = (limit * BigInt(Math.round(share * SHARE_SCALE))) / BigInt(SHARE_SCALE);
  }

  /** The wei that were spent in the last hour. */
  get used(): bigint {
    this.#expire();
    return this.#spent.get(EVERYONE) ?? 0n;
  }

  /** The most that a metacall for these payers may cost, once those on their way have been refunded. */
  left(payers: readonly string[]): bigint {
    return this.#room(payers, false);
  }

  /** Why a metacall that can cost `amount` does not fit. */
  refusal(amount: bigint): Reason {
    const isShare = this.limit - this.used - (this.#held.get(EVERYONE) ?? 0n) >= amount;
    const [code, bound, size] = isShare
      ? ["GasShareSpent", "this user's share of the gas budget", this.#share]
      : ["GasBudgetSpent", "the auctioneer's gas budget", this.limit];
    return {
      code,
      cause: `The metacall can cost ${formatUnits(amount)} in the native token, and ${bound}, ${formatUnits(size)} an hour, has less left.`,
      remedy: "Try later, lower userOperation.gas, or send the metacall yourself.",
    };
  }

  /** Adds to what is held for the payers, or with a negative `amount` gives it back. It checks nothing. */
  hold(payers: readonly string[], amount: bigint): void {
    add(this.#held, payers, amount);
    if (amount < 0n) for (const wake of this.#waiting) wake();
  }

  /** Holds `amount` if it fits now. */
  tryHold(payers: readonly string[], amount: bigint): boolean {
    if (amount > 0n && amount > this.#room(payers, true)) return false;
    this.hold(payers, amount);
    return true;
  }

  /** Holds `amount`, after waiting up to `ms` for other metacalls to end if only they are in its way. */
  async waitToHold(payers: readonly string[], amount: bigint, ms: number): Promise<boolean> {
    const until = this.clock.now() + ms;
    while (!this.tryHold(payers, amount)) {
      if (amount > this.left(payers) || this.clock.now() >= until) return false;
      let wake!: () => void;
      const freed = new Promise<void>((resolve) => this.#waiting.add((wake = resolve)));
      await withTimeout(freed, { ms: until - this.clock.now(), clock: this.clock }).catch(() => undefined);
      this.#waiting.delete(wake);
    }
    return true;
  }

  /** Counts gas that was not refunded. Spends come in the order of their times. */
  spend(payers: readonly string[], amount: bigint, time: number): void {
    if (amount <= 0n) return;
    this.#spends.add({ time, amount, payers });
    add(this.#spent, payers, amount);
  }

  #room(payers: readonly string[], countsHeld: boolean): bigint {
    this.#expire();
    const taken = (payer: string): bigint =>
      (this.#spent.get(payer) ?? 0n) + (countsHeld ? (this.#held.get(payer) ?? 0n) : 0n);
    return max(min(this.limit - taken(EVERYONE), ...payers.map((payer) => this.#share - taken(payer))), 0n);
  }

  #expire(): void {
    for (const spend of this.#spends) {
      if (spend.time > this.clock.now() - HOUR_MS) break;
      this.#spends.delete(spend);
      add(this.#spent, spend.payers, -spend.amount);
    }
  }
}

function add(totals: Map<string, bigint>, payers: readonly string[], amount: bigint): void {
  for (const payer of [EVERYONE, ...payers]) {
    const total = (totals.get(payer) ?? 0n) + amount;
    if (total === 0n) totals.delete(payer);
    else totals.set(payer, total);
  }
}
