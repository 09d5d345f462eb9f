// Files of JSON lines: a header with the format's name and version, then one record a line, each with a checksum.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { z } from "zod";
import { AtlasError } from "../base/errors";
import { encodingOf } from "../base/files";
import { tryParseJson } from "../base/json";

const SUM = /,"sum":"([0-9a-f]{8})"\}/g;
const SUM_LENGTH = ',"sum":"00000000"}'.length;
const LINE_END = /\r\n|\r|\n/;

/** The longest line, in characters. */
export const MAX_LINE = 1 << 20;

/** A bigint as a record stores it. */
export const storedInteger = z
  .string()
  .regex(/^-?\d+$/)
  .transform(BigInt);

/** One kind of file. */
export interface FormatSpec<Entry> {
  /** The `format` of its header. */
  name: string;
  version: number;
  /** What messages call the file, such as "journal". */
  noun: string;
  /** What writes it, such as "solver". */
  owner: string;
  /** Reads a record from its JSON. */
  schema: z.ZodType<Entry>;
  /** A record as plain JSON. Default: itself, with its bigints in decimal. */
  serialize?: (entry: Entry) => object;
  /** What to do about a damaged line. */
  repair: string;
}

/** Writes and reads the lines of one kind of file. */
export class RecordFormat<Entry extends { type: string }> {
  /** The first line. */
  readonly header: string;

  constructor(readonly spec: FormatSpec<Entry>) {
    this.header = `${JSON.stringify({ format: spec.name, version: spec.version })}\n`;
  }

  /** A record as one line of JSON, which starts with its type and ends in a checksum of what comes before it. */
  encode(entry: Entry): string {
    const { serialize } = this.spec;
    const fields = Object.assign({ type: entry.type }, serialize?.(entry) ?? entry);
    const body = JSON.stringify(fields, serialize ? undefined : inDecimal).slice(0, -1);
    return `${body},"sum":"${checksum(body)}"}\n`;
  }

  /** The record on a line, or nothing if the line is not whole. */
  decodeLine(text: string): Entry | undefined {
    const line = text.trim();
    const body = line.slice(0, -SUM_LENGTH);
    return line === `${body},"sum":"${checksum(body)}"}` ? this.spec.schema.safeParse(parse(line)).data : undefined;
  }

  /** The records in a file. A last line that a crash cut short is left out: nobody was told that it had been written. */
  decode(bytes: Buffer, file: string): Entry[] {
    if (bytes.length === 0) return [];
    const lines = decoderFor(bytes).decode(bytes).split(LINE_END);
    const readLine = this.#lineReader(file);
    return lines.flatMap((line, index) => readLine(line, index === lines.length - 1) ?? []);
  }

  /** As `decode`, for a file of any size. It takes no lock, so the file may be growing. */
  async *read(file: string): AsyncGenerator<Entry> {
    const readLine = this.#lineReader(file);
    let decoder: ReturnType<typeof decoderFor> | undefined;
    let rest = "";
    for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
      decoder ??= decoderFor(chunk);
      // A CR at the end of a chunk may be half of a CRLF.
      const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r\n|\r(?!$)|\n/);
      rest = lines.at(-1)!.length > MAX_LINE ? "" : lines.pop()!;
      yield* lines.flatMap((line) => readLine(line, false) ?? []);
    }
    const last = decoder && readLine(rest, true);
    if (last) yield last;
  }

  /** Throws unless `line` is this format's header, of a version that can be read. */
  checkHeader(line: string, file: string): void {
    const { name, noun, owner, version: known } = this.spec;
    const shape = z.object({ format: z.literal(name), version: z.int().positive() });
    const version = shape.safeParse(parse(line)).data?.version;
    if (version === undefined) {
      throw new AtlasError(
        "RECORD_DAMAGED",
        `${file} does not begin as ${/^[aeiou]/.test(owner) ? "an" : "a"} ${owner} ${noun} does. The file was left as it is.`,
        `Give the ${noun} a path of its own, or restore it from a copy.`,
      );
    }
    if (version > known) {
      throw new AtlasError(
        "RECORD_TOO_NEW",
        `The ${noun} ${file} has format version ${version}, and this hardhat-atlas reads version ${known}.`,
        "Upgrade hardhat-atlas.",
      );
    }
  }

  #lineReader(file: string): (line: string, isLast: boolean) => Entry | undefined {
    let number = 0;
    let hasHeader = false;
    return (line, isLast) => {
      number++;
      if (line.trim() === "" && (hasHeader || !isLast)) return undefined;
      if (!hasHeader) {
        hasHeader = true;
        return void this.checkHeader(line, file);
      }
      const entry = this.decodeLine(isLast ? line.split("\0")[0] : line);
      if (entry || (isLast && this.#isTorn(line))) return entry;
      const summary = `Line ${number} of the ${this.spec.noun} ${file} is damaged. The file was left as it is.`;
      throw new AtlasError("RECORD_DAMAGED", summary, this.spec.repair);
    };
  }

  // A crash leaves the start of a record, or zeros. It never leaves a whole record with something else behind it.
  #isTorn(line: string): boolean {
    const [written] = line.split("\0");
    const start = '{"type":"';
    if (!start.startsWith(written.slice(0, start.length)) || parse(written) !== undefined) return false;
    return ![...written.matchAll(SUM)].some(({ index }) => this.decodeLine(written.slice(0, index + SUM_LENGTH)));
  }
}

// An editor or a shell may have saved the file again. Zeros at its start are a crash's, and no sign of UTF-16.
function decoderFor(bytes: Buffer): InstanceType<typeof TextDecoder> {
  return new TextDecoder(bytes[0] >= 0xfe ? encodingOf(bytes) : "utf-8");
}

/** For `JSON.stringify`: writes a bigint as a decimal string. */
export function inDecimal(_name: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}

function checksum(body: string): string {
  return createHash("sha256").update(body).digest("hex").slice(0, 8);
}

function parse(line: string): unknown {
  return line.trimEnd().endsWith("}") ? tryParseJson(line) : undefined;
}
