import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

/** Installs a folder's packages from its lockfile, unless that is done. */
export function install(folder, flags = "") {
  const readJson = (file) => JSON.parse(readFileSync(path.join(folder, file), "utf8"));
  const { packages: locked } = readJson("package-lock.json");
  const isInstalled = (name) => {
    const manifest = `node_modules/${name}/package.json`;
    return (
      existsSync(path.join(folder, manifest)) && readJson(manifest).version === locked[`node_modules/${name}`].version
    );
  };
  if (Object.keys({ ...locked[""].dependencies, ...locked[""].devDependencies }).every(isInstalled)) return;
  execSync(`npm ci --include=dev --prefer-offline --no-audit --no-fund ${flags}`, { cwd: folder, stdio: "inherit" });
}
