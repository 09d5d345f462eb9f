import { appendFileSync, existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { encodingOf } from "../base/files";
import type { ProjectLayout } from "./layout";

type Encoding = ReturnType<typeof encodingOf>;

/** A line of remappings.txt, or a string in foundry.toml, that sends `@atlas/` or a part of it somewhere. */
const ATLAS_REMAPPING = /^(?![ \t]*#)(?:.*["'])?[ \t]*:?@atlas(?:\/(?:contracts\/?)?)?[ \t]*=/m;

/**
 * On Hardhat 3, adds the line for `@atlas/` to remappings.txt, because the hook through which the plugin supplies it
 * is deprecated. It only appends, in the file's encoding and line ends, and leaves a project's own `@atlas/` alone.
 * @returns Notes for the user. A file that cannot be written is a note too, since the hook still serves.
 */
export function addAtlasRemapping({ root, hardhat, otherBases }: ProjectLayout, dryRun = false): string[] {
  if (hardhat !== 3) return [];
  const folder = otherBases ?? "hardhat-atlas/contracts";
  const line = `@atlas/=${existsSync(path.join(root, folder)) ? "" : "node_modules/"}${folder}/`;
  const file = path.join(root, "remappings.txt");
  try {
    const { text, encoding } = read(file);
    // hardhat-foundry passes on foundry.toml's remappings, and a line in remappings.txt would override them.
    if ([text, read(path.join(root, "foundry.toml")).text].some((given) => ATLAS_REMAPPING.test(given))) return [];
    if (dryRun) return [`It would also add ${line} to remappings.txt.`];

    const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
    appendFileSync(file, encode(`${text === "" || text.endsWith("\n") ? "" : lineEnd}${line}${lineEnd}`, encoding));
    const advice = encoding === "utf-8" ? "" : " The file is UTF-16, which Hardhat cannot read: save it as UTF-8.";
    return [`Added ${line} to remappings.txt.${advice}`];
  } catch (error) {
    return [`Could not update remappings.txt (${(error as NodeJS.ErrnoException).code}). Add this line to it: ${line}`];
  }
}

function read(file: string): { text: string; encoding: Encoding } {
  const bytes = existsSync(file) ? readFileSync(file) : Buffer.alloc(0);
  const encoding = encodingOf(bytes);
  return { text: new TextDecoder(encoding).decode(bytes), encoding };
}

function encode(text: string, encoding: Encoding): Buffer {
  if (encoding === "utf-8") return Buffer.from(text);
  const bytes = Buffer.from(text, "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}
