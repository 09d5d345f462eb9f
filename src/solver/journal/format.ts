import { createHash } from "node:crypto";
import { z } from "zod";
import { AtlasError } from "../../base/errors";
import type { Json } from "../venue";
import type { JournalRecord } from "./types";

const FORMAT = "hardhat-atlas-journal";
const VERSION = 1;
const SUM = /,"sum":"([0-9a-f]{8})"\}/g;
const SUM_LENGTH = ',"sum":"00000000"}'.length;

/** The first line of a journal. */
export const HEADER = `${JSON.stringify({ format: FORMAT, version: VERSION })}\n`;

const integer = z
  .string()
  .regex(/^-?\d+$/)
  .transform(BigInt);
// It has been through JSON.parse, and is passed on as it is.
const state = z.custom<Json>((value) => value !== undefined);
const intent = { venue: z.string(), id: z.string() };
const holding = z.object({
  chainId: z.number(),
  token: z.string(),
  account: z.string(),
  pocket: z.string().optional(),
  amount: integer,
});
const headerShape = z.object({ format: z.literal(FORMAT), version: z.int().positive() });
const recordShape = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("open"),
    ...intent,
    deadline: z.number(),
    reserves: z.array(holding),
    quoted: integer.optional(),
    state,
  }),
  z.object({
    type: z.literal("done"),
    ...intent,
    deadline: z.number(),
    status: z.enum(["won", "lost", "failed"]).optional(),
    hash: z.string().optional(),
  }),
  z.object({ type: z.literal("unsent"), ...intent }),
  z.object({ type: z.literal("state"), venue: z.string(), state }),
]);

/** A record as one line of JSON, which ends in a checksum of what comes before it. */
export function encode(record: JournalRecord): string {
  const spelt = record.type === "open" && {
    quoted: record.quoted?.toString(),
    reserves: record.reserves.map(({ chainId, token, account, pocket, amount }) => {
      return { chainId, token, account, pocket, amount: amount.toString() };
    }),
  };
  const body = JSON.stringify({ ...record, ...spelt }).slice(0, -1);
  return `${body},"sum":"${checksum(body)}"}\n`;
}

/** The record on a line, or nothing if the line is not whole. */
export function decodeLine(text: string): JournalRecord | undefined {
  const line = text.trim();
  const body = line.slice(0, -SUM_LENGTH);
  return line === `${body},"sum":"${checksum(body)}"}` ? recordShape.safeParse(parse(line)).data : undefined;
}

/** The records in a file. A last line that a crash cut short is left out: nobody was told that it had been written. */
export function decode(bytes: Buffer, file: string): JournalRecord[] {
  if (bytes.length === 0) return [];
  const lines = textOf(bytes).split(/\r\n|\r|\n/);
  const first = lines.findIndex((line) => line.trim() !== "");
  checkHeader(lines[first] ?? "", file);
  return lines.flatMap((line, index) => {
    if (index <= first || line.trim() === "") return [];
    const last = index === lines.length - 1;
    const record = decodeLine(last ? line.split("\0")[0] : line);
    if (record) return [record];
    if (last && isTorn(line)) return [];
    throw new AtlasError(
      "RECORD_DAMAGED",
      `Line ${index + 1} of the journal ${file} is damaged. The file was left as it is.`,
      "Restore it from a copy, or check that line's intent on the chain and then delete the line.",
    );
  });
}

function checkHeader(line: string, file: string): void {
  const version = headerShape.safeParse(parse(line)).data?.version;
  if (version === undefined) {
    throw new AtlasError(
      "RECORD_DAMAGED",
      `${file} does not begin as a solver journal does. The file was left as it is.`,
      "Give the journal a path of its own, or restore it from a copy.",
    );
  }
  if (version > VERSION) {
    throw new AtlasError(
      "RECORD_TOO_NEW",
      `The journal ${file} has format version ${version}, and this hardhat-atlas reads version ${VERSION}.`,
      "Upgrade hardhat-atlas.",
    );
  }
}

// A crash leaves the start of a record, or zeros. It never leaves a whole record with something else behind it.
function isTorn(line: string): boolean {
  const [written] = line.split("\0");
  const start = '{"type":"';
  if (!start.startsWith(written.slice(0, start.length)) || parse(written) !== undefined) return false;
  return ![...written.matchAll(SUM)].some(({ index }) => decodeLine(written.slice(0, index + SUM_LENGTH)));
}

// An editor or a shell may have saved the file again, with a byte-order mark.
function textOf(bytes: Buffer): string {
  const mark = bytes.subarray(0, 2).toString("hex");
  return new TextDecoder(mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8").decode(bytes);
}

function checksum(body: string): string {
  return createHash("sha256").update(body).digest("hex").slice(0, 8);
}

function parse(line: string): unknown {
  if (!line.trimEnd().endsWith("}")) return undefined;
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
