import { assetKey } from "../kit/amounts";
import type { Holding } from "../intent";
import { Balance, type Claim } from "./balance";
import type { Inventory, Place, ReadBalance, Reservation } from "./types";

/** Orders can name any token, and each cached balance costs a call at every refresh. */
const MAX_CACHED = 256;

export const DEFAULT_REFRESH_MS = 5_000;

type Needs = Map<Balance, Claim>;

/** The same text for a place, whatever the letter case of its addresses. */
export function placeKey(place: Place): string {
  return `${assetKey(place)} in ${place.account.toLowerCase()}${place.pocket ? ` (${place.pocket})` : ""}`;
}

/** What a ledger tells of its background reads. */
export interface LedgerObserver {
  read(place: Place, amount: bigint): void;
  failed(place: Place, error: unknown): void;
}

/** The built-in inventory. It reserves against cached balances, and asks the chain only when those fall short. */
export class InventoryLedger implements Inventory {
  private readonly balances = new Map<string, Balance>();
  private readonly watched = new Set<Balance>();
  private timer?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly refreshMs = DEFAULT_REFRESH_MS,
    private readonly observer?: LedgerObserver,
  ) {}

  async reserve(choices: Holding[][], read: ReadBalance): Promise<(Reservation & { choice: number }) | undefined> {
    const needs = choices.map((holdings) => this.needsOf(holdings, read));
    const involved = [...new Set(needs.flatMap((each) => [...each.keys()]))];
    involved.forEach((balance) => balance.users++);
    try {
      // An earlier choice is read if its balance is unknown, and passed over if it is known to be too low.
      const likely = needs.findIndex((each) => this.covers(each, true));
      if (likely >= 0 && this.covers(needs[likely])) return { ...this.take(needs[likely]), choice: likely };

      // While one balance is read, a release may put another in doubt.
      const asked = new Set<Balance>();
      for (let round = 0; round < 2; round++) {
        const doubtful = needs
          .flatMap((each) => [...each].filter((need) => !this.covers([need])))
          .flatMap(([balance]) => (asked.has(balance) && !balance.behind ? [] : balance));
        doubtful.forEach((balance) => asked.add(balance));
        const reads = await Promise.allSettled(doubtful.map((balance) => balance.refresh()));
        const choice = needs.findIndex((each) => this.covers(each));
        if (choice >= 0) return { ...this.take(needs[choice]), choice };
        const failure = reads.find((each) => each.status === "rejected");
        if (failure) throw failure.reason;
      }
      return undefined;
    } finally {
      involved.forEach((balance) => balance.users--);
      this.evict();
    }
  }

  hold(holdings: Holding[], read: ReadBalance): Reservation {
    return this.take(this.needsOf(holdings, read));
  }

  async watch(places: Place[], read: ReadBalance): Promise<void> {
    const balances = places.map((place) => this.balanceAt(place, read));
    balances.forEach((balance) => this.watched.add(balance));
    await Promise.all(balances.map((balance) => this.refreshQuietly(balance)));
  }

  close(): void {
    this.closed = true;
    clearInterval(this.timer);
  }

  // Nothing is awaited between `covers` and `take`, which is what makes a reservation atomic.
  private covers(needs: Iterable<[Balance, Claim]>, ifUnknown = false): boolean {
    return [...needs].every(([balance, claim]) => {
      const free = balance.free(Math.max(3 * this.refreshMs, 1_000));
      return free === undefined ? ifUnknown : free >= balance.extra(claim);
    });
  }

  private take(needs: Needs): Reservation {
    for (const [balance, claim] of needs) balance.reserve(claim);
    return {
      release: (spent) => {
        for (const [balance, claim] of needs) {
          balance.release(claim);
          if (!spent) continue;
          balance.spend(claim.amount, spent.mined?.chainId === balance.place.chainId ? spent.mined.block : undefined);
          void this.refreshQuietly(balance);
        }
        needs.clear();
      },
    };
  }

  private needsOf(holdings: Holding[], read: ReadBalance): Needs {
    const needs: Needs = new Map();
    for (const { amount, group, ...place } of holdings) {
      if (amount === 0n) continue;
      const balance = this.balanceAt(place, read);
      needs.set(balance, { amount: (needs.get(balance)?.amount ?? 0n) + amount, group });
    }
    return needs;
  }

  private balanceAt(place: Place, read: ReadBalance): Balance {
    const key = placeKey(place);
    const balance = this.balances.get(key) ?? new Balance(place, read, (amount) => this.observer?.read(place, amount));
    balance.read = read;
    // A map keeps the order of insertion, so the least recently used comes first.
    this.balances.delete(key);
    this.balances.set(key, balance);
    if (!this.closed) this.timer ??= setInterval(() => this.refreshAll(), this.refreshMs).unref();
    return balance;
  }

  private evict(): void {
    for (const [key, balance] of this.balances) {
      if (this.balances.size <= MAX_CACHED) return;
      if (balance.idle && !this.watched.has(balance)) this.balances.delete(key);
    }
  }

  private refreshAll(): void {
    for (const balance of this.balances.values()) void this.refreshQuietly(balance);
  }

  private async refreshQuietly(balance: Balance): Promise<void> {
    if (this.closed) return;
    await balance.refresh().catch((error: unknown) => this.closed || this.observer?.failed(balance.place, error));
  }
}
