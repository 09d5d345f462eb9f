import { ZeroAddress } from "ethers";
import { metacallGasLimit } from "../../protocol/gas";
import type { Bundle, SolverOperation, UserOperation } from "../../protocol/operations";
import type { AtlasContext } from "../context";

/** The gas limit to send a metacall with. It costs a request only on a chain with an L2 gas calculator. */
export async function estimateGasLimit(
  context: AtlasContext,
  { userOp, solverOps }: Omit<Bundle, "dAppOp">,
): Promise<bigint> {
  if (context.l2GasCalculator === ZeroAddress) return metacallGasLimit(userOp, solverOps);
  return context.contracts.simulator.estimateMetacallGasLimit(userOp, solverOps);
}

/** The most that a solver pays for gas and surcharges if it wins, in wei at its own fee cap. */
export async function estimateWinCharge(
  context: AtlasContext,
  userOp: UserOperation,
  solverOp: SolverOperation,
): Promise<bigint> {
  return context.contracts.simulator.estimateMaxSolverWinGasCharge(userOp, solverOp);
}
