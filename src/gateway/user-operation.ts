import { z } from "zod";
import { tryParseJson } from "../base/json";
import { hasFlag } from "../protocol/flags";
import { address, bytes } from "../protocol/gateway-wire";
import type { UserOperation } from "../protocol/operations";

const isWhole = (value: unknown): boolean =>
  typeof value === "string" ? /^(0x[\da-fA-F]{1,64}|\d{1,78})$/.test(value) : Number.isSafeInteger(value);

/** A number as an app may send it: in 0x-hex as FastLane's SDK does, or in decimal as `serializeOperation` does. */
export function appNumber(bits = 256n): z.ZodType<bigint> {
  return z
    .custom<string | number>(isWhole, { error: "must be a whole number, as 0x-hex or decimal digits" })
    .transform((value) => BigInt(value))
    .refine((value) => value >> bits === 0n, { error: `must fit in ${bits} bits` });
}

const fields = z.object({
  from: address,
  to: address,
  value: appNumber(),
  gas: appNumber(),
  maxFeePerGas: appNumber(),
  nonce: appNumber(),
  deadline: appNumber(),
  dapp: address,
  control: address,
  callConfig: appNumber(32n).transform(Number),
  dappGasLimit: appNumber(32n),
  solverGasLimit: appNumber(32n),
  bundlerSurchargeRate: appNumber(24n),
  sessionKey: address,
  data: bytes,
  signature: bytes,
}) satisfies z.ZodType<UserOperation>;

/** A user operation from an app, as an object or as the text that `serializeOperation` gives. */
export const userOperationSchema: z.ZodType<UserOperation> = z.preprocess(
  (given) => (typeof given === "string" ? (tryParseJson(given) ?? given) : given),
  fields,
);

/** The same for two operations that cannot both run. Sequential and unordered nonces are counted apart. */
export function nonceKey({ from, to, nonce, callConfig }: UserOperation): string {
  return `${from} ${to} ${hasFlag(callConfig, "userNoncesSequential")} ${nonce}`.toLowerCase();
}
