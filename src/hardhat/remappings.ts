import { existsSync } from "node:fs";
import path from "node:path";
import type { AtlasConfig } from "../../tasks/host";
import { AtlasError } from "../protocol/errors";
import { packageFolders } from "./packages";

/** The Solidity import prefixes that the plugin adds, each with the folder that it stands for. */
export function atlasRemappings(root: string, { contracts }: AtlasConfig): Record<string, string> {
  if (![root, ...packageFolders(root)].some((folder) => existsSync(path.join(folder, contracts)))) {
    throw new AtlasError(
      "INVALID_CONFIG",
      `@atlas/ stands for ${contracts}, which is neither in the project nor in an installed package.`,
      "Install that package, or correct atlas.contracts in the Hardhat config.",
    );
  }
  return { "@atlas/": `${contracts}/` };
}
