import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { lock } from "proper-lockfile";
import {
  createProject,
  installPackage,
  type Major,
  type Outcome,
  type Project,
  type Toolbox,
} from "../../scripts/project";
import type { ProjectLayout } from "../../src/scaffold/layout";
import { scratchFolder } from "./scratch";

export { startNode } from "../../scripts/project";

/**
 * A new Hardhat project that has the packed package installed. `files` are added to its config and tsconfig, or
 * replace them. The projects of one Hardhat share one node_modules, so only the first waits for npm; none may change it.
 */
export async function outsideProject(
  files: Record<string, string> = {},
  major: Major = 2,
  toolbox: Toolbox = "ethers",
): Promise<Project> {
  const root = mkdtempSync(path.join(await installOnce(major), "my project "));
  const manifest = JSON.stringify({ private: true, type: major === 3 ? "module" : undefined });
  return createProject(root, { "package.json": manifest, ...files }, major, toolbox);
}

/** The layout of a project with the default config, for scaffolding into it without starting Hardhat. */
export function layoutOf({ root }: Pick<Project, "root">, hardhat: Major = 2): ProjectLayout {
  const folders = ["contracts", "test", hardhat === 2 ? "typechain-types" : "types/ethers-contracts"];
  const [sources, tests, typechain] = folders.map((name) => path.join(root, name));
  return { root, sources, tests, typechain, esm: hardhat === 3, hardhat, toolbox: true };
}

/** Asserts that a command gave one plugin error, and returns its text. */
export function refused({ code, stderr }: Outcome): string {
  expect(code, stderr).to.equal(1);
  expect(stderr).to.match(/Error in (community )?plugin hardhat-atlas/);
  return stderr;
}

/** Asserts that a command passed, and shows its output if not. */
export function succeeded(outcome: Outcome): Outcome {
  expect(outcome.code, outcome.stdout + outcome.stderr).to.equal(0);
  return outcome;
}

async function installOnce(major: Major): Promise<string> {
  const folder = path.join(scratchFolder(), `hardhat${major}`);
  const done = path.join(folder, ".installed");
  const retries = { retries: 2400, factor: 1, minTimeout: 250 };
  const release = await lock(folder, { realpath: false, stale: 120_000, retries });
  try {
    if (!existsSync(done)) {
      rmSync(folder, { recursive: true, force: true });
      await installPackage(folder, major);
      writeFileSync(done, "");
    }
  } finally {
    await release();
  }
  return folder;
}
