import { type SolverOperation, type UserOperation, ZERO_ADDRESS, ZERO_HASH } from "./operations";

const COMMON = {
  from: ZERO_ADDRESS,
  value: 0n,
  gas: 0n,
  maxFeePerGas: 0n,
  deadline: 0n,
  control: ZERO_ADDRESS,
  data: "0x",
  signature: "0x",
};

/** A user operation with every field but `to` at zero. */
export function blankUserOperation(atlas: string): UserOperation {
  const limits = { dappGasLimit: 0n, solverGasLimit: 0n, bundlerSurchargeRate: 0n };
  return { ...COMMON, ...limits, to: atlas, nonce: 0n, dapp: ZERO_ADDRESS, callConfig: 0, sessionKey: ZERO_ADDRESS };
}

/** A solver operation with every field but `to` at zero. */
export function blankSolverOperation(atlas: string): SolverOperation {
  return { ...COMMON, to: atlas, solver: ZERO_ADDRESS, userOpHash: ZERO_HASH, bidToken: ZERO_ADDRESS, bidAmount: 0n };
}
