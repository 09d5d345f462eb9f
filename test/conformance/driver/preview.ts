import type { BigNumberish, Result } from "ethers";
import { ABIS } from "./abis";
import type { Bundle } from "./bundle";
import type { Observation } from "./case";
import { calling, type Chain } from "./chain";
import { SOLVERS } from "./roles";

const SIMULATION_GAS = 900_000_000;

/** What the simulator and the sorter say of a bundle before it is sent. */
export async function preview(
  chain: Chain,
  { userOp, solverOps, dAppOp }: Bundle,
): Promise<Observation & { gasLimit: string }> {
  const ask = async (
    to: string,
    method: string,
    args: unknown[],
    value: BigNumberish,
    format: (answer: Result) => unknown[],
  ) => {
    const outcome = await chain.attempt({ ...calling(to, method, args), value, gas: SIMULATION_GAS });
    if (outcome.reverts !== undefined) return `reverts ${outcome.reverts}`;
    const answer = ABIS[to].decodeFunctionResult(method, outcome.data);
    return format(answer)
      .map((word) => chain.roles.plain(word))
      .join(" ");
  };
  const estimate = (method: string, ...args: unknown[]) => ask("simulator", method, args, 0, Array.from);
  const simulate = (method: string, ...args: unknown[]) => ask("simulator", method, args, userOp.value, Array.from);
  const bidders = ([sorted]: Result) => Array.from(sorted as Result, (op) => op.from);

  const whole = {
    gasLimit: await estimate("estimateMetacallGasLimit", userOp, solverOps),
    simUser: await simulate("simUserOperation", userOp),
    simSolvers: await simulate("simSolverCalls", userOp, solverOps, dAppOp),
  };
  // The recording has nothing more for the bundles that try the limit on the number of solvers.
  if (solverOps.length === 0 || solverOps.length > SOLVERS.length) return whole;
  return {
    ...whole,
    simFirstSolver: await simulate("simSolverCall", userOp, solverOps[0], dAppOp),
    maxWinCharge: await estimate("estimateMaxSolverWinGasCharge", userOp, solverOps[0]),
    sorted: await ask("sorter", "sortBids", [userOp, solverOps], 0, bidders),
  };
}
