import type { Json } from "../venue";
import { JournalState } from "./state";
import type { Journal, JournalRecord, OpenRecord } from "./types";

/** The journal of a dry run, which must not move a cursor or mark an intent for the real run that follows. */
export class MemoryJournal implements Journal {
  private readonly contents: JournalState;

  constructor(keepMs?: number) {
    this.contents = new JournalState(keepMs);
  }

  open(): Promise<OpenRecord[]> {
    return Promise.resolve(this.contents.unfinished());
  }

  has(venue: string, id: string): boolean {
    return this.contents.has(venue, id);
  }

  state(venue: string): Json | undefined {
    return this.contents.state(venue);
  }

  write(record: JournalRecord): Promise<void> {
    this.contents.apply(structuredClone(record));
    if (this.contents.bloated) this.contents.compact();
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
