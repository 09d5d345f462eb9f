import type { Json } from "../venue";
import type { JournalRecord, OpenRecord } from "./types";

/** Fewer records than this are not worth a compaction. */
const SLACK = 1_000;

interface Page {
  open: Map<string, OpenRecord>;
  /** Only deadlines, since there may be very many. */
  done: Map<string, number>;
  state?: Json;
}

/** What a run of records adds up to. */
export class Book {
  private readonly pages = new Map<string, Page>();
  private applied = 0;
  private kept = 0;

  constructor(private readonly keepMs = 600_000) {}

  /** Waiting until the records have doubled keeps the cost of compaction constant for each. */
  get bloated(): boolean {
    return this.applied > SLACK + this.kept;
  }

  has(venue: string, id: string): boolean {
    const page = this.pages.get(venue);
    return page !== undefined && (page.open.has(id) || page.done.has(id));
  }

  state(venue: string): Json | undefined {
    return structuredClone(this.pages.get(venue)?.state);
  }

  unfinished(): OpenRecord[] {
    return [...this.pages.values()].flatMap(({ open }) => [...open.values()]);
  }

  apply(record: JournalRecord): void {
    const page: Page = this.pages.get(record.venue) ?? { open: new Map(), done: new Map() };
    this.pages.set(record.venue, page);
    this.applied++;
    if (record.type === "state") return void (page.state = record.state);
    page.open.delete(record.id);
    page.done.delete(record.id);
    if (record.type === "open") page.open.set(record.id, record);
    if (record.type === "done") page.done.set(record.id, record.deadline);
  }

  /** Forgets settled intents that the engine would refuse as expired anyway, and returns the records of the rest. */
  compact(): JournalRecord[] {
    const horizon = Date.now() - this.keepMs;
    const records: JournalRecord[] = this.unfinished();
    for (const [venue, { done, state }] of this.pages) {
      if (state !== undefined) records.push({ type: "state", venue, state });
      for (const [id, deadline] of done) {
        if (deadline < horizon) done.delete(id);
        else records.push({ type: "done", venue, id, deadline });
      }
    }
    [this.applied, this.kept] = [0, records.length];
    return records;
  }
}
