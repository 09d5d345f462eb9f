import { reset } from "@nomicfoundation/hardhat-network-helpers";
import { REAL_PACKAGES } from "./real";
import { scratchFolder } from "./scratch";

// Where `deployAave` and `deployMorpho` find their makers' sources.
process.env.ATLAS_PACKAGES_PATH ??= REAL_PACKAGES;

/** A worker runs this before each file, so that no file depends on which ones that worker had before. */
export const mochaHooks = { beforeAll: () => reset() };

/** Runs once, before Mocha starts its workers, so that they all inherit the same folder. */
export function mochaGlobalSetup() {
  scratchFolder();
}

// A worker reports in JSON, so one failed assertion that holds a bigint would lose the results of its whole file.
if (process.env.MOCHA_WORKER_ID !== undefined && process.send) {
  const send = process.send.bind(process);
  const spellBigInts = (_key: string, value: unknown) => (typeof value === "bigint" ? `${value}n` : value);
  process.send = (message: unknown) => send(JSON.parse(JSON.stringify(message, spellBigInts)));
}
