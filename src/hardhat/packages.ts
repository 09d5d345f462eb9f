import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** The node_modules folders in which code in `folder` finds packages, nearest first. */
export function packageFolders(folder: string): string[] {
  return createRequire(path.join(folder, "package.json")).resolve.paths("hardhat-atlas") ?? [];
}

/** Whether the package.json that governs a folder makes its .js files ES modules. */
export function isEsmProject(folder: string): boolean {
  const manifest = path.join(folder, "package.json");
  if (existsSync(manifest)) return (createRequire(manifest)(manifest) as { type?: string }).type === "module";
  return path.dirname(folder) !== folder && isEsmProject(path.dirname(folder));
}
