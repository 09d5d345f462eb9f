import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { lock } from "proper-lockfile";
import { createProject, installPackage, type Outcome, type Project } from "../../scripts/project";
import { scratchFolder } from "./scratch";

/**
 * A new Hardhat 2 project that has the packed package installed. `files` are added to its config and tsconfig, or
 * replace them. All projects of a run share one node_modules, so only the first waits for npm; none may change it.
 */
export async function outsideProject(files: Record<string, string> = {}): Promise<Project> {
  const root = mkdtempSync(path.join(await installOnce(), "my project "));
  return createProject(root, { "package.json": '{ "private": true }', ...files });
}

/** Asserts that a command passed, and shows its output if not. */
export function succeeded(outcome: Outcome): Outcome {
  expect(outcome.code, outcome.stdout + outcome.stderr).to.equal(0);
  return outcome;
}

async function installOnce(): Promise<string> {
  const folder = path.join(scratchFolder(), "hardhat2");
  const done = path.join(folder, ".installed");
  const retries = { retries: 2400, factor: 1, minTimeout: 250 };
  const release = await lock(folder, { realpath: false, stale: 120_000, retries });
  try {
    if (!existsSync(done)) {
      rmSync(folder, { recursive: true, force: true });
      await installPackage(folder);
      writeFileSync(done, "");
    }
  } finally {
    await release();
  }
  return folder;
}
