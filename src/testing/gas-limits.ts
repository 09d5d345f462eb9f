import { uint } from "../base/input";
import { type BigNumberish, toUint } from "../core/input";

/** The gas limits of a module that the fixture deploys. */
export interface GasLimitOptions {
  /** The most gas that one solver gets. Default: 1,000,000, unless the method says otherwise. */
  solverGasLimit?: BigNumberish;
  /** The gas that the module's own hooks share. Default: 2,000,000. */
  dappGasLimit?: BigNumberish;
}

export const GAS_LIMIT_RULES = { solverGasLimit: uint(32), dappGasLimit: uint(32) };
export const GAS_LIMIT_OPTIONS = Object.keys(GAS_LIMIT_RULES);

/** Whether either limit is given. */
export function hasGasLimits({ solverGasLimit, dappGasLimit }: GasLimitOptions): boolean {
  return solverGasLimit !== undefined || dappGasLimit !== undefined;
}

/** The solver's limit and the module's, as constructors take them. */
export function readGasLimits(options: GasLimitOptions, solverDefault = 1_000_000): [bigint, bigint] {
  const { solverGasLimit = solverDefault, dappGasLimit = 2_000_000 } = options;
  return [toUint(solverGasLimit, "solverGasLimit", 32), toUint(dappGasLimit, "dappGasLimit", 32)];
}
