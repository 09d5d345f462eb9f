import path from "node:path";
import type { AtlasConfig } from "../../tasks/host";
import { AtlasError } from "../base/errors";
import { otherBases, OWN_BASES } from "./config";
import { isImportable } from "./packages";

/** Solidity import prefixes, each with the folder that it stands for. */
export type Remappings = Record<string, string>;

/** The spellings that existing code uses for Atlas's contracts. */
const PREFIXES = ["@atlas/", "@atlas/contracts/", "atlas/", "atlas/contracts/"];

/**
 * The remappings that the plugin adds to the project's `own`. They never lead to other bases than the project has
 * chosen: where it remaps `@atlas/` itself, the other spellings follow it.
 */
export function atlasRemappings(root: string, config: AtlasConfig, own: Remappings = {}): Remappings {
  const chosen = withoutOverruled(own, config);
  const theirs = targetOf(chosen, "@atlas/") ?? targetOf(chosen, "@atlas/contracts/");
  if (theirs === undefined) assertImportable(root, config.contracts);
  const folder = theirs ?? `${config.contracts}/`;
  // A project that imports @atlas/contracts/ points @atlas/ at the folder above the bases.
  const bases = theirs !== undefined && isImportable(root, `${folder}contracts/dapp`) ? `${folder}contracts/` : folder;

  // A folder or package that is really called atlas keeps its name.
  const wanted = PREFIXES.filter((prefix) => prefix.startsWith("@") || !isImportable(root, "atlas"));
  const isFree = (prefix: string): boolean =>
    targetOf(chosen, prefix) === undefined || (prefix === "@atlas/contracts/" && !(prefix in chosen));
  return Object.fromEntries(wanted.filter(isFree).map((prefix) => [prefix, bases]));
}

/** Where remappings send an import, by the longest prefix that fits. */
export function targetOf(remappings: Remappings, imported: string): string | undefined {
  const prefixes = Object.keys(remappings).filter((prefix) => imported.startsWith(prefix));
  const longest = prefixes.toSorted((a, b) => a.length - b.length).at(-1);
  if (longest === undefined) return undefined;
  return path.posix.join(
    `${remappings[longest]}${imported.slice(longest.length)}`,
    ".",
    imported.endsWith("/") ? "/" : "",
  );
}

/** Whether a remapping leads to the package's own bases although `atlas.contracts` names others. */
export function contradictsConfig(target: string | undefined, config: AtlasConfig): boolean {
  return otherBases(config) !== undefined && target !== undefined && `/${target}/`.includes(`/${OWN_BASES}/`);
}

// Scaffolding writes a line for the package's bases, which must not outlast a later choice of audited ones.
function withoutOverruled(own: Remappings, config: AtlasConfig): Remappings {
  const isOverruled = (prefix: string): boolean => PREFIXES.includes(prefix) && contradictsConfig(own[prefix], config);
  return Object.fromEntries(Object.entries(own).filter(([prefix]) => !isOverruled(prefix)));
}

function assertImportable(root: string, folder: string): void {
  if (isImportable(root, folder)) return;
  throw new AtlasError(
    "INVALID_CONFIG",
    `@atlas/ stands for ${folder}, which is neither in the project nor in an installed package.`,
    "Install that package, or correct atlas.contracts in the Hardhat config.",
  );
}
