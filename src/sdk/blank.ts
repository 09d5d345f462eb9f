import { ZeroAddress, ZeroHash } from "ethers";
import type { SolverOperation, UserOperation } from "../protocol/operations";

const COMMON = {
  from: ZeroAddress,
  value: 0n,
  gas: 0n,
  maxFeePerGas: 0n,
  deadline: 0n,
  control: ZeroAddress,
  data: "0x",
  signature: "0x",
};

/** A user operation with every field but `to` at zero. */
export function blankUserOperation(atlas: string): UserOperation {
  const limits = { dappGasLimit: 0n, solverGasLimit: 0n, bundlerSurchargeRate: 0n };
  return { ...COMMON, ...limits, to: atlas, nonce: 0n, dapp: ZeroAddress, callConfig: 0, sessionKey: ZeroAddress };
}

/** A solver operation with every field but `to` at zero. */
export function blankSolverOperation(atlas: string): SolverOperation {
  return { ...COMMON, to: atlas, solver: ZeroAddress, userOpHash: ZeroHash, bidToken: ZeroAddress, bidAmount: 0n };
}
