import { reset } from "@nomicfoundation/hardhat-network-helpers";
import { scratchFolder } from "./scratch";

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
