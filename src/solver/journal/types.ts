import type { Holding } from "../intent";
import type { Json, Outcome } from "../venue";

interface IntentRecord {
  venue: string;
  id: string;
}

/** A checkpoint: something may have been sent, and its outcome is not known. */
export interface OpenRecord extends IntentRecord {
  type: "open";
  deadline: number;
  reserves: Holding[];
  quoted?: bigint;
  state: Json;
}

/** One fact in a journal. A later one replaces an earlier one about the same intent, or the same venue's state. */
export type JournalRecord =
  | OpenRecord
  | (IntentRecord & { type: "done"; deadline: number; status?: Outcome["status"]; hash?: string })
  | (IntentRecord & { type: "unsent" })
  | { type: "state"; venue: string; state: Json };

/** What keeps the engine from settling an intent twice. */
export interface Journal {
  /** Takes the journal for this process alone, and returns the intents that are still open. */
  open(): Promise<OpenRecord[]>;
  /** Whether an intent is open or done. It has to reflect a `write` from the moment of that call. */
  has(venue: string, id: string): boolean;
  /** What a venue last saved. */
  state(venue: string): Json | undefined;
  /** Resolves once the record would survive a crash. */
  write(record: JournalRecord): Promise<void>;
  close(): Promise<void>;
  /** Set once it can record nothing more. */
  readonly failure?: Error;
}

/** Settings of the built-in journal. */
export interface JournalOptions {
  path: string;
  /** How long after its deadline a settled intent is remembered. Default 600,000. */
  keepMs?: number;
}
