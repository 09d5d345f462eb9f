// Builds what the package ships: the compiled contracts as TypeChain factories in src/generated, then dist/.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { glob, runTypeChain } from "typechain";

const root = path.join(import.meta.dirname, "..");
const { resolve } = createRequire(import.meta.url);
const node = (script, ...args) =>
  execFileSync(process.execPath, [resolve(script), ...args], { cwd: root, stdio: "inherit" });

/** Contracts that TypeScript deploys or calls. The rest would only add weight to the package. */
const SHIPPED = [
  "atlas/{Atlas,AtlasVerification}.sol",
  "common/ExecutionEnvironment.sol",
  "dapp/DAppControl.sol",
  "solver/SolverBase.sol",
  "types/AtlasErrors.sol",
  "{helpers,interfaces,testing}/**/*.sol",
];

for (const folder of ["dist", "src/generated"]) rmSync(path.join(root, folder), { recursive: true, force: true });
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
node("typescript/bin/tsc");
