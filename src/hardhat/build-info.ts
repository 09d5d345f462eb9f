import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { Compilation } from "../check/compilation";

type Build = Pick<Compilation, "input" | "output">;

// A build's file can take a second to parse and serves many contracts. Its name is a hash, so it never goes stale.
const builds = new Map<string, Build>();

/** The sources and syntax trees of one run of the compiler. A build whose files are gone or damaged has none. */
export async function readBuild(inputFile: string | undefined, outputFile = inputFile): Promise<Build> {
  const known = builds.get(inputFile ?? "");
  if (known) return known;
  const first = await readJson<Build>(inputFile);
  const second = outputFile === inputFile ? first : await readJson<Build>(outputFile);
  if (!inputFile || !first?.input || !second?.output) return { input: { sources: {} }, output: { sources: {} } };
  const build = { input: first.input, output: { sources: second.output.sources } };
  builds.set(inputFile, build);
  return build;
}

/** One of Hardhat's own JSON files, or undefined if it is missing or was cut short. */
export async function readJson<T>(file: string | undefined): Promise<Partial<T> | undefined> {
  if (file === undefined || !existsSync(file)) return undefined;
  try {
    return JSON.parse(await readFile(file, "utf8")) as T;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
