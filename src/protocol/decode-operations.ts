import { decode } from "ox/AbiParameters";
import { OPERATION_FIELDS, type SolverOperation } from "./operations";

const SOLVER_OPERATIONS = [{ type: "tuple[]", components: OPERATION_FIELDS.SolverOperation }];

/** The list of solver operations that a call returned. */
export function decodeSolverOperations(data: string): SolverOperation[] {
  return decode(SOLVER_OPERATIONS, data as `0x${string}`, { checksumAddress: true })[0] as SolverOperation[];
}
