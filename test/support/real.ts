import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

const REAL = path.join(__dirname, "..", "real");

/** Where what is compiled from other projects' sources is kept between runs. */
export const REAL_CACHE = path.join(REAL, "cache", "compiled");

/** The packages that test/real unpacks. */
export const REAL_PACKAGES = path.join(REAL, "cache", "packages");

/** Loads a package that test/real installs. */
export const requireReal = createRequire(path.join(REAL, "package.json"));

/** A path inside a package that test/real installs or unpacks. */
export function realPath(name: string, ...parts: string[]): string {
  const folder = ["cache/packages", "node_modules"].map((home) => path.join(REAL, home, name)).find(existsSync);
  if (folder === undefined) throw new Error(`test/real has no ${name}. Run: node scripts/setup.mjs --real`);
  return path.join(folder, ...parts);
}

export const realJson = (name: string, ...parts: string[]) =>
  JSON.parse(readFileSync(realPath(name, ...parts), "utf8"));
