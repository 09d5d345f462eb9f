// The rules of `input.ts` inside nested documents, which zod puts together. zod takes about 0.1 s to load, so neither
// the plugin's start-up nor code for a browser may import this file.
import { z } from "zod";
import { AtlasError } from "./errors";
import type { InputErrorCode, Rule } from "./input";
import { printable } from "./text";

const MAX_PROBLEMS = 5;

/** A rule as a field of a schema. */
export function field<Value>(rule: Rule<Value>): z.ZodType<Value, unknown> {
  return z
    .custom<unknown>((value) => rule.read(value) !== undefined, `Expected ${rule.expected}`)
    .transform((value) => rule.read(value)!);
}

/** How `checkSchema` words a refusal. `lead` is a sentence with no full stop, to which the wrong fields are added. */
export interface SchemaRefusal {
  code: InputErrorCode;
  lead: string;
  remedy: string;
}

/** A document, checked and with its defaults. As with `check`, the error names fields and repeats no value. */
export function checkSchema<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  { code, lead, remedy }: SchemaRefusal,
): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues
    .slice(0, MAX_PROBLEMS)
    .map(({ path, message }) => printable(path.length > 0 ? `${path.join(".")}: ${message}` : message, 300));
  throw new AtlasError(code, `${lead}. ${problems.join("; ")}.`, remedy);
}
