// What a Solidity test pays for AtlasTest.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { caseFiles, foundryProject } from "../test/solidity/foundry";
import { medians, type Row } from "./measure";

const ROOT = path.join(__dirname, "..");
const FUZZ_RUNS = 2_000;
const EMPTY_TEST = "contract EmptyTest { function test_nothing() public {} }";

interface Solc {
  compile(input: string, callbacks: { import(file: string): { contents: string } }): string;
}

/** The rate of metacalls in a fuzz test on forge, and the time that AtlasTest adds to a compile. */
export async function solidityRows(): Promise<Row[]> {
  const files = caseFiles("Quick.t.sol");
  const forge = foundryProject(files);
  const fuzz = (runs: number) => async (): Promise<number> => {
    const start = childMilliseconds();
    const { passed, output } = await forge(["--match-test", "testFuzz", "--threads", "1", "--fuzz-runs", String(runs)]);
    if (!passed || !output.includes(`runs: ${runs},`)) throw new Error(output);
    return childMilliseconds() - start;
  };
  const { many, one } = await medians(3, { many: fuzz(FUZZ_RUNS + 1), one: fuzz(1) });
  const rate = (FUZZ_RUNS * 1_000) / (many - one);
  const rows: Row[] = [{ figure: "Metacalls in a fuzz test", unit: "a second", value: rate, target: { min: 500 } }];

  const solc = createRequire(__filename)("solc") as Solc;
  for (const viaIR of [false, true]) {
    const compile = (source: string) => (): Promise<number> => Promise.resolve(compileSeconds(solc, source, viaIR));
    const { ours, empty } = await medians(3, { ours: compile(files["test/Quick.t.sol"]), empty: compile(EMPTY_TEST) });
    const figure = `Added to a compile, ${viaIR ? "via-IR and optimizer" : "no optimizer"}`;
    rows.push({ figure, unit: "s", value: ours - empty, target: { max: 2 } });
  }
  return rows;
}

/** The processor time that npm's solc takes for one test's bytecode. */
function compileSeconds(solc: Solc, content: string, viaIR: boolean): number {
  const outputSelection = { "Test.sol": { "*": ["evm.bytecode.object"] } };
  const settings = { viaIR, optimizer: { enabled: viaIR }, evmVersion: "cancun", outputSelection };
  const input = JSON.stringify({ language: "Solidity", sources: { "Test.sol": { content } }, settings });
  const read = (file: string): { contents: string } => ({
    contents: readFileSync(path.join(ROOT, file.replace("@atlas", "contracts")), "utf8"),
  });
  const start = process.cpuUsage();
  const output = solc.compile(input, { import: read });
  const { user, system } = process.cpuUsage(start);
  if (!output.includes('"bytecode"')) throw new Error(output);
  return (user + system) / 1e6;
}

/** The processor time of the child processes that have ended. Only Linux tells; elsewhere this is the clock. */
function childMilliseconds(): number {
  if (process.platform !== "linux") return performance.now();
  // After the program's name, the 14th and 15th fields are the children's user and system time, in hundredths of a second.
  const fields = readFileSync("/proc/self/stat", "utf8")
    .replace(/^.*\) /s, "")
    .split(" ");
  return 10 * (Number(fields[13]) + Number(fields[14]));
}
