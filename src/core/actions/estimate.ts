import { auctionData, winChargeData } from "../../protocol/calldata";
import { metacallGasLimit } from "../../protocol/gas";
import type { Bundle, SolverOperation, UserOperation } from "../../protocol/operations";
import { toSolverOperation, toSolverOperations, toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { hasCalculator, pricedCall, priceOfRead, type PriceOptions } from "../price";

/** The gas limit to send a metacall with. It costs a request only on a chain with an L2 gas calculator. */
export async function estimateGasLimit(
  context: CoreContext,
  bundle: Omit<Bundle, "dAppOp">,
  options: PriceOptions = {},
): Promise<bigint> {
  const [userOp, solverOps] = [toUserOperation(bundle?.userOp), toSolverOperations(bundle.solverOps)];
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  if (!hasCalculator(context)) return metacallGasLimit(userOp, solverOps);
  const data = auctionData("estimateMetacallGasLimit", userOp, solverOps);
  return BigInt(await pricedCall(context, context.addresses.simulator, data, gasPrice));
}

/** The most that a solver pays for gas and surcharges if it wins, in wei at its own fee cap. */
export async function estimateWinCharge(
  context: CoreContext,
  userOp: UserOperation,
  solverOp: SolverOperation,
  options: PriceOptions = {},
): Promise<bigint> {
  const user = toUserOperation(userOp);
  const data = winChargeData(user, toSolverOperation(solverOp));
  const gasPrice = await priceOfRead(context, user.maxFeePerGas, options);
  return BigInt(await pricedCall(context, context.addresses.simulator, data, gasPrice));
}
