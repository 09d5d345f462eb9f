// Builds what the package ships: the compiled contracts as TypeChain factories in src/generated, then dist/.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { glob, runTypeChain } from "typechain";
import { writeEsmEntry } from "./esm-entries.mjs";
import { fingerprint } from "./fingerprint.mjs";
import { writeAbis } from "./write-abis.mjs";

const root = path.join(import.meta.dirname, "..");
const { resolve } = createRequire(import.meta.url);
const node = (script, ...args) =>
  execFileSync(process.execPath, [resolve(script), ...args], { cwd: root, stdio: "inherit" });

/** Contracts that TypeScript deploys or calls. The rest would only add weight to the package. */
const SHIPPED = [
  "atlas/{Atlas,AtlasVerification}.sol",
  "common/ExecutionEnvironment.sol",
  "dapp/DAppControl.sol",
  "objective/ObjectiveControl.sol",
  "standalone/objective/ObjectiveBoard.sol",
  "solver/{SolverBase,UniswapXFiller}.sol",
  "types/{AtlasErrors,AtlasEvents}.sol",
  "{helpers,interfaces,probes,testing}/**/*.sol",
];

/** The entry points other than the plugin. */
const LIBRARIES = ["core", "gateway/live", "ignition", "sdk", "solver", "testing", "testing/with-viem", "viem"];

const INPUTS = [
  "contracts",
  "test/contracts",
  "templates",
  "src",
  "tasks",
  "scripts/browser-build.mjs",
  "scripts/build.mjs",
  "scripts/esm-entries.mjs",
  "scripts/write-abis.mjs",
  "scripts/write-test-bytecode.mjs",
  "hardhat.config.ts",
  "tsconfig.json",
  "package-lock.json",
];
const OUTPUTS = ["dist", "typechain-types"];

async function build() {
  for (const old of ["dist", "src/generated", "cache/tsc.tsbuildinfo"])
    rmSync(path.join(root, old), { recursive: true, force: true });
  node("hardhat/internal/cli/cli.js", "compile", "--quiet");

  const files = glob(
    root,
    SHIPPED.map((source) => `artifacts/contracts/${source}/+([a-zA-Z0-9_]).json`),
  );
  await runTypeChain({
    cwd: root,
    inputDir: path.join(root, "artifacts", "contracts"),
    outDir: path.join(root, "src", "generated"),
    filesToProcess: files,
    allFiles: files,
    target: "ethers-v6",
  });
  writeAbis(files, path.join(root, "src", "generated"));
  node("typescript/bin/tsc");
  node("typescript/bin/tsc", "--project", path.join("src", "hardhat", "v3"));
  for (const entry of LIBRARIES) writeEsmEntry(path.join(root, "dist", "src", entry));
}

// npm runs this on every install and pack. A build that is current is left alone, since running tests may be using it.
const stamp = path.join(root, "artifacts", ".build-stamp");
const state = () => fingerprint(root, [...INPUTS, ...OUTPUTS]);
if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== state()) {
  console.error("Building the contracts and dist/");
  await build();
  writeFileSync(stamp, state());
}
