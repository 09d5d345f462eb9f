import { getAddress, isAddress } from "ethers";
import { z } from "zod";
import { AtlasError } from "../base/errors";
import { LONGEST_TIMER_MS } from "./within";

const MOST_FAULTS = 5;

/** An address in one letter case or with a right checksum, which comes out checksummed. */
export const address = z
  .custom<string>(
    (value) => typeof value === "string" && value.startsWith("0x") && isAddress(value),
    "Expected an address with a right checksum or none",
  )
  .transform((value) => getAddress(value));

export const chainId = z.int().positive();

export const httpUrl = z
  .string()
  .refine((text) => /^https?:\/\//i.test(text) && URL.canParse(text), "Expected an http:// or https:// URL");

/** A time that a timer can wait. */
export const milliseconds = z.int().positive().max(LONGEST_TIMER_MS);
export const millisecondsOrZero = z.int().nonnegative().max(LONGEST_TIMER_MS);

/** A function, which is passed on as it is. */
export function callback<Value>(): z.ZodType<Value, Value> {
  return z.custom<Value>((value) => typeof value === "function", "Expected a function");
}

/** An object with these methods, which is passed on as it is. */
export function withMethods<Value>(what: string, ...methods: string[]): z.ZodType<Value, Value> {
  const has = (value: unknown, method: string): boolean =>
    typeof (value as Record<string, unknown> | null | undefined)?.[method] === "function";
  return z.custom<Value>((value) => methods.every((method) => has(value, method)), `Expected ${what}`);
}

/** Whether no value comes twice. */
export function distinct(values: unknown[]): boolean {
  return new Set(values).size === values.length;
}

/** The options of `owner`, checked and with their defaults. */
export function readOptions<Schema extends z.ZodType>(schema: Schema, given: unknown, owner: string): z.output<Schema> {
  return read(schema, given, "INVALID_CONFIG", `${owner} cannot use its options`);
}

/** An argument, or the answer of a part that a user wrote, checked. `what` begins a sentence. */
export function readValue<Schema extends z.ZodType>(schema: Schema, given: unknown, what: string): z.output<Schema> {
  return read(schema, given, "INVALID_ARGUMENT", `${what} is not valid`);
}

// The message names each field and repeats no value, which could be a key or a URL.
function read<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
  code: "INVALID_CONFIG" | "INVALID_ARGUMENT",
  lead: string,
): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, MOST_FAULTS)
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message));
  const remedy = "Correct that. docs/running-a-solver.md, docs/venues.md and docs/routing.md give each form.";
  throw new AtlasError(code, `${lead}. ${faults.join("; ")}.`, remedy);
}
