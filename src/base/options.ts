// The options of a bot's parts, which are nested documents. As `schema.ts`, this loads zod.
import type { z } from "zod";
import { address as addressRule } from "./address";
import { MAX_TIMER_MS } from "./clock";
import * as rules from "./input";
import { checkSchema, field } from "./schema";

const REMEDY = "Correct that. docs/running-a-solver.md, docs/venues.md and docs/routing.md give each form.";

/** An address in one letter case or with a right checksum, which comes out checksummed. */
export const address = field({ ...addressRule, expected: "an address with a right checksum or none" });
export const chainId = field(rules.integer(1));
export const httpUrl = field(rules.httpUrl);
export const bytes = field(rules.bytes);
export const milliseconds = field(rules.milliseconds);
export const millisecondsOrZero = field(rules.integer(0, MAX_TIMER_MS));

/** A function, which is passed on as it is. */
export function callback<Value>(): z.ZodType<Value, unknown> {
  return field(rules.callback<Value>());
}

/** An object with these methods, which is passed on as it is. */
export function withMethods<Value>(expected: string, ...methods: string[]): z.ZodType<Value, unknown> {
  return field(rules.withMethods<Value>(expected, ...methods));
}

/** Whether no value comes twice. */
export function distinct(values: unknown[]): boolean {
  return new Set(values).size === values.length;
}

/** The options of `owner`, checked and with their defaults. */
export function readOptions<Schema extends z.ZodType>(schema: Schema, given: unknown, owner: string): z.output<Schema> {
  return checkSchema(schema, given, {
    code: "INVALID_CONFIG",
    lead: `${owner} cannot use its options`,
    remedy: REMEDY,
  });
}

/** An argument, or the answer of a part that a user wrote, checked. `what` begins a sentence. */
export function readValue<Schema extends z.ZodType>(schema: Schema, given: unknown, what: string): z.output<Schema> {
  return checkSchema(schema, given, { code: "INVALID_ARGUMENT", lead: `${what} is not valid`, remedy: REMEDY });
}
