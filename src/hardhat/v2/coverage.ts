import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { addProviderMethods } from "./provider";

interface MochaOptions {
  timeout?: number | string;
}

const HARDHAT_TIMEOUT_MS = 40_000;
const COVERAGE_TIMEOUT_MS = 600_000;

/** Readies a test run for solidity-coverage, if that is what started it. */
export function prepareForCoverage(hre: HardhatRuntimeEnvironment): void {
  if (!("__SOLIDITY_COVERAGE_RUNNING" in hre)) return;
  // It puts a provider of its own in place of the one that the plugin has extended.
  addProviderMethods(hre);
  // It looks at every opcode, Atlas's included. A drill that timed out would go on reverting the chain under later tests.
  const [mocha, given] = [hre.config.mocha, hre.userConfig.mocha] as [MochaOptions, MochaOptions?];
  if (given?.timeout === undefined && mocha.timeout === HARDHAT_TIMEOUT_MS) mocha.timeout = COVERAGE_TIMEOUT_MS;
}
