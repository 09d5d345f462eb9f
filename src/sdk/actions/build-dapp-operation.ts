import { type AddressLike, type BigNumberish, ZeroAddress } from "ethers";
import { hasFlag } from "../../protocol/flags";
import { callChainHash } from "../../protocol/hashes";
import type { DAppOperation, SolverOperation, UserOperation } from "../../protocol/operations";
import type { AtlasContext } from "../context";
import { toAddress, toUint } from "../input";
import { nextDAppNonce } from "./nonces";
import { hashUserOperation } from "./sign";

/** The end of an auction. The operations must be signed and in their final order, as both are hashed. */
export interface DAppOperationRequest {
  userOp: UserOperation;
  solverOps: readonly SolverOperation[];
  /** The auctioneer. */
  from: AddressLike;
  /** Default: anyone, which `trustedOpHash` narrows to the auctioneer and the user. */
  bundler?: AddressLike;
  /** Default: the auctioneer's next under `dappNoncesSequential`, else 0. */
  nonce?: BigNumberish;
  /** Default: the user's. */
  deadline?: BigNumberish;
}

/** Builds an unsigned dApp operation. */
export async function buildDAppOperation(context: AtlasContext, request: DAppOperationRequest): Promise<DAppOperation> {
  const { userOp, solverOps } = request;
  const from = await toAddress(request.from, "from");
  const sequential = hasFlag(userOp.callConfig, "dappNoncesSequential");
  return {
    from,
    to: context.addresses.atlas,
    nonce: toUint(request.nonce ?? (sequential ? await nextDAppNonce(context, from) : 0), "nonce"),
    deadline: toUint(request.deadline ?? userOp.deadline, "deadline"),
    control: userOp.control,
    bundler: await toAddress(request.bundler ?? ZeroAddress, "bundler"),
    userOpHash: hashUserOperation(context, userOp),
    callChainHash: callChainHash(userOp, solverOps),
    signature: "0x",
  };
}
