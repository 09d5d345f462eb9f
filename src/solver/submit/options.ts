import type { z } from "zod";
import { AtlasError } from "../../protocol/errors";

/** Checks the options of `owner`. The message repeats no value, which could be a key or a URL. */
export function readOptions<Schema extends z.ZodType>(schema: Schema, given: unknown, owner: string): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues.map(({ path, message }) => `${path.join(".") || "options"}: ${message}`);
  const summary = `${owner} cannot use its options. ${faults.join("; ")}.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, "Correct them; docs/venues.md lists each one.");
}
