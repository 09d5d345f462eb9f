import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { parseFullyQualifiedName } from "hardhat/utils/contract-names";
import type { Compilation } from "../../check/compilation";

type Build = Pick<Compilation, "input" | "output">;

// A build's file can take a second to parse and serves many contracts. Its name is a hash, so it never goes stale.
const builds = new Map<string, Build>();

/** Reads the build info that a contract's artifact points to. */
export async function readCompilation(
  { artifacts, config }: HardhatRuntimeEnvironment,
  fullName: string,
): Promise<Compilation> {
  const debugFile = artifacts.formArtifactPathFromFullyQualifiedName(fullName).replace(/\.json$/, ".dbg.json");
  const { buildInfo = "" } = (await readJson<{ buildInfo: string }>(debugFile)) ?? {};
  const file = path.resolve(path.dirname(debugFile), buildInfo);
  const build = builds.get(file) ?? (buildInfo ? await readJson<Build>(file) : undefined);
  const { input, output } = build ?? { input: { sources: {} }, output: { sources: {} } };
  if (build && !builds.has(file)) builds.set(file, { input, output: { sources: output.sources } });
  return {
    input,
    output,
    sourceName: parseFullyQualifiedName(fullName).sourceName,
    projectPath: (name) => (existsSync(path.join(config.paths.root, name)) ? name : undefined),
  };
}

async function readJson<T>(file: string): Promise<T | undefined> {
  return existsSync(file) ? (JSON.parse(await readFile(file, "utf8")) as T) : undefined;
}
