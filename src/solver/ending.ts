import type { Outcome } from "./venue";

/** How the engine's work on an intent ended. */
export interface Ending {
  venue: string;
  id: string;
  /**
   * Besides a settlement's outcomes: `skipped` (the order was not sent), `dry-run` (it would have been sent) and
   * `interrupted` (it may have been sent, and stays open in the journal).
   */
  status: Outcome["status"] | "skipped" | "dry-run" | "interrupted";
  /** The rule that refused it, or a short fixed word. */
  cause?: string;
  detail?: string;
  hash?: string;
  /** The expected and the real profit, as valued by `prices`. Missing if an asset has no price. */
  quoted?: bigint;
  realized?: bigint;
  /** From the offer, or from the last retry, until the bid or transaction left. */
  latencyMs?: number;
  /** Set on a failure that cost nothing, and that does not count towards the breaker. */
  costless?: boolean;
  /** Set if the venue's `recover` found the outcome. */
  recovered?: boolean;
}

/** An ending without its venue and id. */
export type IntentResult = Omit<Ending, "venue" | "id">;
