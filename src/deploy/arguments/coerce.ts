import { AbiCoder, type ParamType } from "ethers";
import { address } from "../../base/address";
import { typedInteger } from "../../base/amounts";
import { AtlasError } from "../../base/errors";
import { bytes, type Rule, string } from "../../base/input";
import { tryParseJson } from "../../base/json";

/** An argument in the one form that is encoded, recorded and compared. Numbers are decimal strings. */
export type Argument = string | boolean | Argument[];

/** Checks a value against its Solidity type. Messages name the place and never the value, which may be a stray key. */
export function coerce(value: unknown, type: ParamType, place: string): Argument {
  const refuse = (remedy: string): AtlasError =>
    new AtlasError("INVALID_ARGUMENT", `The constructor argument ${place} is not a valid ${type.format()}.`, remedy);

  if (type.isArray()) {
    const items = structured(value);
    const length = type.arrayLength === -1 ? "" : ` of ${type.arrayLength} items`;
    if (!Array.isArray(items) || (length && items.length !== type.arrayLength))
      throw refuse(`Give a JSON array${length}.`);
    // Unlike map, this visits the holes that a doubled comma leaves in a script.
    return Array.from(items, (item, index) => coerce(item, type.arrayChildren, `${place}[${index}]`));
  }
  if (type.isTuple()) {
    const fields = inOrder(structured(value), type.components);
    if (!fields) throw refuse(`Give a JSON array or object of: ${type.components.map(({ name }) => name).join(", ")}.`);
    return type.components.map((field, index) => coerce(fields[index], field, `${place}.${field.name || index}`));
  }

  const rule = SCALARS[type.type.replace(/\d+$/, "")] ?? bytes;
  const read = rule.read(typeof value === "string" && rule !== string ? value.trim() : value);
  const argument = typeof read === "bigint" ? read.toString() : read;
  if (argument === undefined || !fits(argument, type)) throw refuse(rule.remedy);
  return argument;
}

/** The values for `parameters`, from an array or from an object with exactly their names. Underscores and case aside. */
export function inOrder(given: unknown, parameters: readonly ParamType[]): unknown[] | undefined {
  if (typeof given !== "object" || given === null || Object.keys(given).length !== parameters.length) return undefined;
  if (Array.isArray(given)) return given as unknown[];
  const plain = (name: string): string => name.replaceAll("_", "").toLowerCase();
  const values = new Map(Object.entries(given).map(([name, value]) => [plain(name), value as unknown]));
  const names = parameters.map(({ name }) => plain(name));
  return new Set(names).size === names.length && names.every((name) => values.has(name))
    ? names.map((name) => values.get(name))
    : undefined;
}

const INTEGER: Rule<bigint> = {
  ...typedInteger,
  remedy: `Give a whole number in the type's range. ${typedInteger.remedy} In a file, quote one above 2^53, which JSON would round.`,
};

const SCALARS: Record<string, Rule<string | boolean | bigint> | undefined> = {
  uint: INTEGER,
  int: INTEGER,
  address,
  bool: {
    expected: "a boolean",
    remedy: "Give true or false.",
    read: (value) =>
      [true, false].find((one) => value === one || (typeof value === "string" && value.toLowerCase() === `${one}`)),
  },
  string,
};

function fits(argument: Argument, type: ParamType): boolean {
  try {
    AbiCoder.defaultAbiCoder().encode([type], [argument]);
    return true;
  } catch {
    return false;
  }
}

function structured(value: unknown): unknown {
  return typeof value === "string" ? tryParseJson(value) : value;
}
