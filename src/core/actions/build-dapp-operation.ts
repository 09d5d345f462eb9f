import { hasFlag } from "../../protocol/flags";
import { callChainHash, userOperationHash } from "../../protocol/hashes";
import { type DAppOperation, type SolverOperation, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import { toSolverOperations, toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { ownOrUsersDeadline } from "../deadline";
import { type AddressLike, type BigNumberish, refuseNearMisses, toAddress, toUint } from "../input";
import { nextDAppNonce } from "./nonces";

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

const REQUEST_KEYS = ["userOp", "solverOps", "from", "bundler", "nonce", "deadline"];

/** Builds an unsigned dApp operation. */
export async function buildDAppOperation(context: CoreContext, request: DAppOperationRequest): Promise<DAppOperation> {
  refuseNearMisses(request, REQUEST_KEYS, "the dApp operation");
  const [userOp, solverOps] = [toUserOperation(request.userOp), toSolverOperations(request.solverOps)];
  const from = await toAddress(request.from, "from");
  const sequential = hasFlag(userOp.callConfig, "dappNoncesSequential");
  return {
    from,
    to: context.addresses.atlas,
    nonce: toUint(request.nonce ?? (sequential ? await nextDAppNonce(context, from) : 0), "nonce"),
    deadline: ownOrUsersDeadline(userOp, request.deadline),
    control: userOp.control,
    bundler: await toAddress(request.bundler ?? ZERO_ADDRESS, "bundler"),
    userOpHash: userOperationHash(context.domain, userOp),
    callChainHash: callChainHash(userOp, solverOps),
    signature: "0x",
  };
}
