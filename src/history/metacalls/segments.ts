// The index is a folder of segments. Each holds every metacall of a span of blocks, and is named FROM-TO-HASH.jsonl,
// with the start of the hash of its last block. A file is written whole and never changed, so reports need no lock.
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { z } from "zod";
import { AtlasError, isAtlasError } from "../../base/errors";
import { RecordFormat } from "../../service/record-format";
import type { BlockSpan, IndexedMetacall } from "./types";

const NAME = /^(\d+)-(\d+)-([\da-f]{16})\.jsonl$/;
const METACALLS_PER_LINE = 20;

/** A block and its hash. While the chain has it, all that was read up to it still holds. */
export interface Anchor {
  number: number;
  hash: string;
}

/** A segment, as its name tells of it. */
export interface Segment extends BlockSpan {
  file: string;
  hashStart: string;
}

/** What a segment holds. `anchors` are some of its blocks, the last one first. */
export interface SegmentContent {
  anchors: Anchor[];
  metacalls: IndexedMetacall[];
}

type Line = { type: "metacalls"; metacalls: IndexedMetacall[] } | { type: "end"; anchors: Anchor[]; count: number };

const FORMAT = new RecordFormat<Line>({
  name: "hardhat-atlas-metacall-index",
  version: 1,
  noun: "index",
  owner: "report",
  // The checksum vouches for the fields, and checking each would double the time of a report.
  schema: z.discriminatedUnion("type", [
    z.object({ type: z.literal("metacalls"), metacalls: z.custom<IndexedMetacall[]>(Array.isArray) }),
    z.object({
      type: z.literal("end"),
      anchors: z.array(z.object({ number: z.int(), hash: z.string() })).min(1),
      count: z.int(),
    }),
  ]),
  serialize: (line) => line,
  repair: "Delete it.",
});

/** The folder of the index of one Atlas. */
export class Segments {
  readonly #folder: string;

  /** Each format version has a folder of its own, so that two releases can share a cache. */
  constructor(folder: string) {
    this.#folder = path.join(folder, `v${FORMAT.spec.version}`);
  }

  /** By their first block. Reports that ran at once may have left some that overlap. */
  list(): Segment[] {
    const names = this.#writing(() => {
      mkdirSync(this.#folder, { recursive: true });
      return readdirSync(this.#folder);
    });
    const segments = names.flatMap((name): Segment[] => {
      const [, from, to, hashStart] = NAME.exec(name) ?? [];
      return from ? [{ file: path.join(this.#folder, name), from: Number(from), to: Number(to), hashStart }] : [];
    });
    return segments.sort((a, b) => a.from - b.from || b.to - a.to);
  }

  /** Undefined if the segment is gone or damaged. A damaged one is removed, since the chain has it all. */
  read(segment: Segment): SegmentContent | undefined {
    try {
      const lines = FORMAT.decode(readFileSync(segment.file), segment.file);
      const metacalls = lines.flatMap((line) => (line.type === "metacalls" ? line.metacalls : []));
      const end = lines.at(-1);
      if (end?.type === "end" && end.count === metacalls.length) return { anchors: end.anchors, metacalls };
    } catch (error) {
      if (!isAtlasError(error) && (error as NodeJS.ErrnoException).code !== "ENOENT") throw this.#unusable(error);
    }
    this.remove(segment);
    return undefined;
  }

  /** Stores the metacalls from a block up to the first anchor, in place of the segment that they `replace`. */
  write(from: number, { anchors, metacalls }: SegmentContent, replaces?: Segment): Segment {
    const lines = [FORMAT.header];
    for (let at = 0; at < metacalls.length; at += METACALLS_PER_LINE) {
      lines.push(FORMAT.encode({ type: "metacalls", metacalls: metacalls.slice(at, at + METACALLS_PER_LINE) }));
    }
    lines.push(FORMAT.encode({ type: "end", anchors, count: metacalls.length }));
    const [{ number: to, hash }] = anchors;
    const hashStart = hash.slice(2, 18);
    const file = path.join(this.#folder, `${from}-${to}-${hashStart}.jsonl`);
    const draft = path.join(this.#folder, `${randomUUID()}.tmp`);
    this.#writing(() => {
      try {
        mkdirSync(this.#folder, { recursive: true });
        writeFileSync(draft, lines.join(""));
        renameSync(draft, file);
      } finally {
        rmSync(draft, { force: true });
      }
    });
    if (replaces && replaces.file !== file) this.remove(replaces);
    return { file, from, to, hashStart };
  }

  remove({ file }: Segment): void {
    this.#writing(() => rmSync(file, { force: true }));
  }

  #writing<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw this.#unusable(error);
    }
  }

  #unusable(cause: unknown): AtlasError {
    const summary = `The report's index in ${this.#folder} cannot be used (${(cause as NodeJS.ErrnoException).code}).`;
    return new AtlasError("WRITE_FAILED", summary, "Check the disk's space and the folder's rights.", { cause });
  }
}
