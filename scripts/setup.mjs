// Makes a clone ready to run: installs from the lockfile unless that is done, then builds unless that is done.
// With --real it also installs test/real, the other projects' contracts and tools that only tests use.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";

const root = path.join(import.meta.dirname, "..");

function install(folder, flags = "") {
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

install(root);
// Its packages are read as files or run as programs, so their peers and install scripts are not needed.
if (process.argv.includes("--real")) {
  install(path.join(root, "test", "real"), "--legacy-peer-deps --ignore-scripts");
  await import("../test/real/unpack.mjs");
}
await import("./build.mjs");
