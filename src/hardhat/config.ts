import path from "node:path";
import type { AtlasConfig } from "../../tasks/host";
import { AtlasError, echo } from "../base/errors";
import { resolveDeployments } from "./deployments-config";
import { resolveRuntime } from "./runtime-config";

/** The package's own base contracts, as Solidity imports spell their folder. */
export const OWN_BASES = "hardhat-atlas/contracts";

const DEFAULTS: AtlasConfig = { npmSolc: false, contracts: OWN_BASES, deployments: {} };
const SETTINGS = [...Object.keys(DEFAULTS), "release", "like", "l1Fee"];

/**
 * Checks the `atlas` key of a Hardhat config and fills in its defaults.
 * Every Hardhat command runs this, which is why it does without a schema library.
 */
export function resolveConfig(root: string, given: unknown = {}): AtlasConfig {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw invalid("atlas must be an object", "Write it as atlas: { npmSolc: true }, or leave it out.");
  }
  const {
    npmSolc = DEFAULTS.npmSolc,
    contracts = DEFAULTS.contracts,
    deployments = {},
    release,
    like,
    l1Fee,
    ...rest
  } = given as Record<string, unknown>;

  const [unknown] = Object.keys(rest);
  if (unknown !== undefined) {
    throw invalid(`atlas.${echo(unknown)} is not a setting`, `The settings are: ${SETTINGS.join(", ")}.`);
  }
  if (typeof npmSolc !== "boolean") {
    throw invalid("atlas.npmSolc must be a boolean", "Write true or false, without quotes.");
  }
  return {
    npmSolc,
    contracts: toImportPath(root, contracts),
    deployments: resolveDeployments(deployments, invalid),
    ...resolveRuntime({ release, like, l1Fee }, invalid),
  };
}

/** The folder that `@atlas/` stands for, unless it is the package's own. */
export function otherBases({ contracts }: AtlasConfig): string | undefined {
  return contracts === DEFAULTS.contracts ? undefined : contracts;
}

/** Spells a folder as Solidity imports do: from the project's root or from a package's name, with forward slashes. */
function toImportPath(root: string, folder: unknown): string {
  const remedy = 'Name a folder inside the project, such as "lib/atlas/src/contracts", or inside an installed package.';
  if (typeof folder !== "string") throw invalid("atlas.contracts must be a string", remedy);

  const relative = path.relative(root, path.resolve(root, folder.trim().replaceAll("\\", "/")));
  const parts = relative.split(path.sep);
  if (relative === "" || parts[0] === ".." || path.isAbsolute(relative)) {
    throw invalid(`atlas.contracts is "${echo(folder, 300)}", which is not inside the project`, remedy);
  }
  return parts.join("/").replace(/^node_modules\//, "");
}

function invalid(problem: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `In the Hardhat config, ${problem}.`, remedy);
}
