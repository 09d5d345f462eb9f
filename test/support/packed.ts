import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import path from "node:path";
import { dependencies } from "../../package.json";
import { requireReal } from "./real";
import { emptyFolder } from "./scratch";

const ROOT = path.join(__dirname, "..", "..");
let tarball: string | undefined;

/** Unpacks `npm pack`'s tarball into a project's node_modules. Its dependencies are links to ours, so nothing is fetched. */
export function unpackPackage(project: string): void {
  if (tarball === undefined) {
    const cwd = emptyFolder();
    const packed = execFileSync("npm", ["pack", ROOT, "--ignore-scripts", "--json"], { cwd, encoding: "utf8" });
    tarball = path.join(cwd, JSON.parse(packed)[0].filename);
  }
  const folder = path.join(project, "node_modules", "hardhat-atlas");
  mkdirSync(folder, { recursive: true });
  requireReal("tar").extract({ file: tarball, cwd: folder, strip: 1, sync: true });
  for (const name of Object.keys(dependencies)) {
    const link = path.join(project, "node_modules", name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(path.join(ROOT, "node_modules", name), link, "junction");
  }
}
