import { z } from "zod";
import { RecordFormat, storedInteger as integer } from "../../service/record-format";
import type { Json } from "../venue";
import type { JournalRecord } from "./types";

// It has been through JSON.parse, and is passed on as it is.
const state = z.custom<Json>((value) => value !== undefined);
const intent = { venue: z.string(), id: z.string() };
const holding = z.object({
  chainId: z.number(),
  token: z.string(),
  account: z.string(),
  pocket: z.string().optional(),
  amount: integer,
});
const recordShape = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("open"),
    ...intent,
    deadline: z.number(),
    reserves: z.array(holding),
    quoted: integer.optional(),
    state,
  }),
  z.object({
    type: z.literal("done"),
    ...intent,
    deadline: z.number(),
    status: z.enum(["won", "lost", "failed"]).optional(),
    hash: z.string().optional(),
  }),
  z.object({ type: z.literal("unsent"), ...intent }),
  z.object({ type: z.literal("state"), venue: z.string(), state }),
]);

/** The file format of a solver's journal. */
export const JOURNAL_FORMAT = new RecordFormat<JournalRecord>({
  name: "hardhat-atlas-journal",
  version: 1,
  noun: "journal",
  owner: "solver",
  schema: recordShape,
  serialize,
  repair: "Restore it from a copy, or check that line's intent on the chain and then delete the line.",
});

// A venue's state is left as it is, so that a bigint in it is refused and does not come back as a string.
function serialize(record: JournalRecord): object {
  if (record.type !== "open") return record;
  const reserves = record.reserves.map(({ chainId, token, account, pocket, amount }) => {
    return { chainId, token, account, pocket, amount: amount.toString() };
  });
  return { ...record, quoted: record.quoted?.toString(), reserves };
}
