// The only file of base/ that needs Node.js.
import { readFileSync, statSync } from "node:fs";

const DEFAULT_MAX_BYTES = 2 ** 24;

/**
 * Reads a user's file in UTF-8 or UTF-16, with or without a byte-order mark, and gives it with LF line ends.
 * What it throws is a clause to put in a message, or the system's error with its `code`.
 */
export function readText(file: string, maxBytes: number = DEFAULT_MAX_BYTES): string {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error("it is not a file");
  if (stats.size > maxBytes) throw new Error(`it is larger than ${maxBytes / 2 ** 20} MiB`);
  const bytes = readFileSync(file);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replaceAll("\r\n", "\n");
  } catch {
    throw new Error("it is neither UTF-8 nor UTF-16");
  }
}

/** A text file's encoding. JSON and source code start with an ASCII character, so UTF-16 shows even with no mark. */
export function encodingOf([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}
