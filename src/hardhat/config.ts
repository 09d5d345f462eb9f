import path from "node:path";
import type { AtlasConfig } from "../../tasks/host";
import { typedInteger } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { addressText, boolean, checkFields, object, oneOf, type Rule, string, uint } from "../base/input";
import { echo } from "../base/text";
import { RELEASES, ROLLUPS } from "../protocol/releases";

/** The package's own base contracts, as Solidity imports spell their folder. */
export const OWN_BASES = "hardhat-atlas/contracts";

const IN_CONFIG = "In the Hardhat config, atlas";
const DEPLOYMENTS_EXAMPLE = 'Write it as deployments: { 8453: { atlas: "0x…" } }.';
const FOLDER_REMEDY =
  'Name a folder inside the project, such as "lib/atlas/src/contracts", or inside an installed package.';

const wei: Rule<bigint> = {
  expected: "a whole number of wei, below 2^64",
  remedy: 'Write it as 1_000_000_000n or "1 gwei".',
  read: (value) => uint(64).read(typedInteger.read(value)),
};

const SETTINGS = {
  npmSolc: boolean,
  contracts: { ...string, remedy: FOLDER_REMEDY },
  deployments: { ...object, remedy: DEPLOYMENTS_EXAMPLE },
  release: { ...oneOf(RELEASES), remedy: 'Write it as "1.6.4".' },
  like: oneOf(ROLLUPS),
  l1Fee: wei,
};

// Checksums are left to the tasks, since a hash function is too slow to load for every Hardhat command.
const ADDRESSES = {
  atlas: addressText,
  verification: addressText,
  simulator: addressText,
  sorter: addressText,
  weth: addressText,
};

/** Checks the `atlas` key of a Hardhat config and fills in its defaults. An undefined setting counts as left out. */
export function resolveConfig(root: string, given: unknown = {}): AtlasConfig {
  const {
    npmSolc = false,
    contracts = OWN_BASES,
    deployments = {},
    ...runtime
  } = checkFields(SETTINGS, given, IN_CONFIG, "INVALID_CONFIG");
  return {
    npmSolc,
    contracts: toImportPath(root, contracts),
    deployments: resolveDeployments(deployments),
    ...runtime,
  };
}

/** The folder that `@atlas/` stands for, unless it is the package's own. */
export function otherBases({ contracts }: AtlasConfig): string | undefined {
  return contracts === OWN_BASES ? undefined : contracts;
}

function resolveDeployments(given: Record<string, unknown>): AtlasConfig["deployments"] {
  const deployments: AtlasConfig["deployments"] = {};
  for (const [chainId, entry] of Object.entries(given)) {
    if (entry === undefined) continue;
    if (!/^[1-9]\d{0,14}$/.test(chainId))
      throw invalid("deployments has a key that is no chain id", DEPLOYMENTS_EXAMPLE);
    const name = `deployments[${chainId}]`;
    const parts = typeof entry === "string" ? { atlas: entry } : entry;
    const addresses = checkFields(ADDRESSES, parts, `${IN_CONFIG}.${name}`, "INVALID_CONFIG");
    const needsAtlas = Object.keys(addresses).some((part) => part !== "weth");
    if (needsAtlas && !addresses.atlas) throw invalid(`${name} lacks atlas`, DEPLOYMENTS_EXAMPLE);
    deployments[Number(chainId)] = addresses;
  }
  return deployments;
}

/** Writes a folder as Solidity imports do: from the project's root or from a package's name, with forward slashes. */
function toImportPath(root: string, folder: string): string {
  const relative = path.relative(root, path.resolve(root, folder.trim().replaceAll("\\", "/")));
  const parts = relative.split(path.sep);
  if (relative === "" || parts[0] === ".." || path.isAbsolute(relative)) {
    throw invalid(`contracts is "${echo(folder, 300)}", which is not inside the project`, FOLDER_REMEDY);
  }
  return parts.join("/").replace(/^node_modules\//, "");
}

function invalid(problem: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `${IN_CONFIG}.${problem}.`, remedy);
}
