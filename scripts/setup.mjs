// Makes a clone ready to run: installs from the lockfile unless that is done, then builds unless that is done.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");
const readJson = (file) => JSON.parse(readFileSync(path.join(root, file), "utf8"));
const { packages: locked } = readJson("package-lock.json");

function isInstalled(name) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(path.join(root, manifest)) && readJson(manifest).version === locked[`node_modules/${name}`].version;
}

if (!Object.keys({ ...locked[""].dependencies, ...locked[""].devDependencies }).every(isInstalled)) {
  execSync("npm ci --include=dev --prefer-offline --no-audit --no-fund", { cwd: root, stdio: "inherit" });
}
await import("./build.mjs");
