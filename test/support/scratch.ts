import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/**
 * A folder for this run's files, removed by the process that made it. It lies outside the checkout, where a project
 * cannot fall back on our node_modules.
 */
export function scratchFolder(): string {
  if (process.env.HARDHAT_ATLAS_SCRATCH === undefined) {
    const folder = realpathSync(mkdtempSync(path.join(tmpdir(), "hardhat-atlas-")));
    process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
    process.env.HARDHAT_ATLAS_SCRATCH = folder;
  }
  return process.env.HARDHAT_ATLAS_SCRATCH;
}

/** A new, empty folder that goes when the run ends. */
export function emptyFolder(): string {
  return mkdtempSync(path.join(scratchFolder(), "folder-"));
}
