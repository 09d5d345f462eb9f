import { concat, Interface, isHexString, type ParamType } from "ethers";
import { AtlasError } from "../base/errors";
import type { Argument } from "./arguments/coerce";
import type { Artifact } from "./artifact";

/** A compiled module or solver. */
export interface Deployable {
  name: string;
  /** As `contracts/Rebate.sol:Rebate`. */
  fullName: string;
  kind: "module" | "solver";
  artifact: Artifact;
  parameters: readonly ParamType[];
  /** Whether it is a module whose governance sets a longest deadline. */
  hasDeadlineLimit: boolean;
  /** Whether it is a solver whose owner allows bidding keys. */
  hasBidders: boolean;
  /** The data of the transaction that creates it. */
  creation(args: Argument[]): string;
}

/** Tells a module from a solver by its functions, and refuses what is neither or cannot be deployed as it is. */
export function toDeployable(artifact: Artifact): Deployable {
  const { contractName: name, sourceName, abi, bytecode } = artifact;
  const refuse = (problem: string, remedy: string): AtlasError =>
    new AtlasError("NOT_DEPLOYABLE", `${name} ${problem}.`, remedy);
  const contract = new Interface(abi);
  const has = (wanted: string): boolean => abi.some((item) => item.type === "function" && item.name === wanted);
  const hasAll = (...signatures: string[]): boolean => signatures.every((one) => contract.hasFunction(one));

  const kind = has("CALL_CONFIG") ? "module" : has("atlasSolverCall") ? "solver" : undefined;
  if (!kind)
    throw refuse("is neither a module nor a solver", "Name a contract that inherits DAppControl or SolverBase.");
  if (bytecode === "0x") throw refuse("is abstract, or an interface", "Name a contract that implements it.");
  if (!isHexString(bytecode)) {
    throw refuse("needs libraries to be linked", "Make the libraries' functions internal, or deploy it from a script.");
  }
  return {
    name,
    fullName: `${sourceName}:${name}`,
    kind,
    artifact,
    parameters: contract.deploy.inputs,
    hasDeadlineLimit: kind === "module" && hasAll("maxDeadlineBlocks()", "setMaxDeadlineBlocks(uint256)"),
    hasBidders: kind === "solver" && hasAll("owner()", "bidders()", "setBidder(address,bool)"),
    creation: (args) => concat([bytecode, contract.encodeDeploy(args)]),
  };
}
