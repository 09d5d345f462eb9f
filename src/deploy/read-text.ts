import { readFileSync, statSync } from "node:fs";

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. What it throws is a clause to put in a message. */
export function readText(file: string, maxBytes: number): string {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error("it is not a file");
  if (stats.size > maxBytes) throw new Error(`it is larger than ${maxBytes / 2 ** 20} MiB`);
  const bytes = readFileSync(file);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new Error("it is neither UTF-8 nor UTF-16");
  }
}

/** Parses JSON. The parser's own message is left out, since it quotes the text, which may hold a secret. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && text.slice(0, Number(position)).split("\n").length;
    throw new Error(`it is not valid JSON${line ? ` at line ${line}` : ""}`, { cause: error });
  }
}

// JSON starts with an ASCII character, so UTF-16 shows in the first two bytes even with no mark.
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}
