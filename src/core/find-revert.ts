// Recovers the revert behind a failed simulation. See contracts/probes/RevertReplay.sol.
import { decode } from "ox/AbiParameters";
import { toQuantity } from "../base/bigint";
import { call } from "../chain/call";
import { isRpcError } from "../chain/errors";
import { type BlockTag, getCode } from "../chain/reads";
import { runtimeCode as atlasCode } from "../generated/bytecode/ReplayAtlas";
import { runtimeCode as environmentCode } from "../generated/bytecode/ReplayEnvironment";
import { replayData } from "../protocol/calldata";
import { selectorOf } from "../protocol/encoding";
import { EXECUTION_PHASES, type ExecutionPhase } from "../protocol/enums";
import { hasFlag } from "../protocol/flags";
import { KIT_ERRORS, TOKEN_ERRORS } from "../protocol/known-errors";
import { sameAddress, type SolverOperation, type UserOperation } from "../protocol/operations";
import { type DecodedRevert, decodeRevert, type ErrorAbi } from "../protocol/revert";
import { getEnvironment } from "./actions/module";
import type { CoreContext } from "./context";

/** A step that a simulation is known to have failed in. */
export interface FailedStep {
  phase: ExecutionPhase;
  userOp: UserOperation;
  /** The solver whose turn failed or won, if the simulation got that far. */
  solverOp?: SolverOperation;
  bundler: string;
  block: BlockTag;
}

/** Where `ReplayAtlas` looks for Atlas's own code. */
const ORIGINAL_ATLAS = "0x00000000000000000000000000000000a71a5001";
const AMPLE_BALANCE = toQuantity(2n ** 127n);
const STEP_REVERTED = selectorOf("StepReverted(uint8,bytes)");
/** The objective module's errors whose last argument is another revert. */
const WRAPPERS = ["UserCallFailed", "SolverStepFailed"];

/** The innermost revert of a step. Undefined if it had no data, or this node cannot replay it. */
export async function findRevert(
  context: CoreContext,
  step: FailedStep,
  abi: readonly unknown[] = [],
): Promise<DecodedRevert | undefined> {
  const data = await replay(context, step).catch((error: unknown) => {
    // The verdict stands without its cause.
    if (isRpcError(error)) return undefined;
    throw error;
  });
  if (data === undefined || data === "0x") return undefined;
  const own = abi.filter((item): item is ErrorAbi => (item as { type?: string } | null)?.type === "error");
  const errors = [...own, ...[...TOKEN_ERRORS, ...KIT_ERRORS].map(parseError)];
  const revert = decodeRevert(data, errors);
  const inner = WRAPPERS.includes(revert.name ?? "") ? (revert.args.at(-1) as string) : "0x";
  return inner === "0x" ? revert : decodeRevert(inner, errors);
}

async function replay(context: CoreContext, step: FailedStep): Promise<string | undefined> {
  const { rpc, addresses } = context;
  const { phase, userOp, solverOp, bundler, block } = step;
  const [environment, original] = await Promise.all([
    getEnvironment(context, userOp.from, userOp.control),
    getCode(rpc, addresses.atlas),
  ]);
  const overrides = {
    [addresses.atlas]: { code: atlasCode, balance: AMPLE_BALANCE },
    [environment]: { code: environmentCode },
    [ORIGINAL_ATLAS]: { code: original },
  };
  const request = { to: addresses.atlas, data: replayData(userOp, solverOp ? [solverOp] : [], environment, bundler) };
  const answer = await call(rpc, request, { block, overrides }).catch((error: unknown) => {
    if (isRpcError(error, "refused", "unsupported")) return undefined;
    throw error;
  });
  // A node without state overrides refuses the call, or ignores them.
  if (!answer?.reverted || !answer.data.startsWith(STEP_REVERTED))
    return callFromEnvironment(context, step, environment);
  const [reached, data] = decode([{ type: "uint8" }, { type: "bytes" }], `0x${answer.data.slice(10)}`);
  // The replay leaves out Atlas's checks and gas limits, so it is believed only where it fails in the same step.
  return EXECUTION_PHASES[reached] === phase ? data : undefined;
}

/** The user's call on its own, which is the same as in a metacall if no hook comes first and it needs no trailer. */
async function callFromEnvironment(
  { rpc }: CoreContext,
  { phase, userOp, block }: FailedStep,
  from: string,
): Promise<string | undefined> {
  const { callConfig, dapp, control, data, value } = userOp;
  const needsAtlas =
    hasFlag(callConfig, "requirePreOps") || hasFlag(callConfig, "delegateUser") || sameAddress(dapp, control);
  if (phase !== "UserOperation" || needsAtlas) return undefined;
  const answer = await call(rpc, { from, to: dapp, data, value }, { block });
  return answer.reverted ? answer.data : undefined;
}

function parseError(signature: string): ErrorAbi {
  const [name, ...types] = signature.split(/[(,)]/).filter(Boolean);
  return { name, inputs: types.map((type) => ({ type })) };
}
