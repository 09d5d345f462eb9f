import { AtlasError } from "../../base/errors";
import { RecordFile } from "../../service/record-file";
import type { Json } from "../venue";
import { JOURNAL_FORMAT } from "./format";
import { JournalState } from "./state";
import type { Journal, JournalOptions, JournalRecord, OpenRecord } from "./types";

/** The built-in journal: a file of JSON lines. */
export class FileJournal implements Journal {
  private readonly contents: JournalState;
  private readonly file: RecordFile<JournalRecord>;

  constructor(options: JournalOptions) {
    this.contents = new JournalState(options.keepMs);
    this.file = new RecordFile(JOURNAL_FORMAT, options.path, this.contents);
  }

  get failure(): Error | undefined {
    return this.file.failure;
  }

  async open(): Promise<OpenRecord[]> {
    await this.file.open();
    return this.contents.unfinished();
  }

  has(venue: string, id: string): boolean {
    return this.contents.has(venue, id);
  }

  state(venue: string): Json | undefined {
    return this.contents.state(venue);
  }

  write(record: JournalRecord): Promise<void> {
    return this.file.write(record, () => {
      const summary = `The venue ${record.venue} gave the journal something other than JSON of at most 1 MiB.`;
      return new AtlasError("INVALID_ARGUMENT", summary, "Save only what recovery needs.");
    });
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
