// A general ABI coder costs more than mining a metacall does. The operations are flat, so this covers them, and a
// property test holds it to ethers' output.
import { keccak256 } from "ox/Hash";
import { address } from "../base/address";
import { bytes, check, type Rule, uint } from "../base/input";

/** A member of a flat struct: an address, an unsigned number, `bytes32` or `bytes`. */
export interface Field {
  name: string;
  type: string;
}

/** ABI words in hex, with no `0x`. */
export type Words = string;

/** An argument of a call: a number, an address or a boolean, or an encoded value of a dynamic type. */
export type CallArgument = bigint | number | string | boolean | { tail: Words };

const bytes32: Rule<string> = {
  expected: "32 bytes",
  remedy: "Pass 0x and 64 hex digits.",
  read: (value) => (bytes.read(value)?.length === 66 ? bytes.read(value) : undefined),
};

/** The rule for each type of field that an operation has. */
export const FIELD_RULES: Readonly<Record<string, Rule<bigint | string>>> = {
  address,
  bytes,
  bytes32,
  uint24: uint(24),
  uint32: uint(32),
  uint256: uint(256),
};

const selectors = new Map<string, string>();

/** An address with its checksum. */
export function checksummed(value: string): string {
  return check(address, value, "The value");
}

/** The number of bytes in a hex string. */
export function byteLength(hex: string): number {
  return hex.length / 2 - 1;
}

/** The keccak-256 of a text, as one word. */
export function hashText(text: string): Words {
  return keccak256(new TextEncoder().encode(text), { as: "Hex" }).slice(2);
}

/** The first four bytes of the hash of a function's or an error's signature. */
export function selectorOf(signature: string): string {
  const selector = selectors.get(signature) ?? `0x${hashText(signature).slice(0, 8)}`;
  selectors.set(signature, selector);
  return selector;
}

/**
 * The data of a call.
 * @example encodeCall("getUserNextNonce(address,bool)", user, false);
 */
export function encodeCall(signature: string, ...args: CallArgument[]): string {
  const parts = args.map((arg) => (typeof arg === "object" ? arg : word(typeof arg === "boolean" ? Number(arg) : arg)));
  return selectorOf(signature) + tupleWords(parts);
}

/** The whole words in what a call returned or an event logged, as numbers. */
export function decodeWords(data: string): bigint[] {
  return (data.slice(2).match(/.{64}/g) ?? []).map((digits) => BigInt(`0x${digits}`));
}

/** The string that is the value at `index` of what a call returned, or undefined if the data has none there. */
export function decodeString(data: string, index = 0): string | undefined {
  const numberAt = (byte: number): number => Number(`0x${data.slice(2 + 2 * byte, 66 + 2 * byte)}`);
  const offset = numberAt(32 * index);
  const [start, length] = [66 + 2 * offset, 2 * numberAt(offset)];
  if (!(start + length <= data.length)) return undefined;
  const pairs = data.slice(start, start + length).match(/../g) ?? [];
  return new TextDecoder().decode(Uint8Array.from(pairs, (pair) => parseInt(pair, 16)));
}

/** The checksummed address in a word, or undefined if the word holds anything else. */
export function decodeAddress(value: bigint | undefined): string | undefined {
  return value === undefined ? undefined : address.read(`0x${value.toString(16).padStart(40, "0")}`);
}

/** A number or an address as one word. */
export function word(value: bigint | number | string): Words {
  return (typeof value === "string" ? value.slice(2).toLowerCase() : value.toString(16)).padStart(64, "0");
}

/** The keccak-256 of hex digits, as one word. */
export function hashWords(digits: string): Words {
  return keccak256(typeof Buffer === "function" ? Buffer.from(digits, "hex") : `0x${digits}`, { as: "Hex" }).slice(2);
}

/** A struct's members as EIP-712 encodes them. */
export function typedWords(fields: readonly Field[], struct: object): Words {
  return fields
    .map((field) => (field.type === "bytes" ? hashWords(digitsOf(field, struct)) : digitsOf(field, struct)))
    .join("");
}

/** A struct in the ABI's encoding. */
export function structWords(fields: readonly Field[], struct: object): Words {
  return tupleWords(
    fields.map((field) => {
      const digits = digitsOf(field, struct);
      if (field.type !== "bytes") return digits;
      return { tail: word(digits.length / 2) + digits.padEnd(Math.ceil(digits.length / 64) * 64, "0") };
    }),
  );
}

/** A list of structs that each hold `bytes`. */
export function listWords(structs: readonly Words[]): Words {
  return word(structs.length) + tupleWords(structs.map((tail) => ({ tail })));
}

/** Lays out single words in place, and each `tail` behind an offset. */
export function tupleWords(parts: readonly (Words | { tail: Words })[]): Words {
  let [heads, tails] = ["", ""];
  for (const part of parts) {
    heads += typeof part === "string" ? part : word(parts.length * 32 + tails.length / 2);
    if (typeof part !== "string") tails += part.tail;
  }
  return heads + tails;
}

function digitsOf({ name, type }: Field, struct: object): string {
  const value = check(FIELD_RULES[type], (struct as Record<string, unknown>)[name], `An operation's ${name}`);
  return type === "bytes" ? (value as string).slice(2) : word(value);
}
