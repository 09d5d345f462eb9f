// Whole Hardhat commands, in projects that have the packed package installed.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { createProject, installPackage, type Major, type Project } from "../scripts/project";
import { medians, type Row, timed } from "./measure";

/** `hardhat --help` with the plugin and without, and the time from an empty project to a passing test. */
export async function installedRows(major: Major): Promise<Row[]> {
  const folder = mkdtempSync(path.join(os.tmpdir(), "hardhat-atlas-bench-"));
  try {
    const install = await timed(() => installPackage(folder, major));
    const manifest = { "package.json": JSON.stringify({ private: true, type: major === 3 ? "module" : undefined }) };
    const [project, bare] = ["with", "without"].map((name) => createProject(path.join(folder, name), manifest, major));
    removePlugin(bare);
    const help = await medians(25, { project: () => hardhat(project, "--help"), bare: () => hardhat(bare, "--help") });
    const first = (await hardhat(project, "atlas:new-module", "Rebate")) + (await hardhat(project, "test"));
    const baseline = { name: "without it", value: help.bare };
    return [
      {
        figure: `Hardhat ${major}: --help with the plugin`,
        unit: "ms",
        value: help.project,
        baseline,
        target: { times: 1.05 },
      },
      { figure: `Hardhat ${major}: install, from npm's cache`, unit: "s", value: install / 1_000 },
      { figure: `Hardhat ${major}: scaffold, compile and pass`, unit: "s", value: first / 1_000 },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function removePlugin({ root }: Project): void {
  const file = path.join(root, "hardhat.config.ts");
  writeFileSync(file, readFileSync(file, "utf8").replace(/^.*"hardhat-atlas";\n|^ {2}atlas: .*\n|, atlas(?=])/gm, ""));
}

function hardhat(project: Project, ...args: string[]): Promise<number> {
  return timed(async () => {
    const { code, stdout, stderr } = await project.run("hardhat", ...args);
    if (code !== 0) throw new Error(`hardhat ${args.join(" ")} failed:\n${stdout}${stderr}`);
  });
}
