// Arguments in the forms that client libraries use, turned into plain data. No message repeats a value, since a private
// key in the wrong argument must not reach a log.
import { address } from "../base/address";
import { AtlasError } from "../base/errors";
import { bytes, check, object, uint } from "../base/input";
import { echo } from "../base/text";
import { simplify } from "../protocol/names";

/** An address, or a signer or contract that has one. */
export type AddressLike = string | Promise<string> | { getAddress(): Promise<string> };

/** A whole number. A string holds decimal or hex digits. */
export type BigNumberish = string | number | bigint;

/** Hex, or the bytes themselves. */
export type BytesLike = string | Uint8Array;

/** A block's number, or a tag such as "latest". A negative number counts back from the latest block. */
export type BlockTagLike = BigNumberish;

const ADDRESS_LIKE = {
  ...address,
  remedy: "Pass 0x and 40 hex digits with a right checksum or none, a signer or a contract.",
};

/** The checksummed address of a string, or of a signer, a wallet client, an account or a contract of ethers or viem. */
export async function toAddress(value: AddressLike, name: string): Promise<string> {
  const holder = Object(value) as {
    getAddress?: () => Promise<string>;
    address?: string;
    account?: { address?: string };
  };
  const given =
    typeof holder.getAddress === "function"
      ? holder.getAddress()
      : (holder.address ?? holder.account?.address ?? value);
  return check(ADDRESS_LIKE, await given, name);
}

/** A whole number that fits in `bits` unsigned bits. */
export function toUint(value: BigNumberish, name: string, bits = 256): bigint {
  return check(uint(bits), value, name);
}

/** Bytes as a hex string. */
export function toHex(value: BytesLike, name: string): string {
  return check(bytes, value, name);
}

/**
 * Refuses a key that is nearly one of `known` and stands in its place, since the default would silently be used.
 * Other keys pass, so that callers can spread a larger object into a request.
 */
export function refuseNearMisses(request: object, known: readonly string[], name: string): void {
  const given = check(object, request, name);
  for (const key of Object.keys(given)) {
    if (known.includes(key) || given[key] === undefined) continue;
    const meant = known.find((candidate) => given[candidate] === undefined && isNearMiss(key, candidate));
    if (meant === undefined) continue;
    throw new AtlasError("INVALID_ARGUMENT", `${echo(key, 40)} is not a field of ${name}.`, `Did you mean ${meant}?`);
  }
}

function isNearMiss(key: string, candidate: string): boolean {
  const [typed, meant] = [simplify(key), simplify(candidate)];
  if (typed === meant || (meant === "deadline" && typed.includes(meant))) return true;
  // One edit turns a short word into another, such as `to` into `id` or `data` into `date`.
  if (meant.length < 5) return false;
  const lettersSwapped = [...typed].sort().join() === [...meant].sort().join();
  return isWithinEdits(typed, meant, meant.length >= 8 || lettersSwapped ? 2 : 1);
}

// Levenshtein's distance, for a small bound. The library that the tasks use would add 0.6 kB to every page.
function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (a === b || edits === 0) return a === b;
  const [restOfA, restOfB] = [a.slice(1), b.slice(1)];
  if (a[0] === b[0]) return isWithinEdits(restOfA, restOfB, edits);
  const left = edits - 1;
  return isWithinEdits(restOfA, restOfB, left) || isWithinEdits(restOfA, b, left) || isWithinEdits(a, restOfB, left);
}
