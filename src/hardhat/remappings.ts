import { existsSync } from "node:fs";
import path from "node:path";
import type { AtlasConfig } from "../../tasks/host";
import { AtlasError } from "../protocol/errors";
import { packageFolders } from "./packages";

/** The Solidity import prefixes that the plugin adds, each with the folder that it stands for. */
export function atlasRemappings(root: string, { contracts }: AtlasConfig): Record<string, string> {
  const exists = (name: string): boolean =>
    [root, ...packageFolders(root)].some((folder) => existsSync(path.join(folder, name)));
  if (!exists(contracts)) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `@atlas/ stands for ${contracts}, which is neither in the project nor in an installed package.`,
      "Install that package, or correct atlas.contracts in the Hardhat config.",
    );
  }
  // Existing code uses all of these. A folder or package that is really called atlas keeps its name.
  const prefixes = ["@atlas/", "@atlas/contracts/", ...(exists("atlas") ? [] : ["atlas/", "atlas/contracts/"])];
  return Object.fromEntries(prefixes.map((prefix) => [prefix, `${contracts}/`]));
}
