import { ZeroAddress } from "ethers";
import { metacallGasLimit } from "../../protocol/gas";
import type { Bundle, SolverOperation, UserOperation } from "../../protocol/operations";
import type { AtlasContext } from "../context";
import { pricedCall, priceOfRead, type PriceOptions } from "../price";

/** The gas limit to send a metacall with. It costs a request only on a chain with an L2 gas calculator. */
export async function estimateGasLimit(
  context: AtlasContext,
  { userOp, solverOps }: Omit<Bundle, "dAppOp">,
  options: PriceOptions = {},
): Promise<bigint> {
  if (context.l2GasCalculator === ZeroAddress) return metacallGasLimit(userOp, solverOps);
  const data = context.contracts.simulator.interface.encodeFunctionData("estimateMetacallGasLimit", [
    userOp,
    solverOps,
  ]);
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  return BigInt(await pricedCall(context, context.addresses.simulator, data, gasPrice));
}

/** The most that a solver pays for gas and surcharges if it wins, in wei at its own fee cap. */
export async function estimateWinCharge(
  context: AtlasContext,
  userOp: UserOperation,
  solverOp: SolverOperation,
  options: PriceOptions = {},
): Promise<bigint> {
  const data = context.contracts.simulator.interface.encodeFunctionData("estimateMaxSolverWinGasCharge", [
    userOp,
    solverOp,
  ]);
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  return BigInt(await pricedCall(context, context.addresses.simulator, data, gasPrice));
}
