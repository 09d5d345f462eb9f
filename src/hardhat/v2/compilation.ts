import { existsSync } from "node:fs";
import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { parseFullyQualifiedName } from "hardhat/utils/contract-names";
import type { Compilation } from "../../check/compilation";
import { readBuild, readJson } from "../build-info";

/** Reads the build info that a contract's artifact points to. */
export async function readCompilation(
  { artifacts, config }: HardhatRuntimeEnvironment,
  fullName: string,
): Promise<Compilation> {
  const debugFile = artifacts.formArtifactPathFromFullyQualifiedName(fullName).replace(/\.json$/, ".dbg.json");
  const { buildInfo } = (await readJson<{ buildInfo: string }>(debugFile)) ?? {};
  return {
    ...(await readBuild(buildInfo && path.resolve(path.dirname(debugFile), buildInfo))),
    sourceName: parseFullyQualifiedName(fullName).sourceName,
    projectPath: (name) => (existsSync(path.join(config.paths.root, name)) ? name : undefined),
  };
}
