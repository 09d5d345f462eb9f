import { existsSync } from "node:fs";
import { type FileHandle, mkdir, open, readFile, realpath, rename, stat } from "node:fs/promises";
import path from "node:path";
import { AtlasError, isAtlasError } from "../base/errors";
import { encodingOf } from "../base/files";
import { Mutex } from "../base/mutex";
import { lockFile } from "./lock";
import { MAX_LINE, type RecordFormat } from "./record-format";

const MAX_JOURNAL = 256 << 20;
/** A compaction writes this many records at a time, and lets other work through in between. */
const CHUNK = 250;

/** What a journal's records add up to, by which its file is kept short. */
export interface RecordState<Entry> {
  /** Whether a compaction is due. */
  readonly bloated: boolean;
  apply(entry: Entry): void;
  /** The fewest records that give the same state. */
  compact(): Entry[];
}

/**
 * A file of records that one process appends to. Records that arrive during one fsync share the next.
 * With a `state` it is a journal, which is read at the start and compacted. Without one it only grows, as books do.
 */
export class RecordFile<Entry extends { type: string }> {
  /** Set once it can record nothing more. */
  failure?: AtlasError;
  #file: string;
  #handle?: FileHandle;
  #unlock?: () => Promise<void>;
  #accepting = false;
  #batch?: { lines: string[]; flushed: Promise<void> };
  readonly #mutex = new Mutex();

  constructor(
    private readonly format: RecordFormat<Entry>,
    file: string,
    private readonly state?: RecordState<Entry>,
  ) {
    this.#file = path.resolve(file);
  }

  /** Takes the file for this process alone, and makes it if it is missing. */
  async open(): Promise<void> {
    const { noun, owner } = this.format.spec;
    try {
      await mkdir(path.dirname(this.#file), { recursive: true });
      if (!existsSync(this.#file)) await (await open(this.#file, "a", 0o600)).close();
      // Two names for one file need the same lock, and a compaction must not replace a link.
      this.#file = await realpath(this.#file);
      const found = await stat(this.#file);
      if (!found.isFile() || (this.state && found.size > MAX_JOURNAL)) {
        const summary = `${this.#file} is not a plain file${this.state ? " of at most 256 MiB" : ""}.`;
        throw new AtlasError("RECORD_DAMAGED", summary, `Give the ${noun} a path of its own.`);
      }
      this.#unlock = await lockFile(this.#file, { noun, owner });
      const entries = this.state ? this.format.decode(await readFile(this.#file), this.#file) : [];
      for (const entry of entries) this.state!.apply(entry);
      await this.#reopen();
      this.#accepting = true;
    } catch (error) {
      await this.close();
      throw isAtlasError(error) ? error : this.#unwritable(error);
    }
  }

  /**
   * Resolves once the record would survive a crash. The state has it from the moment of the call.
   * @param refusal The error for a record that is too long, or that the format would not read back.
   */
  async write(entry: Entry, refusal?: () => AtlasError): Promise<void> {
    const { noun, owner } = this.format.spec;
    if (!this.#accepting) throw new AtlasError("WRITE_FAILED", `The ${noun} is not open.`, `Start the ${owner} first.`);
    const line = this.format.encode(entry);
    // Reading it back gives a private copy, and keeps out anything that the next start would refuse.
    const stored = line.length <= MAX_LINE ? this.format.decodeLine(line) : undefined;
    if (!stored) throw refusal?.() ?? new TypeError(`The ${noun} cannot hold this ${entry.type} record.`);
    this.state?.apply(stored);
    if (!this.#batch) {
      const lines: string[] = [];
      this.#batch = { lines, flushed: this.#mutex.run(() => this.#flush(lines)) };
    }
    this.#batch.lines.push(line);
    return this.#batch.flushed;
  }

  /** Waits for what is being written, and gives the file up. */
  async close(): Promise<void> {
    this.#accepting = false;
    await this.#mutex.idle();
    const [handle, unlock] = [this.#handle, this.#unlock];
    this.#handle = this.#unlock = undefined;
    try {
      await handle?.close();
    } finally {
      await unlock?.();
    }
  }

  async #flush(lines: string[]): Promise<void> {
    this.#batch = undefined;
    // After a failed write the file may end in half a line, and more behind it would read as damage.
    if (this.failure) throw this.failure;
    try {
      if (this.state?.bloated) return await this.#reopen();
      // Books that were moved away, as by a log rotation, go on in a new file.
      if (!this.state && !existsSync(this.#file)) await this.#reopen();
      await this.#handle!.appendFile(lines.join(""));
      const [{ nlink }] = await Promise.all([this.#handle!.stat(), this.#handle!.datasync()]);
      if (nlink === 0) await this.#reopen();
    } catch (error) {
      throw (this.failure = this.#unwritable(error));
    }
  }

  #reopen(): Promise<void> {
    return this.state ? this.#compact(this.state.compact()) : this.#openAtEnd();
  }

  // The new file is complete and on the disk before it takes the old one's name.
  async #compact(entries: Entry[]): Promise<void> {
    const draft = `${this.#file}.tmp`;
    const handle = await open(draft, "w", 0o600);
    try {
      await handle.appendFile(this.format.header);
      for (let start = 0; start < entries.length; start += CHUNK) {
        const lines = entries.slice(start, start + CHUNK).map((entry) => this.format.encode(entry));
        await handle.appendFile(lines.join(""));
      }
      await handle.sync();
    } finally {
      await handle.close();
    }
    await this.#handle?.close();
    await rename(draft, this.#file);
    await syncFolder(path.dirname(this.#file));
    this.#handle = await open(this.#file, "a");
  }

  // Only the two ends are read, so that a start takes no longer as the file grows.
  async #openAtEnd(): Promise<void> {
    await this.#handle?.close();
    const handle = (this.#handle = await open(this.#file, "a+", 0o600));
    const { size } = await handle.stat();
    if (size === 0) return this.#compact([]);
    const read = async (start: number): Promise<Buffer> =>
      (await handle.read(Buffer.alloc(Math.min(size - start, MAX_LINE)), { position: start })).buffer;
    const head = await read(0);
    const encoding = encodingOf(head);
    this.format.checkHeader(
      new TextDecoder(encoding)
        .decode(head)
        .trimStart()
        .split(/[\r\n]/)[0],
      this.#file,
    );
    if (encoding !== "utf-8") {
      const summary = `${this.#file} has been saved as UTF-16, and records are added in UTF-8. It was left as it is.`;
      throw new AtlasError("RECORD_DAMAGED", summary, "Save it as UTF-8, or move it away to start a new file.");
    }

    const start = Math.max(size - MAX_LINE, 0);
    const tail = await read(start);
    const end = Math.max(tail.lastIndexOf("\n"), tail.lastIndexOf("\r")) + 1;
    if (end === tail.length) return;
    // A last line with no end is whole if an editor trimmed it, and torn if a crash did.
    const isWhole = end === 0 || this.format.decodeLine(tail.subarray(end).toString()) !== undefined;
    await (isWhole ? handle.appendFile("\n") : handle.truncate(start + end));
  }

  #unwritable(cause: unknown): AtlasError {
    const { noun, owner } = this.format.spec;
    return new AtlasError(
      "WRITE_FAILED",
      `The ${noun} ${this.#file} cannot be written (${(cause as NodeJS.ErrnoException).code ?? "unknown error"}).`,
      `Give it a writable file on a local disk with free space, and start the ${owner} again.`,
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
