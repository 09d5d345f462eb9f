// An operation that came through JSON has strings in place of its numbers, which `+` would join and `<` would misorder.
import { check, object, rule } from "../base/input";
import { FIELD_RULES } from "./encoding";
import {
  type Bundle,
  type DAppOperation,
  OPERATION_FIELDS,
  type OperationType,
  type SolverOperation,
  type UserOperation,
} from "./operations";

/** An array of anything. */
export const list = rule<readonly unknown[]>("a list", "Pass an array, even of one item or none.", Array.isArray);

/** A user operation whose numbers may be decimal or hex strings, with its declared types. Throws for a wrong field. */
export function toUserOperation(userOp: unknown): UserOperation {
  return toOperation("UserOperation", userOp, "userOp");
}

/** The same for a solver operation. */
export function toSolverOperation(solverOp: unknown, name = "solverOp"): SolverOperation {
  return toOperation("SolverOperation", solverOp, name);
}

/** The same for a list of solver operations. */
export function toSolverOperations(solverOps: unknown): SolverOperation[] {
  return Array.from(check(list, solverOps, "solverOps"), (each, index) =>
    toSolverOperation(each, `solverOps[${index}]`),
  );
}

/** The same for a dApp operation. */
export function toDAppOperation(dAppOp: unknown): DAppOperation {
  return toOperation("DAppOperation", dAppOp, "dAppOp");
}

/** The same for a whole bundle. One that needs no change is returned as it is. */
export function toBundle(bundle: unknown): Bundle {
  const given = check(object, bundle, "bundle") as unknown as Bundle;
  const userOp = toUserOperation(given.userOp);
  const solverOps = toSolverOperations(given.solverOps);
  const dAppOp = toDAppOperation(given.dAppOp);
  const sameSolverOps = solverOps.every((solverOp, index) => solverOp === given.solverOps[index]);
  return userOp === given.userOp && dAppOp === given.dAppOp && sameSolverOps ? given : { userOp, solverOps, dAppOp };
}

/** The kind of operation that an object's fields show. */
export function operationTypeOf(operation: object): OperationType {
  const { solver, callChainHash } = Object(operation) as Record<string, unknown>;
  if (solver !== undefined) return "SolverOperation";
  return callChainHash === undefined ? "UserOperation" : "DAppOperation";
}

/** An operation of a given kind, with its declared types. `name` starts the name of a wrong field. */
export function toOperation<Operation>(type: OperationType, operation: unknown, name: string): Operation {
  // A struct that ethers decoded is an array with named fields, so `object` would refuse it.
  const given = (Array.isArray(operation) ? operation : check(object, operation, name)) as Record<string, unknown>;
  const fields: Record<string, unknown> = {};
  let changed = Array.isArray(operation);
  for (const { name: field, type: kind } of OPERATION_FIELDS[type]) {
    const value = field === "signature" ? (given[field] ?? "0x") : given[field];
    const read = check(FIELD_RULES[kind], value, `${name}.${field}`);
    // Hex keeps its letter case.
    fields[field] = typeof read === "string" && typeof value === "string" ? value : read;
    if (field === "callConfig") fields[field] = Number(read);
    changed ||= fields[field] !== given[field];
  }
  return (changed ? fields : given) as Operation;
}
