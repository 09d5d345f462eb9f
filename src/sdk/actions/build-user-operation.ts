import { type AddressLike, type BigNumberish, type BytesLike, ZeroAddress } from "ethers";
import type { ModuleConfig, UserOperation } from "../../protocol/operations";
import { blankUserOperation } from "../blank";
import type { AtlasContext } from "../context";
import { toAddress, toHex, toUint } from "../input";
import { defaultDeadline } from "./deadline";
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
  /** Default: the provider's suggestion. */
  maxFeePerGas?: BigNumberish;
  /** Default: the user's next. */
  nonce?: BigNumberish;
  /** The last valid block number. Default: none. */
  deadline?: BigNumberish;
  /** The auctioneer that the user picks. `trustedOpHash` needs one. */
  sessionKey?: AddressLike;
}

/** Builds an unsigned user operation, with the module's flags and limits read from the chain. */
export async function buildUserOperation(context: AtlasContext, request: UserOperationRequest): Promise<UserOperation> {
  return (await draftUserOperation(context, request)).userOp;
}

/** `buildUserOperation`, also giving what it read from the module. */
export async function draftUserOperation(
  context: AtlasContext,
  request: UserOperationRequest,
): Promise<{ userOp: UserOperation; module: ModuleConfig }> {
  const draft: UserOperation = {
    ...blankUserOperation(context.addresses.atlas),
    from: await toAddress(request.from, "from"),
    control: await toAddress(request.module, "module"),
    dapp: await toAddress(request.call?.to, "call.to"),
    data: toHex(request.call.data ?? "0x", "call.data"),
    value: toUint(request.call.value ?? 0, "call.value"),
    gas: toUint(request.gas ?? 1_000_000, "gas"),
    deadline: toUint(request.deadline ?? 0, "deadline"),
    sessionKey: await toAddress(request.sessionKey ?? ZeroAddress, "sessionKey"),
    maxFeePerGas: toUint(request.maxFeePerGas ?? (await suggestedFeeCap(context)), "maxFeePerGas"),
  };
  const module = await readModule(context, draft.control, draft);
  const { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate } = module;
  const nonce = toUint(request.nonce ?? (await nextUserNonce(context, draft.from, callConfig)), "nonce");
  const deadline = request.deadline === undefined ? await defaultDeadline(context, draft.control) : draft.deadline;
  return {
    userOp: { ...draft, nonce, deadline, callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate },
    module,
  };
}

async function suggestedFeeCap({ provider }: AtlasContext): Promise<bigint> {
  const { maxFeePerGas, gasPrice } = await provider.getFeeData();
  return maxFeePerGas ?? gasPrice ?? 0n;
}
