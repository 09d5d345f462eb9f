import type { Ending } from "../ending";
import type { Problems } from "../telemetry/problems";

const MAX_FAILURES = 5;
/** With no further intent, nothing shows that the cause still stands. */
const FORGET_MS = 300_000;

/** Tells health when a venue's intents keep failing. The breaker does not see it all: it ignores a strategy's errors. */
export class FailureStreak {
  #failures = 0;
  #timer?: NodeJS.Timeout;

  constructor(private readonly problems: Problems) {}

  record({ status, cause = "unknown", detail = "", costless }: Ending): void {
    if (status === "won" || status === "lost" || status === "dry-run") return this.#reset();
    // Anyone can send an order that makes no intent.
    if (status !== "failed" || costless || cause === "invalid-intent") return;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#reset(), FORGET_MS).unref();
    if (++this.#failures < MAX_FAILURES) return;
    this.problems.set("intents", `The last ${this.#failures} intents failed, the latest with ${cause}. ${detail}`);
  }

  #reset(): void {
    clearTimeout(this.#timer);
    this.#failures = 0;
    this.problems.set("intents");
  }
}
