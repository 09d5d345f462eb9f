import { formatCount } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { call, type CallOptions, type CallRequest, type CallResult } from "../../chain/call";
import type { Rpc } from "../../chain/ports";
import type { BlockTag } from "../../chain/reads";
import { simSolverCallsData, userOperationData } from "../../protocol/calldata";
import { byteLength, decodeWords } from "../../protocol/encoding";
import {
  type ExecutionPhase,
  SIMULATION_RESULTS,
  type SimulationResult,
  VALID_CALLS_RESULTS,
  type ValidCallsResult,
} from "../../protocol/enums";
import { gasBudget, TRANSACTION_GAS_CAP } from "../../protocol/gas";
import { type Bundle, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import { decodeSolverOutcome, type SolverOutcome } from "../../protocol/outcomes";
import { toBundle, toUserOperation } from "../../protocol/parse-operations";
import { type DecodedRevert, decodeRevert } from "../../protocol/revert";
import type { CoreContext } from "../context";
import { explainGasCap, gasCapError } from "../gas-cap";
import { type AddressLike, type BigNumberish, type BlockTagLike, refuseNearMisses, toAddress } from "../input";
import { nextBaseFee, priceOfRead } from "../price";
import { noAnswer, readPending, toBlock } from "../read";

/** The Simulator's verdict. */
export interface Simulation {
  success: boolean;
  /** For a user operation alone, `SolverSimFail` is a success: it got as far as the solvers. */
  result: SimulationResult;
  /** Why validation failed, with `VerificationSimFail`. */
  rejection?: ValidCallsResult;
  /** How the last solver failed, with `SolverSimFail`. */
  outcome: SolverOutcome[];
  /** What the failing step reverted with, if it had data and the node can replay it. It is not enumerable. */
  readonly revert?: DecodedRevert;
}

/** The `eth_call` that a simulation runs in. */
export interface SimulationOptions {
  /** The call's sender. Default: the bundler, else the client's signer, else the user. */
  from?: AddressLike;
  /**
   * Bonds are checked at this price. Default: with an L2 gas calculator, what `sendMetacall` would pay. Without one, a
   * metacall takes the user's fee cap, which is the worst case.
   */
  gasPrice?: BigNumberish;
  /** Default: "pending". In the latest block, a solver that was charged there would fail with `PerBlockLimit`. */
  blockTag?: BlockTagLike;
  /** Errors by which to decode `revert`, such as the ABI of the module and of the contracts that it calls. */
  abi?: readonly unknown[];
}

/** What a client adds to its user's options. */
export interface SimulationCaller {
  /** The client's own account, if it has one. */
  caller?: AddressLike;
  /** Whether a failure is replayed for its `revert`, which takes two more round trips. */
  findsRevert?: boolean;
}

/** What is simulated. */
interface SimulationJob extends Omit<Bundle, "dAppOp"> {
  data: string;
  from: AddressLike;
  gasPrice?: bigint;
  findsRevert?: boolean;
  overrides?: CallOptions["overrides"];
}

const PHASE_OF_FAILURE: Partial<Record<SimulationResult | SolverOutcome, ExecutionPhase>> = {
  PreOpsSimFail: "PreOps",
  UserOpSimFail: "UserOperation",
  PreSolverFailed: "PreSolver",
  SolverOpReverted: "SolverOperation",
  PostSolverFailed: "PostSolver",
  AllocateValueSimFail: "AllocateValue",
};

/** Simulates validation, preOps and the user's call, with no solvers. The operation need not be signed. */
export async function simulateUserOperation(
  context: CoreContext,
  operation: UserOperation,
  options: SimulationOptions = {},
  { caller, findsRevert }: SimulationCaller = {},
): Promise<Simulation> {
  const userOp = toUserOperation(operation);
  const data = userOperationData("simUserOperation", userOp);
  return simulate(context, { userOp, solverOps: [], data, from: caller ?? userOp.from, findsRevert }, options);
}

/** Simulates a metacall, which succeeds if a solver wins. Only the solvers' operations need to be signed. */
export async function simulateMetacall(
  context: CoreContext,
  operations: Bundle,
  options: SimulationOptions = {},
  { caller, findsRevert }: SimulationCaller = {},
): Promise<Simulation> {
  const bundle = toBundle(operations);
  const { userOp, solverOps, dAppOp } = bundle;
  if (solverOps.length === 0) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "The Simulator cannot judge a bundle with no solvers.",
      "Use simulateUserOperation, or add a solver operation.",
    );
  }
  const from = dAppOp.bundler === ZERO_ADDRESS ? (caller ?? userOp.from) : dAppOp.bundler;
  const data = simSolverCallsData(bundle);
  return simulate(context, { userOp, solverOps, data, from, gasPrice: userOp.maxFeePerGas, findsRevert }, options);
}

/** Simulates a metacall on a changed state, in one request: from its bundler, at the user's fee cap. */
export function simulateOverridden(
  context: Pick<CoreContext, "rpc" | "addresses">,
  bundle: Bundle,
  overrides: CallOptions["overrides"],
): Promise<Simulation> {
  const job = { ...bundle, data: simSolverCallsData(bundle), from: bundle.dAppOp.bundler, overrides };
  return runSimulator(context, { ...job, gasPrice: bundle.userOp.maxFeePerGas }, "pending");
}

