import type { AtlasConfig } from "../../tasks/host";
import { AtlasError } from "../base/errors";
import { isImportable } from "./packages";

/** The Solidity import prefixes that the plugin adds, each with the folder that it stands for. */
export function atlasRemappings(root: string, { contracts }: AtlasConfig): Record<string, string> {
  if (!isImportable(root, contracts)) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `@atlas/ stands for ${contracts}, which is neither in the project nor in an installed package.`,
      "Install that package, or correct atlas.contracts in the Hardhat config.",
    );
  }
  // Existing code uses all of these. A folder or package that is really called atlas keeps its name.
  const prefixes = [
    "@atlas/",
    "@atlas/contracts/",
    ...(isImportable(root, "atlas") ? [] : ["atlas/", "atlas/contracts/"]),
  ];
  return Object.fromEntries(prefixes.map((prefix) => [prefix, `${contracts}/`]));
}
