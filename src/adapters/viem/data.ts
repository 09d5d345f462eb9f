// The data types of hardhat-atlas/sdk, with hex as viem takes it.
import type * as simulations from "../../core/actions/simulate";
import type * as deployments from "../../core/deploy/plan";
import type * as objectives from "../../core/objective/types";
import type * as results from "../../core/result/types";
import type * as book from "../../protocol/address-book";
import type * as operations from "../../protocol/operations";
import { toUserOperation } from "../../protocol/parse-operations";
import type { WithHex, WithHolders } from "./types";

type WithIndexes<Shape extends { calls: readonly object[] }, Indexes> = Omit<Shape, "calls"> & {
  calls: readonly (Omit<Shape["calls"][number], "dependsOn"> & Indexes)[];
};

export type AtlasAddresses = WithHex<book.AtlasAddresses>;
export type Bundle = WithHex<operations.Bundle>;
export type DAppOperation = WithHex<operations.DAppOperation>;
export type DeployOptions = WithHolders<deployments.DeployOptions>;
export type ModuleConfig = WithHex<operations.ModuleConfig>;
export type Objective = WithIndexes<WithHex<objectives.Objective>, { dependsOn: bigint[] }>;
export type ObjectiveRequest = WithIndexes<
  WithHolders<objectives.ObjectiveRequest>,
  { dependsOn?: readonly (number | bigint)[] }
>;
export type Plan = WithHex<objectives.Plan>;
export type Simulation = WithHex<simulations.Simulation>;
export type SolverOperation = WithHex<operations.SolverOperation>;
export type SolverResult = WithHex<results.SolverResult>;
export type UserOperation = WithHex<operations.UserOperation>;

type NarrowField = "dappGasLimit" | "solverGasLimit" | "bundlerSurchargeRate";

/**
 * A user operation as an argument of a contract. viem types its three narrow fields as numbers, and they are bigints.
 * @example await module.read.getBidFormat([toUserOperationStruct(userOp)]);
 */
export function toUserOperationStruct(
  operation: operations.UserOperation,
): Omit<UserOperation, NarrowField> & Record<NarrowField, number> {
  const userOp = toUserOperation(operation) as UserOperation;
  return {
    ...userOp,
    dappGasLimit: Number(userOp.dappGasLimit),
    solverGasLimit: Number(userOp.solverGasLimit),
    bundlerSurchargeRate: Number(userOp.bundlerSurchargeRate),
  };
}