async function simulate(context: CoreContext, job: SimulationJob, options: SimulationOptions): Promise<Simulation> {
  refuseNearMisses(options, ["from", "gasPrice", "blockTag", "abi"], "the options");
  const cap = job.userOp.maxFeePerGas;
  const from = await toAddress(options.from ?? job.from, "from");
  const block = (await toBlock(context.rpc, options.blockTag)) ?? "pending";
  const gasPrice = (await priceOfRead(context, cap, options)) ?? job.gasPrice;
  const run = (at: BlockTag): Promise<Simulation> => runSimulator(context, { ...job, from, gasPrice }, at);
  const simulation = block === "pending" ? readPending(context.rpc, run, ({ success }) => success) : run(block);
  const verdict = await (block === "pending" || block === "latest"
    ? checkBaseFee(context, cap, simulation)
    : simulation);

  const phase = job.findsRevert ? failedPhase(verdict, job) : undefined;
  if (phase === undefined) return verdict;
  const { findRevert } = await import("../find-revert");
  const step = { phase, userOp: job.userOp, solverOp: job.solverOps.at(-1), bundler: from, block };
  // Released tests compare whole verdicts, so the field stays out of comparisons.
  return Object.defineProperty(verdict, "revert", { value: await findRevert(context, step, options.abi) });
}

/** The step whose revert failed a simulation, if a replay of the last solver alone can reach it. */
function failedPhase(
  { success, result, outcome }: Simulation,
  { solverOps }: SimulationJob,
): ExecutionPhase | undefined {
  if (success || (result === "AllocateValueSimFail" && solverOps.length > 1)) return undefined;
  return PHASE_OF_FAILURE[outcome.at(0) ?? result];
}

async function checkBaseFee(context: CoreContext, cap: bigint, simulation: Promise<Simulation>): Promise<Simulation> {
  // Some nodes run a call below the base fee and others refuse it, but no block would take the metacall at that price.
  const [baseFee, verdict] = await Promise.all([nextBaseFee(context), simulation.catch(() => undefined)]);
  if (baseFee <= cap || verdict?.result === "VerificationSimFail") return simulation;
  return { success: false, result: "VerificationSimFail", rejection: "GasPriceHigherThanMax", outcome: [] };
}

async function runSimulator(
  { rpc, addresses }: Pick<CoreContext, "rpc" | "addresses">,
  job: SimulationJob & { from: string },
  block: BlockTag,
): Promise<Simulation> {
  const { userOp, solverOps, from, data, gasPrice, overrides } = job;
  const fees = gasPrice === undefined ? undefined : { max: gasPrice };
  const budget = gasBudget(userOp, solverOps);
  // The Simulator wants 3.2% over the budget, after its own calldata and its reads of the module.
  const ample = (budget * 104n) / 100n + 20n * BigInt(byteLength(data)) + 200_000n;
  const request = { from, to: addresses.simulator, data, value: userOp.value, fees };
  const answer = await callSimulator(rpc, request, { block, overrides }, { least: (budget * 1032n) / 1000n, ample });
  if (answer.reverted) {
    const { name } = decodeRevert(answer.data);
    throw new AtlasError(
      "SIMULATION_REVERTED",
      `The Simulator reverted${name ? ` with ${name}` : ""} instead of giving a verdict.`,
      "Check that userOp.control is a module whose getBidFormat accepts this operation, and on a rollup that the gas price is above zero.",
    );
  }

  const words = decodeWords(answer.data);
  if (words.length < 3) throw noAnswer(addresses.simulator);
  const [success, code, detail] = words;
  const result = SIMULATION_RESULTS[Number(code)] ?? "Unknown";
  return {
    success: success === 1n,
    result,
    ...(result === "VerificationSimFail" && { rejection: VALID_CALLS_RESULTS[Number(detail)] }),
    outcome: result === "SolverSimFail" ? decodeSolverOutcome(detail) : [],
  };
}

async function callSimulator(
  rpc: Rpc,
  request: CallRequest,
  where: CallOptions,
  { least, ample }: { least: bigint; ample: bigint },
  mayRetry = true,
): Promise<CallResult> {
  const gasLimit = ample > TRANSACTION_GAS_CAP && least < TRANSACTION_GAS_CAP ? TRANSACTION_GAS_CAP : ample;
  const answer = await call(rpc, { ...request, gasLimit }, where).catch((error: unknown) => {
    throw explainGasCap(error, gasLimit);
  });
  const revert = answer.reverted ? decodeRevert(answer.data) : undefined;
  if (revert?.name !== "InsufficientGasForMetacallSimulation") return answer;

  // The Simulator budgets by the module's limits. An operation that understates them needs that gas to hear of the mismatch.
  const [, estimate, suggested] = revert.args as bigint[];
  if (mayRetry && suggested > ample) {
    return callSimulator(rpc, request, where, { least: estimate, ample: suggested + 200_000n }, false);
  }
  if (ample > TRANSACTION_GAS_CAP) throw gasCapError(ample);
  throw new AtlasError(
    "GAS_CAP_EXCEEDED",
    `The Simulator was sent ${formatCount(gasLimit)} gas, and too little of it arrived.`,
    "Use a node with a higher gas cap for eth_call, or make the module's getDAppConfig cheaper.",
  );
}
