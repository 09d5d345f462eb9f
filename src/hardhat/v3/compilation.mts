import type { ArtifactManager } from "hardhat/types/artifacts";
import type { Compilation } from "../../check/compilation.js";
import { readBuild } from "../build-info.js";

/** Hardhat 3 gives the compiler a project's files under this prefix, and a package's under `npm/`. */
const PROJECT = "project/";

/** Reads the build info that a contract's artifact points to. */
export async function readCompilation(artifacts: ArtifactManager, fullName: string): Promise<Compilation> {
  const { buildInfoId, inputSourceName, sourceName } = await artifacts.readArtifact(fullName);
  const files = buildInfoId
    ? await Promise.all([artifacts.getBuildInfoPath(buildInfoId), artifacts.getBuildInfoOutputPath(buildInfoId)])
    : [];
  return {
    ...(await readBuild(files[0], files[1])),
    sourceName: inputSourceName ?? sourceName,
    projectPath: (name) => (name.startsWith(PROJECT) ? name.slice(PROJECT.length) : undefined),
  };
}
