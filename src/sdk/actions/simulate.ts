import { type AddressLike, type BigNumberish, type BlockTag, dataLength, ZeroAddress } from "ethers";
import {
  SIMULATION_RESULTS,
  type SimulationResult,
  VALID_CALLS_RESULTS,
  type ValidCallsResult,
} from "../../protocol/enums";
import { AtlasError } from "../../protocol/errors";
import { gasBudget, TRANSACTION_GAS_CAP } from "../../protocol/gas";
import type { Bundle, UserOperation } from "../../protocol/operations";
import { decodeSolverOutcome, type SolverOutcome } from "../../protocol/outcomes";
import { tryCall } from "../chain";
import { type AtlasContext, isSigner } from "../context";
import { explainGasCap, gasCapError } from "../node-errors";
import { decodeRevert } from "../revert";

/** The Simulator's verdict. */
export interface Simulation {
  success: boolean;
  result: SimulationResult;
  /** Why validation failed, with `VerificationSimFail`. */
  rejection?: ValidCallsResult;
  /** How the last solver failed, with `SolverSimFail`. */
  outcome: SolverOutcome[];
}

/** The `eth_call` that a simulation runs in. */
export interface SimulationOptions {
  /** Must hold the user's value and the gas. Default: the bundler, else the client's signer, else the user. */
  from?: AddressLike;
  /** Bonds are checked at this price. Default: the user's fee cap, the worst case. */
  gasPrice?: BigNumberish;
  /** Default: "pending". In the latest block, a solver that was charged there would fail with `PerBlockLimit`. */
  blockTag?: BlockTag;
}

/** Simulates validation, preOps and the user's call, with no solvers. The operation need not be signed. */
export async function simulateUserOperation(
  context: AtlasContext,
  userOp: UserOperation,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const data = context.contracts.simulator.interface.encodeFunctionData("simUserOperation", [userOp]);
  return simulate(context, data, { userOp, solverOps: [] }, options);
}

/** Simulates a metacall, which succeeds if a solver wins. Only the solvers' operations need to be signed. */
export async function simulateMetacall(
  context: AtlasContext,
  bundle: Bundle,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const { userOp, solverOps, dAppOp } = bundle;
  if (solverOps.length === 0) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "The Simulator cannot judge a bundle with no solvers.",
      "Use simulateUserOperation, or add a solver operation.",
    );
  }
  const data = context.contracts.simulator.interface.encodeFunctionData("simSolverCalls", [userOp, solverOps, dAppOp]);
  const from = options.from ?? (dAppOp.bundler === ZeroAddress ? undefined : dAppOp.bundler);
  return simulate(context, data, bundle, { ...options, from, gasPrice: options.gasPrice ?? userOp.maxFeePerGas });
}

async function simulate(
  { runner, provider, addresses, contracts }: AtlasContext,
  data: string,
  { userOp, solverOps }: Omit<Bundle, "dAppOp">,
  { from, gasPrice, blockTag = "pending" }: SimulationOptions,
): Promise<Simulation> {
  // The Simulator wants 3.2% over the budget, after its own calldata and its reads of the module.
  const budget = gasBudget(userOp, solverOps);
  const ample = (budget * 104n) / 100n + 20n * BigInt(dataLength(data)) + 200_000n;
  const gasLimit =
    ample > TRANSACTION_GAS_CAP && (budget * 1032n) / 1000n < TRANSACTION_GAS_CAP ? TRANSACTION_GAS_CAP : ample;
  const sender = from ?? (isSigner(runner) ? await runner.getAddress() : userOp.from);
  const request = { from: sender, to: addresses.simulator, data, value: userOp.value, gasLimit, gasPrice, blockTag };
  const answer = await tryCall(provider, request).catch((error: unknown) => {
    throw explainGasCap(error, gasLimit);
  });

  if (answer.reverted) {
    const { name } = decodeRevert(answer.data);
    if (name === "InsufficientGasForMetacallSimulation") throw gasCapError(ample);
    throw new AtlasError(
      "SIMULATION_REVERTED",
      `The Simulator reverted${name ? ` with ${name}` : ""} instead of giving a verdict.`,
      "Check that userOp.control is a module whose getBidFormat accepts this operation.",
    );
  }
  const [success, code, detail] = contracts.simulator.interface.decodeFunctionResult("simSolverCalls", answer.data);
  const result = SIMULATION_RESULTS[Number(code)] ?? "Unknown";
  return {
    success,
    result,
    ...(result === "VerificationSimFail" && { rejection: VALID_CALLS_RESULTS[Number(detail)] }),
    outcome: result === "SolverSimFail" ? decodeSolverOutcome(detail) : [],
  };
}
