// Unpacks the packages of unpacked.json, of which tests read only files. Installing them would bring thousands of
// dependencies, some from outside the registry.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { extract } from "tar";

const pins = JSON.parse(readFileSync(path.join(import.meta.dirname, "unpacked.json"), "utf8"));
const home = path.join(import.meta.dirname, "cache", "packages");

for (const [name, pin] of Object.entries(pins)) {
  const stamp = path.join(home, name, ".pin");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === JSON.stringify(pin)) continue;
  console.error(`Unpacking ${pin.spec}`);
  mkdirSync(path.dirname(path.join(home, name)), { recursive: true });
  const work = mkdtempSync(path.join(home, ".work-"));
  try {
    const command = `npm pack ${pin.spec} --json --prefer-offline --loglevel=error --pack-destination .`;
    const [{ filename, integrity }] = JSON.parse(execSync(command, { cwd: work, maxBuffer: 2 ** 28 }).toString());
    if (integrity !== pin.integrity) throw new Error(`${pin.spec} has the hash ${integrity}, not the pinned one.`);
    const kept = ["package.json", ...pin.only].map((start) => `package/${start}`);
    const filter = (file) => kept.some((start) => file.startsWith(start));
    await extract({ file: path.join(work, filename), cwd: work, filter });
    writeFileSync(path.join(work, "package", ".pin"), JSON.stringify(pin));
    rmSync(path.join(home, name), { recursive: true, force: true });
    renameSync(path.join(work, "package"), path.join(home, name));
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}
