import type { AddressLike, BigNumberish, BytesLike } from "ethers";
import type { SolverOperation, UserOperation } from "../../protocol/operations";
import type { AtlasContext } from "../context";
import { toAddress, toHex, toUint } from "../input";
import { readModule } from "./module";
import { hashUserOperation } from "./sign";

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

/** Builds an unsigned solver operation. */
export async function buildSolverOperation(
  context: AtlasContext,
  request: SolverOperationRequest,
): Promise<SolverOperation> {
  const { userOp } = request;
  return {
    from: await toAddress(request.from, "from"),
    to: context.addresses.atlas,
    value: toUint(request.value ?? 0, "value"),
    gas: toUint(request.gas ?? userOp.solverGasLimit, "gas"),
    maxFeePerGas: toUint(request.maxFeePerGas ?? userOp.maxFeePerGas, "maxFeePerGas"),
    deadline: toUint(request.deadline ?? userOp.deadline, "deadline"),
    solver: await toAddress(request.solver, "solver"),
    control: userOp.control,
    userOpHash: hashUserOperation(context, userOp),
    bidToken: await toAddress(
      request.bidToken ?? (await readModule(context, userOp.control, userOp)).bidToken,
      "bidToken",
    ),
    bidAmount: toUint(request.bidAmount, "bidAmount"),
    data: toHex(request.data ?? "0x", "data"),
    signature: "0x",
  };
}
