/** When a venue's breaker opens, and for how long. */
export interface BreakerOptions {
  /** Failures in a row, of the feed, of simulations or of settlements. Default 5. */
  failures?: number;
  /** How long it stays open before one intent may try. Default 30,000. */
  cooldownMs?: number;
}

export type BreakerState = "closed" | "open" | "half-open";

/** Each has a count of its own, so that a healthy feed cannot hide settlements that keep reverting. */
export type FailureSource = "feed" | "simulate" | "settle";

/** A circuit breaker. */
export class Breaker {
  private streaks: Record<FailureSource, number> = { feed: 0, simulate: 0, settle: 0 };
  private openUntil = 0;
  private probing = false;

  constructor(
    private readonly options: BreakerOptions,
    private readonly onChange: (state: BreakerState) => void,
  ) {}

  get state(): BreakerState {
    if (Math.max(...Object.values(this.streaks)) < this.limit) return "closed";
    return Date.now() < this.openUntil ? "open" : "half-open";
  }

  /** Lets an intent in, and returns what to call when it is done. While half open, it lets in one at a time. */
  admit(): (() => void) | undefined {
    const { state } = this;
    if (state === "closed") return () => {};
    if (state === "open" || this.probing) return undefined;
    this.probing = true;
    return () => void (this.probing = false);
  }

  failure(source: FailureSource): void {
    this.change(() => {
      if (++this.streaks[source] >= this.limit) this.openUntil = Date.now() + (this.options.cooldownMs ?? 30_000);
    });
  }

  success(source: FailureSource): void {
    const { state } = this;
    // Work that began before the breaker opened is no proof that the cause has passed.
    if (state === "open" && source !== "feed") return;
    this.change(() => {
      if (state === "half-open" && source === "settle") this.streaks = { feed: 0, simulate: 0, settle: 0 };
      else this.streaks[source] = 0;
    });
  }

  private get limit(): number {
    return this.options.failures ?? 5;
  }

  private change(update: () => void): void {
    const before = this.state;
    update();
    if (this.state !== before) this.onChange(this.state);
  }
}
