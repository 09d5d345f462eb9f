import type { Json } from "../venue";
import type { JournalRecord, OpenRecord } from "./types";

/** Fewer records than this are not worth a compaction. */
const SLACK = 1_000;

interface VenueState {
  open: Map<string, OpenRecord>;
  /** Only deadlines, since there may be very many. */
  done: Map<string, number>;
  state?: Json;
}

/** What a run of records adds up to. */
export class JournalState {
  private readonly venues = new Map<string, VenueState>();
  private applied = 0;
  private kept = 0;

  constructor(private readonly keepMs = 600_000) {}

  /** Waiting until the records have doubled keeps the cost of compaction constant for each. */
  get bloated(): boolean {
    return this.applied > SLACK + this.kept;
  }

  has(venue: string, id: string): boolean {
    const venueState = this.venues.get(venue);
    return venueState !== undefined && (venueState.open.has(id) || venueState.done.has(id));
  }

  state(venue: string): Json | undefined {
    return structuredClone(this.venues.get(venue)?.state);
  }

  unfinished(): OpenRecord[] {
    return [...this.venues.values()].flatMap(({ open }) => [...open.values()]);
  }

  apply(record: JournalRecord): void {
    const venueState: VenueState = this.venues.get(record.venue) ?? { open: new Map(), done: new Map() };
    this.venues.set(record.venue, venueState);
    this.applied++;
    if (record.type === "state") return void (venueState.state = record.state);
    venueState.open.delete(record.id);
    venueState.done.delete(record.id);
    if (record.type === "open") venueState.open.set(record.id, record);
    if (record.type === "done") venueState.done.set(record.id, record.deadline);
  }

  /** Forgets settled intents that the engine would refuse as expired anyway, and returns the records of the rest. */
  compact(): JournalRecord[] {
    const horizon = Date.now() - this.keepMs;
    const records: JournalRecord[] = this.unfinished();
    for (const [venue, { done, state }] of this.venues) {
      if (state !== undefined) records.push({ type: "state", venue, state });
      for (const [id, deadline] of done) {
        if (deadline < horizon) done.delete(id);
        else records.push({ type: "done", venue, id, deadline });
      }
    }
    this.applied = 0;
    this.kept = records.length;
    return records;
  }
}
