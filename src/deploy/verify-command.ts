import path from "node:path";
import { shortName, writeAtomically } from "./record/file";
import type { RecordEntry } from "./record/schema";

/** Means the same, unquoted, to every shell, and cannot be taken for an option. */
const PLAIN = /^\w[\w./:+-]*$/;

/** How one Hardhat's `verify` task is called. */
export interface VerifyDialect {
  /** The option that names a file of constructor arguments. */
  argumentsOption: string;
  /** The build profile, if the user chose one. */
  profile?: string;
  /** The profile to build with first, where `verify` takes whatever artifacts the last build has left. */
  build?: string;
}

/** The `hardhat verify` command for an entry. Arguments that a shell could misread go in a file beside the record. */
export function verifyCommand(
  network: string,
  recordFile: string,
  id: string,
  entry: RecordEntry,
  { argumentsOption, profile, build }: VerifyDialect,
): string {
  const words = ["npx", "hardhat", "verify", "--network", quoted(network), "--contract", quoted(entry.contract)];
  if (build !== undefined) words.unshift("npx hardhat build --no-tests --build-profile", quoted(build), "&&");
  if (profile !== undefined) words.push("--build-profile", quoted(profile));
  // hardhat verify reads every word as a string, and the string "false" counts as true.
  const inline = entry.arguments.filter((value) => typeof value === "string").filter((value) => PLAIN.test(value));
  if (inline.length === entry.arguments.length) return [...words, entry.address, ...inline].join(" ");

  const file = recordFile.replace(/json$/, () => `${id}.args.cjs`);
  writeAtomically(file, `module.exports = ${JSON.stringify(entry.arguments, null, 2)};\n`);
  return [...words, argumentsOption, quoted(shortName(file).split(path.sep).join("/")), entry.address].join(" ");
}

function quoted(word: string): string {
  return PLAIN.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}
