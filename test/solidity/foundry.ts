// Plain Foundry projects with the package in node_modules, run offline on npm's solc.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { creationCode } from "../../src/generated/bytecode/MockModule";
import { emptyFolder } from "../support/scratch";

const ROOT = path.join(__dirname, "..", "..");
const PRESETS = { minimal: "Minimal", "invert-bid": "InvertBid", "multi-solver": "MultiSolver" };

/** The line that docs/solidity-tests.md gives. */
export const PERMISSION = '{ access = "read", path = "node_modules/hardhat-atlas/dist/bytecode" }';

/** Files of test/solidity/cases, and the presets if one of them needs those, by their paths in a project. */
export function caseFiles(...names: string[]): Record<string, string> {
  const read = (...parts: string[]): string => readFileSync(path.join(ROOT, ...parts), "utf8");
  const files = Object.fromEntries(names.map((name) => [`test/${name}`, read("test", "solidity", "cases", name)]));
  for (const [preset, name] of Object.entries(names.includes("Presets.t.sol") ? PRESETS : {})) {
    files[`presets/${name}Module.sol`] = read("templates", "modules", preset, `${name}Module.sol`);
  }
  return files;
}

export interface ForgeRun {
  passed: boolean;
  output: string;
}

/** Runs `forge test` with more arguments and variables. */
export type Forge = (args?: string[], env?: Record<string, string>) => Promise<ForgeRun>;

/** Writes a project, and returns what runs `forge test` in it. */
export function foundryProject(files: Record<string, string>, { solc = "solc", viaIR = false } = {}): Forge {
  const root = emptyFolder();
  for (const folder of ["contracts", "dist/bytecode"]) {
    cpSync(path.join(ROOT, folder), path.join(root, "node_modules", "hardhat-atlas", folder), { recursive: true });
  }
  symlinkSync(path.join(ROOT, "node_modules", "@openzeppelin"), path.join(root, "node_modules", "@openzeppelin"));
  const config = `[profile.default]
offline = true
solc = "./solc.cjs"
evm_version = "cancun"
via_ir = ${viaIR}
optimizer = ${viaIR}
auto_detect_remappings = false
remappings = ["@atlas/=node_modules/hardhat-atlas/contracts/", "hardhat-atlas/=node_modules/hardhat-atlas/", "@openzeppelin/=node_modules/@openzeppelin/"]
fs_permissions = [${PERMISSION}, { access = "read", path = "MockModule.bin" }]
fuzz = { seed = "0x1", runs = 64 }
invariant = { runs = 4, depth = 25, fail_on_revert = true }
`;
  for (const [name, text] of Object.entries({ ...files, "foundry.toml": config })) {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), text);
  }
  writeFileSync(path.join(root, "MockModule.bin"), Buffer.from(creationCode.slice(2), "hex"));
  return forgeIn(root, solc);
}

/** Gives a project the `./solc.cjs` that its foundry.toml names, and returns what runs `forge test` there. */
export function forgeIn(root: string, solc = "solc"): Forge {
  writeFileSync(path.join(root, "solc.cjs"), solcProgram(solc), { mode: 0o755 });
  return (args = [], env = {}) =>
    new Promise((resolve) => {
      const options = {
        cwd: root,
        maxBuffer: 2 ** 26,
        env: { ...process.env, ATLAS_RELEASE: "", NO_COLOR: "1", ...env },
      };
      execFile(forge(), ["test", ...args], options, (error, stdout, stderr) =>
        resolve({ passed: !error, output: stdout + stderr }),
      );
    });
}

/** npm's solc behind the command line that forge expects. */
function solcProgram(name: string): string {
  const { version } = JSON.parse(readFileSync(require.resolve(`${name}/package.json`), "utf8")) as { version: string };
  return `#!${process.execPath}
if (process.argv.includes("--version")) console.log("Version: ${version}+commit.00000000");
else process.stdout.write(require(${JSON.stringify(require.resolve(name))}).compile(require("fs").readFileSync(0, "utf8")));
`;
}

function forge(): string {
  const arch = process.arch === "x64" ? "amd64" : process.arch;
  const { resolve } = createRequire(path.join(ROOT, "test", "real", "package.json"));
  return resolve(`@foundry-rs/forge-${process.platform}-${arch}/bin/forge`);
}
