import {
  type AddressLike,
  type BigNumberish,
  type BlockTag,
  dataLength,
  type Provider,
  type TransactionRequest,
  ZeroAddress,
} from "ethers";
import {
  SIMULATION_RESULTS,
  type SimulationResult,
  VALID_CALLS_RESULTS,
  type ValidCallsResult,
} from "../../protocol/enums";
import { AtlasError } from "../../base/errors";
import { gasBudget, TRANSACTION_GAS_CAP } from "../../protocol/gas";
import type { Bundle, UserOperation } from "../../protocol/operations";
import { decodeSolverOutcome, type SolverOutcome } from "../../protocol/outcomes";
import { type CallOutcome, tryCall } from "../chain";
import { type AtlasContext, isSigner } from "../context";
import { toAddress } from "../input";
import { priceOfRead } from "../price";
import { explainGasCap, gasCapError } from "../node-errors";
import { decodeRevert } from "../revert";

/** The Simulator's verdict. */
export interface Simulation {
  success: boolean;
  /** For a user operation alone, `SolverSimFail` is a success: it got as far as the solvers. */
  result: SimulationResult;
  /** Why validation failed, with `VerificationSimFail`. */
  rejection?: ValidCallsResult;
  /** How the last solver failed, with `SolverSimFail`. */
  outcome: SolverOutcome[];
}

/** The `eth_call` that a simulation runs in. */
export interface SimulationOptions {
  /** The call's sender. Default: the bundler, else the client's signer, else the user. */
  from?: AddressLike;
  /** Bonds are checked at this price. Default for a metacall: the user's fee cap, the worst case. */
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
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  return simulate(context, data, { userOp, solverOps: [] }, { ...options, gasPrice });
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
  const gasPrice = (await priceOfRead(context, userOp.maxFeePerGas, options)) ?? userOp.maxFeePerGas;
  return simulate(context, data, bundle, { ...options, from, gasPrice });
}

async function simulate(
  { runner, provider, addresses, contracts }: AtlasContext,
  data: string,
  { userOp, solverOps }: Omit<Bundle, "dAppOp">,
  { from, gasPrice, blockTag = "pending" }: SimulationOptions,
): Promise<Simulation> {
  const request = {
    from: await toAddress(from ?? (isSigner(runner) ? runner : userOp.from), "from"),
    to: addresses.simulator,
    data,
    value: userOp.value,
    gasPrice,
    blockTag,
  };
  const answer = await callSimulator(provider, request, gasBudget(userOp, solverOps));

  if (answer.reverted) {
    const { name } = decodeRevert(answer.data);
    throw new AtlasError(
      "SIMULATION_REVERTED",
      `The Simulator reverted${name ? ` with ${name}` : ""} instead of giving a verdict.`,
      "Check that userOp.control is a module whose getBidFormat accepts this operation.",
    );
  }
  const verdict = contracts.simulator.interface.decodeFunctionResult("simSolverCalls", answer.data);
  const [success, code, detail] = verdict.toArray() as [boolean, bigint, bigint];
  const result = SIMULATION_RESULTS[Number(code)] ?? "Unknown";
  return {
    success,
    result,
    ...(result === "VerificationSimFail" && { rejection: VALID_CALLS_RESULTS[Number(detail)] }),
    outcome: result === "SolverSimFail" ? decodeSolverOutcome(detail) : [],
  };
}

async function callSimulator(
  provider: Provider,
  request: TransactionRequest & { data: string },
  budget: bigint,
  mayRetry = true,
): Promise<CallOutcome> {
  // The Simulator wants 3.2% over the budget, after its own calldata and its reads of the module.
  const ample = (budget * 104n) / 100n + 20n * BigInt(dataLength(request.data)) + 200_000n;
  const gasLimit =
    ample > TRANSACTION_GAS_CAP && (budget * 1032n) / 1000n < TRANSACTION_GAS_CAP ? TRANSACTION_GAS_CAP : ample;
  const answer = await tryCall(provider, { ...request, gasLimit }).catch((error: unknown) => {
    throw explainGasCap(error, gasLimit);
  });
  const revert = answer.reverted ? decodeRevert(answer.data) : undefined;
  if (revert?.name !== "InsufficientGasForMetacallSimulation") return answer;

  // It budgets by the module's limits. An operation that understates them needs that gas to hear of the mismatch.
  const [, wanted] = revert.args as bigint[];
  if (mayRetry && wanted > budget) return callSimulator(provider, request, wanted, false);
  if (ample > TRANSACTION_GAS_CAP) throw gasCapError(ample);
  throw new AtlasError(
    "GAS_CAP_EXCEEDED",
    `The Simulator was sent ${gasLimit.toLocaleString("en-US")} gas, and too little of it arrived.`,
    "Use a node with a higher gas cap for eth_call, or make the module's getDAppConfig cheaper.",
  );
}
