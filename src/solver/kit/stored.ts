import { z } from "zod";
import { AtlasError } from "../../base/errors";

/** A bigint, kept as decimal text. */
export const storedBigInt = z.codec(z.string().regex(/^-?\d+$/), z.bigint(), { decode: BigInt, encode: String });

/** Reads what an earlier run wrote to the journal in version 1 of a format. */
export function readStored<Schema extends z.ZodType>(schema: Schema, state: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(state);
  if (parsed.success) return parsed.data;
  if (Number((state as { version?: unknown } | null)?.version) > 1) {
    throw new AtlasError("RECORD_TOO_NEW", `A later release wrote the journal's ${what}.`, "Upgrade hardhat-atlas.");
  }
  const remedy = "Run with the venue and submitter that wrote it, or restore the journal.";
  throw new AtlasError("RECORD_DAMAGED", `The journal's ${what} cannot be read.`, remedy);
}
