import { createRequire } from "node:module";
import path from "node:path";

/** The node_modules folders in which code in `folder` finds packages, nearest first. */
export function packageFolders(folder: string): string[] {
  return createRequire(path.join(folder, "package.json")).resolve.paths("hardhat-atlas") ?? [];
}
