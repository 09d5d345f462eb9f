import { max } from "../../base/bigint";
import { withTimeout } from "../../base/timeout";
import type { Place, ReadBalance } from "./types";

const READ_TIMEOUT_MS = 10_000;
/** For this long after a settlement, a node behind a load balancer may still answer from before it. */
const LAG_MS = 60_000;

/** An amount that one intent needs. Those of a group overlap. */
export interface Claim {
  amount: bigint;
  group?: string;
}

/** One cached balance, and the claims on it. */
export class Balance {
  /** Reservations in the making, which keep it from being evicted. */
  users = 0;
  private reserved = 0n;
  private readonly groups = new Map<string, Set<Claim>>();
  private known?: { amount: bigint; at: number };
  /** Released and possibly spent, but in no balance that has been read yet. */
  private unseen = 0n;
  private floor?: { block: number; at: number };
  private releases = 0;
  private reading?: { releases: number; done: Promise<void> };

  constructor(
    readonly place: Place,
    public read: ReadBalance,
    private readonly onRead: (amount: bigint) => void,
  ) {}

  /** Whether funds were released as spent since the last read began. */
  get behind(): boolean {
    return this.unseen > 0n;
  }

  get idle(): boolean {
    return this.reserved === 0n && !this.behind && this.users === 0 && !this.reading;
  }

  /** What may be reserved, or nothing if the balance has not been read within `maxAgeMs`. */
  free(maxAgeMs: number): bigint | undefined {
    if (!this.known || performance.now() - this.known.at > maxAgeMs) return undefined;
    return this.known.amount - this.reserved - this.unseen;
  }

  /** What a claim would add to the reserved amount. */
  extra({ amount, group }: Claim): bigint {
    const others = [...(group === undefined ? [] : (this.groups.get(group) ?? []))];
    return max(0n, amount - max(0n, ...others.map((other) => other.amount)));
  }

  reserve(claim: Claim): void {
    this.reserved += this.extra(claim);
    if (claim.group !== undefined) this.groups.set(claim.group, (this.groups.get(claim.group) ?? new Set()).add(claim));
  }

  release(claim: Claim): void {
    if (claim.group !== undefined) {
      const claims = this.groups.get(claim.group)!;
      claims.delete(claim);
      if (claims.size === 0) this.groups.delete(claim.group);
    }
    this.reserved -= this.extra(claim);
  }

  spend(amount: bigint, block?: number): void {
    this.unseen += amount;
    this.releases++;
    if (block !== undefined) this.floor = { block: Math.max(block, this.floor?.block ?? 0), at: performance.now() };
  }

  /** Resolves after a read that began later than every release so far. Reads never overlap, so none overtakes another. */
  async refresh(): Promise<void> {
    const { releases } = this;
    while (this.reading && this.reading.releases < releases) await this.reading.done.catch(() => {});
    this.reading ??= { releases: this.releases, done: this.load().finally(() => (this.reading = undefined)) };
    return this.reading.done;
  }

  private async load(): Promise<void> {
    // Only what was released before the read began is sure to be in its answer.
    const seen = this.unseen;
    if (seen === 0n && this.floor && performance.now() - this.floor.at > LAG_MS) this.floor = undefined;
    const amount = await withTimeout(this.read(this.place, this.floor?.block), { ms: READ_TIMEOUT_MS });
    if (typeof amount !== "bigint") throw new TypeError("A balance has to be a bigint");
    this.known = { amount, at: performance.now() };
    this.unseen -= seen;
    this.onRead(amount);
  }
}
