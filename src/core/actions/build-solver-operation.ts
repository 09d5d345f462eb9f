import { userOperationHash } from "../../protocol/hashes";
import type { SolverOperation, UserOperation } from "../../protocol/operations";
import { toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { ownOrUsersDeadline } from "../deadline";
import {
  type AddressLike,
  type BigNumberish,
  type BytesLike,
  refuseNearMisses,
  toAddress,
  toHex,
  toUint,
} from "../input";
import { readModule } from "./module";

/** A bid on a user operation. */
export interface SolverOperationRequest {
  userOp: UserOperation;
  /** The bonded account that will sign. */
  from: AddressLike;
  /** The contract that Atlas calls. */
  solver: AddressLike;
  bidAmount: BigNumberish;
  /** Default: the module's. */
  bidToken?: AddressLike;
  data?: BytesLike;
  /** A loan from Atlas. Default: none. */
  value?: BigNumberish;
  /** Default: the module's limit. The bond must cover all of it. */
  gas?: BigNumberish;
  /** Default: the user's. */
  maxFeePerGas?: BigNumberish;
  /** Default: the user's. */
  deadline?: BigNumberish;
}

const REQUEST_KEYS = [
  "userOp",
  "from",
  "solver",
  "bidAmount",
  "bidToken",
  "data",
  "value",
  "gas",
  "maxFeePerGas",
  "deadline",
];

/** Builds an unsigned solver operation. */
export async function buildSolverOperation(
  context: CoreContext,
  request: SolverOperationRequest,
): Promise<SolverOperation> {
  refuseNearMisses(request, REQUEST_KEYS, "the solver operation");
  const userOp = toUserOperation(request.userOp);
  return {
    from: await toAddress(request.from, "from"),
    to: context.addresses.atlas,
    value: toUint(request.value ?? 0, "value"),
    gas: toUint(request.gas ?? userOp.solverGasLimit, "gas"),
    maxFeePerGas: toUint(request.maxFeePerGas ?? userOp.maxFeePerGas, "maxFeePerGas"),
    deadline: ownOrUsersDeadline(userOp, request.deadline),
    solver: await toAddress(request.solver, "solver"),
    control: userOp.control,
    userOpHash: userOperationHash(context.domain, userOp),
    bidToken: await toAddress(
      request.bidToken ?? (await readModule(context, userOp.control, userOp)).bidToken,
      "bidToken",
    ),
    bidAmount: toUint(request.bidAmount, "bidAmount"),
    data: toHex(request.data ?? "0x", "data"),
    signature: "0x",
  };
}
