import { AbiCoder, getAddress, hexlify, type ParamType } from "ethers";
import { AtlasError } from "../../base/errors";
import { parseJson } from "../read-text";

/** An argument in the one spelling that is encoded, recorded and compared. Numbers are decimal strings. */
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

  const { read, remedy } = SCALARS[type.type.replace(/\d+$/, "")] ?? SCALARS.bytes;
  try {
    const spelled = read(value);
    AbiCoder.defaultAbiCoder().encode([type], [spelled]);
    return spelled;
  } catch {
    throw refuse(remedy);
  }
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

const INTEGER = {
  read(value: unknown): string {
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return String(value);
    const digits = text(value)
      .trim()
      .replace(/(?<=\d)_(?=\d)/g, "");
    return BigInt(text(/^(-?\d{1,80}|0x[\da-f]{1,64})$/i.exec(digits)?.[0])).toString();
  },
  remedy: "Give a whole number in the type's range. In a file, quote one above 2^53, which JSON would round.",
};

const SCALARS: Record<string, { read: (value: unknown) => string | boolean; remedy: string }> = {
  uint: INTEGER,
  int: INTEGER,
  address: {
    read: (value) => getAddress(text(/^0x[\da-f]{40}$/i.exec(text(value).trim())?.[0]).replace("0X", "0x")),
    remedy: "Give 0x and 40 hex digits, with a right checksum or in one letter case.",
  },
  bool: {
    read: (value) => text(/^(true|false)$/.exec(String(value).trim().toLowerCase())?.[0]) === "true",
    remedy: "Give true or false.",
  },
  string: { read: text, remedy: "Give text; in a file, in quotes." },
  bytes: {
    read: (value) => hexlify(value instanceof Uint8Array ? value : text(value).trim()),
    remedy: "Give 0x and two hex digits for each byte.",
  },
};

function text(value: unknown): string {
  if (typeof value !== "string") throw new TypeError("Not text");
  return value;
}

function structured(value: unknown): unknown {
  try {
    return typeof value === "string" ? parseJson(value) : value;
  } catch {
    return undefined;
  }
}
