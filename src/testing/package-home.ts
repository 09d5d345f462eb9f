import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** The folder of packages that holds another project's package, if the user has installed it. */
export function findPackageHome(name: string): string | undefined {
  const nearest = [path.join(process.cwd(), "package.json"), __filename].flatMap(
    (from) => createRequire(from).resolve.paths(name) ?? [],
  );
  return [process.env.ATLAS_PACKAGES_PATH, ...nearest].find(
    (folder) => folder && existsSync(path.join(folder, name, "package.json")),
  );
}
