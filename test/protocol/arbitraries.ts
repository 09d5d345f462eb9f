import { getAddress, hexlify } from "ethers";
import fc from "fast-check";

/** Runs a property under a fixed seed. */
export function holds<Values>(property: fc.IAsyncProperty<Values>, numRuns: number) {
  return fc.assert(property, { seed: 1_604, numRuns });
}

const bytes = (minLength: number, maxLength: number) =>
  fc.uint8Array({ minLength, maxLength, size: "max" }).map((value) => hexlify(value));
const address = bytes(20, 20).map((value) => getAddress(value));
const hash = bytes(32, 32);

export const uint = (bits = 256) => fc.bigInt(0n, 2n ** BigInt(bits) - 1n);
export const callConfig = uint(32).map(Number);

const common = { from: address, to: address, deadline: uint(), control: address, signature: bytes(0, 70) };
const call = (bits: number) => ({ value: uint(), gas: uint(bits), maxFeePerGas: uint(bits), data: bytes(0, 100) });

/** @param bits The size of `gas` and `maxFeePerGas`, for formulas that would overflow. */
export const userOp = (bits = 256) =>
  fc.record({
    ...common,
    ...call(bits),
    nonce: uint(),
    dapp: address,
    callConfig,
    dappGasLimit: uint(32),
    solverGasLimit: uint(32),
    bundlerSurchargeRate: uint(24),
    sessionKey: address,
  });

export const solverOp = (bits = 256) =>
  fc.record({ ...common, ...call(bits), solver: address, userOpHash: hash, bidToken: address, bidAmount: uint() });

export const dAppOp = fc.record({ ...common, nonce: uint(), bundler: address, userOpHash: hash, callChainHash: hash });
