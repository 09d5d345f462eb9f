import { existsSync } from "node:fs";
import { type FileHandle, mkdir, open, readFile, realpath, rename, stat } from "node:fs/promises";
import path from "node:path";
import { AtlasError, isAtlasError } from "../../base/errors";
import { Mutex } from "../../base/mutex";
import type { Json } from "../venue";
import { decode, decodeLine, encode, HEADER } from "./format";
import { lockJournal } from "./lock";
import { JournalState } from "./state";
import type { Journal, JournalOptions, JournalRecord, OpenRecord } from "./types";

const MAX_LINE = 1 << 20;
const MAX_FILE = 256 << 20;
/** A compaction writes this many records at a time, and lets intents through in between. */
const CHUNK = 250;

/** The built-in journal: a file of JSON lines. Records that arrive during one fsync share the next. */
export class FileJournal implements Journal {
  failure?: Error;
  private readonly contents: JournalState;
  private file: string;
  private handle?: FileHandle;
  private unlock?: () => Promise<void>;
  private accepting = false;
  private batch?: { lines: string[]; flushed: Promise<void> };
  private readonly mutex = new Mutex();

  constructor(options: JournalOptions) {
    this.file = path.resolve(options.path);
    this.contents = new JournalState(options.keepMs);
  }

  async open(): Promise<OpenRecord[]> {
    try {
      await mkdir(path.dirname(this.file), { recursive: true });
      if (!existsSync(this.file)) await (await open(this.file, "a", 0o600)).close();
      // Two names for one file need the same lock, and a compaction must not replace a link.
      this.file = await realpath(this.file);
      const found = await stat(this.file);
      if (!found.isFile() || found.size > MAX_FILE) {
        const remedy = "Give the journal a path of its own.";
        throw new AtlasError("RECORD_DAMAGED", `${this.file} is not a plain file of at most 256 MiB.`, remedy);
      }
      this.unlock = await lockJournal(this.file);
      for (const record of decode(await readFile(this.file), this.file)) this.contents.apply(record);
      await this.compact();
      this.accepting = true;
      return this.contents.unfinished();
    } catch (error) {
      await this.close();
      throw isAtlasError(error) ? error : this.unwritable(error);
    }
  }

  has(venue: string, id: string): boolean {
    return this.contents.has(venue, id);
  }

  state(venue: string): Json | undefined {
    return this.contents.state(venue);
  }

  async write(record: JournalRecord): Promise<void> {
    if (!this.accepting) throw new AtlasError("WRITE_FAILED", "The journal is not open.", "Start the engine first.");
    const line = encode(record);
    // Reading it back gives a private copy, and keeps out anything that the next start would refuse.
    const stored = line.length <= MAX_LINE ? decodeLine(line) : undefined;
    if (!stored) {
      const summary = `The venue ${record.venue} gave the journal something other than JSON of at most 1 MiB.`;
      throw new AtlasError("INVALID_ARGUMENT", summary, "Save only what recovery needs.");
    }
    this.contents.apply(stored);
    if (!this.batch) {
      const lines: string[] = [];
      this.batch = { lines, flushed: this.mutex.run(() => this.flush(lines)) };
    }
    this.batch.lines.push(line);
    return this.batch.flushed;
  }

  async close(): Promise<void> {
    this.accepting = false;
    await this.mutex.idle();
    const { handle, unlock } = this;
    this.handle = this.unlock = undefined;
    try {
      await handle?.close();
    } finally {
      await unlock?.();
    }
  }

  private async flush(lines: string[]): Promise<void> {
    this.batch = undefined;
    // After a failed write the file may end in half a line, and more behind it would read as damage.
    if (this.failure) throw this.failure;
    try {
      if (this.contents.bloated) return await this.compact();
      await this.handle!.appendFile(lines.join(""));
      const [{ nlink }] = await Promise.all([this.handle!.stat(), this.handle!.datasync()]);
      if (nlink === 0) await this.compact();
    } catch (error) {
      throw (this.failure = this.unwritable(error));
    }
  }

  // The new file is complete and on the disk before it takes the old one's name.
  private async compact(): Promise<void> {
    const records = this.contents.compact();
    const draft = `${this.file}.tmp`;
    const handle = await open(draft, "w", 0o600);
    try {
      await handle.appendFile(HEADER);
      for (let start = 0; start < records.length; start += CHUNK) {
        const chunk = records.slice(start, start + CHUNK);
        await handle.appendFile(chunk.map(encode).join(""));
      }
      await handle.sync();
    } finally {
      await handle.close();
    }
    await this.handle?.close();
    await rename(draft, this.file);
    await syncFolder(path.dirname(this.file));
    this.handle = await open(this.file, "a");
  }

  private unwritable(cause: unknown): AtlasError {
    return new AtlasError(
      "WRITE_FAILED",
      `The journal ${this.file} cannot be written (${(cause as NodeJS.ErrnoException).code ?? "unknown error"}).`,
      "Give it a writable file on a local disk with free space, and start the solver again.",
      { cause },
    );
  }
}

// A rename is durable only once its folder is. Windows cannot open a folder.
async function syncFolder(folder: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}
