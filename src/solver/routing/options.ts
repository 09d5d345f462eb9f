import { getAddress, isAddress } from "ethers";
import { z } from "zod";
import { AtlasError } from "../../protocol/errors";
import { LONGEST_TIMER_MS } from "../within";

/** An address in any letter case, which comes out checksummed. */
export const address = z
  .custom<string>((value) => typeof value === "string" && isAddress(value), "expected an address")
  .transform((value) => getAddress(value));

/** Milliseconds that a timer can wait. */
export const milliseconds = z.int().positive().max(LONGEST_TIMER_MS);

/** An object with these methods, which is passed on as it is. */
export function withMethods<Value>(what: string, ...methods: string[]): z.ZodType<Value, Value> {
  const has = (value: unknown, method: string): boolean =>
    typeof (value as Record<string, unknown> | null | undefined)?.[method] === "function";
  return z.custom<Value>((value) => methods.every((method) => has(value, method)), `expected ${what}`);
}

/** A function, which is passed on as it is. */
export function callback<Value>(): z.ZodType<Value, Value> {
  return z.custom<Value>((value) => typeof value === "function", "expected a function");
}

/** Checks what was passed to the function `name`. The error repeats no value, since one may be a key or a URL. */
export function checked<Value>(name: string, schema: z.ZodType<Value>, value: unknown): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join(".") || "the argument"}: ${message}`);
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${name} cannot use ${problems.join("; ")}.`,
    "Correct that, and try again.",
  );
}
