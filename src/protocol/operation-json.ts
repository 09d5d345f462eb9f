import { AtlasError } from "../base/errors";
import { check, oneOf } from "../base/input";
import { tryParseJson } from "../base/json";
import {
  type DAppOperation,
  type Operation,
  OPERATION_FIELDS,
  type OperationType,
  type SolverOperation,
  type UserOperation,
} from "./operations";
import { operationTypeOf, toOperation } from "./parse-operations";

interface OperationsByType {
  UserOperation: UserOperation;
  SolverOperation: SolverOperation;
  DAppOperation: DAppOperation;
}

/**
 * An operation of any kind as JSON, with its bigints as decimal strings.
 * @example await fetch("/operations", { method: "POST", body: serializeOperation(userOp) });
 */
export function serializeOperation(operation: Operation): string {
  const fields = ownFields(operationTypeOf(operation), operation);
  return JSON.stringify(fields, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
}

/**
 * Reads an operation from JSON, as text or already parsed. It refuses a wrong field by its name, and drops unknown ones.
 * @param type The kind that it has to be. Default: the one that its fields show.
 * @example const userOp = parseOperation(body, "UserOperation");
 */
export function parseOperation<Type extends OperationType = "UserOperation">(
  json: unknown,
  type?: Type,
): OperationsByType[Type] {
  const given = typeof json === "string" ? tryParseJson(json.trim()) : json;
  if (typeof given !== "object" || given === null) {
    throw new AtlasError("INVALID_ARGUMENT", "This is not an operation's JSON.", "Pass what serializeOperation gives.");
  }
  const types = oneOf(Object.keys(OPERATION_FIELDS) as OperationType[]);
  return ownFields(check(types, type ?? operationTypeOf(given), "type"), given) as OperationsByType[Type];
}

function ownFields(type: OperationType, operation: object): object {
  const checked = toOperation<Record<string, unknown>>(type, operation, "operation");
  return Object.fromEntries(OPERATION_FIELDS[type].map(({ name }) => [name, checked[name]]));
}
