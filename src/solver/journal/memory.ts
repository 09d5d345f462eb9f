import type { Json } from "../venue";
import { Book } from "./book";
import type { Journal, JournalRecord, OpenRecord } from "./types";

/** The journal of a dry run, which must not move a cursor or mark an intent for the real run that follows. */
export class MemoryJournal implements Journal {
  private readonly book: Book;

  constructor(keepMs?: number) {
    this.book = new Book(keepMs);
  }

  open(): Promise<OpenRecord[]> {
    return Promise.resolve(this.book.unfinished());
  }

  has(venue: string, id: string): boolean {
    return this.book.has(venue, id);
  }

  state(venue: string): Json | undefined {
    return this.book.state(venue);
  }

  write(record: JournalRecord): Promise<void> {
    this.book.apply(structuredClone(record));
    if (this.book.bloated) this.book.compact();
    return Promise.resolve();
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}
