// ethers' general coders cost more than mining a metacall does. The operations are flat, so this covers them, and a
// property test holds it to ethers' output.
import { type BigNumberish, type BytesLike, getAddress, getBytes, getUint, hexlify, keccak256 } from "ethers";
import { AtlasError } from "../base/errors";

/** A member of a flat struct: an address, an unsigned number, `bytes32` or `bytes`. */
export interface Field {
  name: string;
  type: string;
}

/** ABI words in hex, with no `0x`. */
export type Words = string;

const REMEMBERED_ADDRESSES = 4_096;
const checksums = new Map<string, string>();

/** ethers' `getAddress`, without hashing the same address again. */
export function checksummed(address: string): string {
  let known = checksums.get(address);
  if (known === undefined) {
    if (checksums.size >= REMEMBERED_ADDRESSES) checksums.clear();
    checksums.set(address, (known = getAddress(address)));
  }
  return known;
}

/** A number or an address as one word. */
export function word(value: bigint | number | string): Words {
  return (typeof value === "string" ? value.slice(2).toLowerCase() : value.toString(16)).padStart(64, "0");
}

/** The keccak-256 of hex digits, as one word. */
export function hashWords(digits: string): Words {
  return keccak256(typeof Buffer === "function" ? Buffer.from(digits, "hex") : getBytes(`0x${digits}`)).slice(2);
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
  try {
    const digits = convert(type, (struct as Record<string, unknown>)[name]);
    if (digits !== undefined) return digits;
  } catch {
    // ethers' error would repeat the value, which may be a misplaced key.
  }
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `An operation's ${name} is not a valid ${type}.`,
    "Build operations with the client, or correct that field.",
  );
}

function convert(type: string, value: unknown): string | undefined {
  if (type === "address") return word(checksummed(value as string));
  if (type.startsWith("uint")) {
    const number = getUint(value as BigNumberish);
    return number >> BigInt(type.slice("uint".length)) === 0n ? word(number) : undefined;
  }
  const isHex = typeof value === "string" && value.length % 2 === 0 && /^0x[\da-f]*$/.test(value);
  const digits = (isHex ? value : hexlify(value as BytesLike)).slice(2);
  return type === "bytes" || digits.length === 64 ? digits : undefined;
}
