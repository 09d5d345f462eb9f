import {
  type AddressLike,
  type BigNumberish,
  type BytesLike,
  getUint,
  hexlify,
  isAddressable,
  resolveAddress,
} from "ethers";
import { checksummed } from "../protocol/encoding";
import { AtlasError } from "../base/errors";

// None of these messages repeats the value: a private key in the wrong argument must not reach a log.

/** The checksummed address of a string, a signer or a contract. */
export async function toAddress(value: AddressLike, name: string): Promise<string> {
  try {
    const address = typeof value === "string" ? value : await (isAddressable(value) ? value.getAddress() : value);
    return checksummed(/^0x[\da-f]{40}$/i.test(address) ? address : await resolveAddress(address));
  } catch {
    throw invalid(
      name,
      "an address",
      "Pass 0x and 40 hex digits with a right checksum or none, a signer or a contract.",
    );
  }
}

/** A whole number that fits in `bits` unsigned bits. */
export function toUint(value: BigNumberish, name: string, bits = 256): bigint {
  const refusal = (): AtlasError =>
    invalid(name, `a whole number from 0 to 2^${bits} - 1`, "Pass a bigint; for ether amounts use parseEther.");
  let number: bigint;
  try {
    number = getUint(value);
  } catch {
    throw refusal();
  }
  if (number >> BigInt(bits) !== 0n) throw refusal();
  return number;
}

/** Bytes as a hex string. */
export function toHex(value: BytesLike, name: string): string {
  try {
    return hexlify(value);
  } catch {
    throw invalid(name, "bytes", "Pass 0x and an even number of hex digits, or a Uint8Array.");
  }
}

function invalid(name: string, kind: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", `${name} is not ${kind}.`, remedy);
}
