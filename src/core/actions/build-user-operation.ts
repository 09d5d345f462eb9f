import { readFeeMarket } from "../../chain/fees";
import { prefetch, withMemory } from "../../chain/prefetch";
import { blankUserOperation } from "../../protocol/blank";
import { hasFlag } from "../../protocol/flags";
import { type ModuleConfig, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import { atlasBlockNumber, isPublicChain } from "../chain-facts";
import type { BuildContext } from "../context";
import {
  assertUserDeadline,
  defaultDeadline,
  longestDeadline,
  noteCheckedDeadline,
  warnOfNoDeadline,
} from "../deadline";
import {
  type AddressLike,
  type BigNumberish,
  type BytesLike,
  refuseNearMisses,
  toAddress,
  toHex,
  toUint,
} from "../input";
import { reserveNonce } from "../nonce-reservations";
import { readModule } from "./module";
import { nextUserNonce } from "./nonces";

/** A call, such as a contract method's `populateTransaction` gives. */
export interface Call {
  to: AddressLike;
  data?: BytesLike;
  value?: BigNumberish;
}

/** What a user wants done, and under which module. */
export interface UserOperationRequest {
  from: AddressLike;
  module: AddressLike;
  call: Call;
  /** The gas of the user's call. Default: 1,000,000. */
  gas?: BigNumberish;
  /** Default: twice the base fee, plus the node's suggested tip. */
  maxFeePerGas?: BigNumberish;
  /**
   * Default: the first that neither the chain nor an unsent operation of this client has used. Under
   * `userNoncesSequential` it is the chain's next, and `"queued"` gives the one after those of the unsent operations.
   */
  nonce?: BigNumberish;
  /** The last valid block number. Default: one that fits the module's `maxDeadlineBlocks()`, else none. */
  deadline?: BigNumberish;
  /** The auctioneer that the user picks. `trustedOpHash` needs one. */
  sessionKey?: AddressLike;
}

/** An unsigned user operation, and what was read from its module. */
export interface UserOperationDraft {
  userOp: UserOperation;
  module: ModuleConfig;
}

const REQUEST_KEYS = ["from", "module", "call", "gas", "maxFeePerGas", "nonce", "deadline", "sessionKey"];
const CALL_KEYS = ["to", "data", "value"];

/**
 * Builds an unsigned user operation, with the module's flags and limits read from the chain.
 * @example const userOp = await atlas.buildUserOperation({ from: user, module, call: { to: router, data } });
 */
export async function buildUserOperation(client: BuildContext, request: UserOperationRequest): Promise<UserOperation> {
  refuseNearMisses(request, REQUEST_KEYS, "the user operation");
  const context = { ...client, rpc: withMemory(client.rpc) };
  const [from, module] = [await toAddress(request.from, "from"), await toAddress(request.module, "module")];
  // With these under way from the start, the whole build takes one round trip.
  prefetch(longestDeadline(context, module), atlasBlockNumber(context), isPublicChain(context));
  if (request.nonce == null || request.nonce === "queued")
    prefetch(nextUserNonce(context, from, []), nextUserNonce(context, from, ["userNoncesSequential"]));
  if (request.maxFeePerGas == null) prefetch(context.rpc.request("eth_maxPriorityFeePerGas"));

  const { userOp } = await draftWithoutNonce(context, request);
  refuseNearMisses(request.call, CALL_KEYS, "call");
  if (request.deadline != null) await assertUserDeadline(context, userOp);
  else if (userOp.deadline === 0n) await warnOfNoDeadline(context, userOp.control);
  return noteCheckedDeadline({ ...userOp, nonce: await reserveNonce(context, userOp, wantedNonce(request, userOp)) });
}

/** For tests of a module: as `buildUserOperation`, but it takes any deadline, warns of nothing and reserves no nonce. */
export async function draftUserOperation(
  context: BuildContext,
  request: UserOperationRequest,
): Promise<UserOperationDraft> {
  const { userOp, module } = await draftWithoutNonce(context, request);
  const nonce = toUint(request.nonce ?? (await nextUserNonce(context, userOp.from, userOp.callConfig)), "nonce");
  return { userOp: { ...userOp, nonce }, module };
}

async function draftWithoutNonce(context: BuildContext, request: UserOperationRequest): Promise<UserOperationDraft> {
  const draft: UserOperation = {
    ...blankUserOperation(context.addresses.atlas),
    from: await toAddress(request.from, "from"),
    control: await toAddress(request.module, "module"),
    dapp: await toAddress(request.call?.to, "call.to"),
    data: toHex(request.call.data ?? "0x", "call.data"),
    value: toUint(request.call.value ?? 0, "call.value"),
    gas: toUint(request.gas ?? 1_000_000, "gas"),
    deadline: toUint(request.deadline ?? 0, "deadline"),
    sessionKey: await toAddress(request.sessionKey ?? ZERO_ADDRESS, "sessionKey"),
    maxFeePerGas: toUint(request.maxFeePerGas ?? 0, "maxFeePerGas"),
  };
  const [module, deadline, maxFeePerGas] = await Promise.all([
    readModule(context, draft.control, draft),
    request.deadline == null ? defaultDeadline(context, draft.control) : draft.deadline,
    request.maxFeePerGas == null ? readFeeMarket(context.rpc).then(({ max }) => max) : draft.maxFeePerGas,
  ]);
  const { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate } = module;
  return {
    userOp: { ...draft, deadline, maxFeePerGas, callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate },
    module,
  };
}

function wantedNonce({ nonce }: UserOperationRequest, { callConfig }: UserOperation): bigint | "next" | "unreserved" {
  if (nonce === "queued") return "unreserved";
  if (nonce != null) return toUint(nonce, "nonce");
  // A sequential nonce is valid only after the one before it, whose operation may never be sent.
  return hasFlag(callConfig, "userNoncesSequential") ? "next" : "unreserved";
}
