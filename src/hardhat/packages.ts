import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** The node_modules folders in which code in `folder` finds packages, nearest first. */
export function packageFolders(folder: string): string[] {
  // Not Node's own list, which has NODE_PATH: pnpm points that at packages that Solidity imports cannot reach.
  const above = path.dirname(folder);
  return [path.join(folder, "node_modules"), ...(above === folder ? [] : packageFolders(above))];
}

/** Whether a path, as Solidity imports spell it, leads to something in the project or in an installed package. */
export function isImportable(root: string, name: string): boolean {
  return [root, ...packageFolders(root)].some((folder) => existsSync(path.join(folder, name)));
}

/** Whether the package.json that governs a folder makes its .js files ES modules. */
export function isEsmProject(folder: string): boolean {
  const manifest = path.join(folder, "package.json");
  if (existsSync(manifest)) return (createRequire(manifest)(manifest) as { type?: string }).type === "module";
  return path.dirname(folder) !== folder && isEsmProject(path.dirname(folder));
}

/** Where the package that code in `folder` would load lies, if it is installed. */
export function findPackage(folder: string, name: string): string | undefined {
  return packageFolders(folder)
    .map((packages) => path.join(packages, name))
    .find((place) => existsSync(path.join(place, "package.json")));
}

/** The version of that package. */
export function installedVersion(folder: string, name: string): string | undefined {
  const place = findPackage(folder, name);
  return place && (JSON.parse(readFileSync(path.join(place, "package.json"), "utf8")) as { version: string }).version;
}
