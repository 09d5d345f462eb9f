// The files that AtlasTest.sol reads. As hex literals in Solidity, the same code adds half a minute to a via-IR compile.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ErrorFragment } from "ethers";
import { glob } from "typechain";

/** What a Solidity test deploys. */
const DEPLOYED = [
  ...[
    "AtlasTestRunner",
    "AuctionSender",
    "RevertFinder",
    "RuntimeSetup",
    "ArbitrumPrecompiles",
    "MockSolver",
    "TestWETH",
  ],
  ...["Atlas", "VersionedVerification", "Simulator", "BaseGasCalculator", "ArbitrumGasCalculator"],
];

/** Writes `dist/bytecode`: `NAME.bin` with each creation code, and `errors.json` with each error's name by selector. */
export function writeTestBytecode(root) {
  const folder = path.join(root, "dist", "bytecode");
  mkdirSync(folder, { recursive: true });
  const errors = {};
  for (const file of glob(root, ["artifacts/{contracts,templates}/**/+([a-zA-Z0-9_]).json"]).sort()) {
    const { contractName, abi, bytecode } = JSON.parse(readFileSync(file, "utf8"));
    for (const item of abi.filter(({ type }) => type === "error"))
      errors[ErrorFragment.from(item).selector] = item.name;
    if (!DEPLOYED.includes(contractName)) continue;
    writeFileSync(path.join(folder, `${contractName}.bin`), Buffer.from(bytecode.slice(2), "hex"));
  }
  writeFileSync(path.join(folder, "errors.json"), JSON.stringify(errors));
}
