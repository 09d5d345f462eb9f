import path from "node:path";
import { shortName, writeAtomically } from "./record/file";
import type { Entry } from "./record/schema";

/** Means the same, unquoted, to every shell, and cannot be taken for an option. */
const PLAIN = /^\w[\w./:+-]*$/;

/**
 * The `hardhat verify` command for an entry. Arguments that a shell could misread go in a file beside the record.
 * @param fileOption What this Hardhat calls the option that names such a file.
 */
export function verifyCommand(
  network: string,
  recordFile: string,
  id: string,
  entry: Entry,
  fileOption: string,
): string {
  const words = ["npx", "hardhat", "verify", "--network", quoted(network), "--contract", quoted(entry.contract)];
  // hardhat verify reads every word as a string, and the string "false" counts as true.
  const inline = entry.arguments.filter((value) => typeof value === "string").filter((value) => PLAIN.test(value));
  if (inline.length === entry.arguments.length) return [...words, entry.address, ...inline].join(" ");

  const file = recordFile.replace(/json$/, () => `${id}.args.cjs`);
  writeAtomically(file, `module.exports = ${JSON.stringify(entry.arguments, null, 2)};\n`);
  return [...words, fileOption, quoted(shortName(file).split(path.sep).join("/")), entry.address].join(" ");
}

function quoted(word: string): string {
  return PLAIN.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
