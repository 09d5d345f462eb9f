import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../../base/errors";
import { readText } from "../../base/files";
import { parseJson } from "../../base/json";
import { echo, messageOf, redact } from "../../base/text";

const MAX_BYTES = 2 ** 20;

/** Constructor arguments as the user gave them: in order, or by name. */
export type GivenArguments = unknown[] | Record<string, unknown>;

/** The words after the contract's name, or else what `--args` holds or names. */
export async function readArguments(inline: string[], option?: string): Promise<GivenArguments> {
  if (option === undefined) return inline;
  const refuse = (problem: string, remedy: string): AtlasError => new AtlasError("INVALID_ARGUMENT", problem, remedy);
  if (inline.length > 0) throw refuse("There are constructor arguments both inline and in --args.", "Give them once.");

  const remedy = 'Give --args a JSON array such as ["0x…", "5"], or a .json file, or a .js file that exports an array.';
  const isJson = /^\s*[[{]/.test(option);
  // A value that names no file may be anything, a key included.
  if (!isJson && !existsSync(option)) throw refuse("--args is neither JSON nor the path of a file.", remedy);

  let given: unknown;
  try {
    given = isJson ? parseJson(option) : await load(path.resolve(option));
  } catch (error) {
    throw refuse(`Cannot read ${isJson ? "--args" : echo(option, 300)}: ${redact(messageOf(error))}.`, remedy);
  }
  if (typeof given === "object" && given !== null) return given as GivenArguments;
  throw refuse("--args holds neither an array nor an object.", remedy);
}

async function load(file: string): Promise<unknown> {
  const text = readText(file, MAX_BYTES);
  if (!/\.[cm]?[jt]s$/i.test(file)) return parseJson(text);
  if (readFileSync(file).includes(0)) throw new Error("Node.js cannot run UTF-16; save it as UTF-8");
  const { default: exported } = (await import(file)) as { default?: unknown };
  return exported;
}
