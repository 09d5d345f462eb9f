// A solver's books. Each bid or fill has a `quote` line, written before it leaves, and a `result` line once it has ended.
// `venue` and `id` join the two. They hold no signature and no calldata.
import { z } from "zod";
import { RecordFile } from "../../service/record-file";
import { RecordFormat, storedInteger } from "../../service/record-format";
import { readBooks } from "./read-books";

/** A crash can make the engine book a result twice, always within this many results. */
const REPEAT_WINDOW = 50_000;

const amounts = z.array(z.object({ chainId: z.number(), token: z.string(), amount: storedInteger }));
const intent = {
  /** Milliseconds since the epoch. */
  time: z.number(),
  venue: z.string(),
  id: z.string(),
};

const quoteShape = z.object({
  type: z.literal("quote"),
  ...intent,
  /** Set if nothing was sent, and so no result follows. */
  dryRun: z.literal(true).optional(),
  /** Whose funds were set aside for it. */
  accounts: z.array(z.string()),
  /** What was expected. `costs` include the bid, and the most that gas could cost. */
  gains: amounts,
  costs: amounts,
  /** The expected profit, in the unit of the engine's `prices`. */
  quoted: storedInteger.optional(),
  bid: z
    .object({
      chainId: z.number(),
      /** The latest block that the venue knew of. */
      block: z.number(),
      signer: z.string(),
      solver: z.string(),
      token: z.string(),
      amount: storedInteger,
      /** Set if the bid is what the solver takes, so that the lowest wins. */
      inverted: z.boolean().optional(),
      /** What was expected to be left after gas and before the bid, in the bid's token. */
      surplus: storedInteger.optional(),
      module: z.string().optional(),
      userOpHash: z.string().optional(),
    })
    .optional(),
});

const resultShape = z.object({
  type: z.literal("result"),
  ...intent,
  /** `skipped`: the order itself never left, though an approval may have. */
  status: z.enum(["won", "lost", "failed", "skipped"]),
  cause: z.string().optional(),
  hash: z.string().optional(),
  mined: z.object({ chainId: z.number(), block: z.number() }).optional(),
  /** What the solver's holdings gained or lost, gas included. Missing if the node could not tell. */
  amounts: amounts.optional(),
  /** Their value, in the unit of the engine's `prices`. */
  realized: storedInteger.optional(),
  /** The part of them that paid for gas, in wei. */
  gas: storedInteger.optional(),
  winner: z.object({ solver: z.string(), amount: storedInteger }).optional(),
});

/** What a solver expected of a bid or a fill. */
export type BookedQuote = z.output<typeof quoteShape>;

/** What came of it. */
export type BookedResult = z.output<typeof resultShape>;

/** One line of a solver's books. */
export type SolverEntry = BookedQuote | BookedResult;

/** One bid or fill. It has no result while it is open, and no quote if the books began after it had left. */
export interface BookedTrade {
  quote?: BookedQuote;
  result?: BookedResult;
}

/** The file format of a solver's books. */
export const SOLVER_BOOKS = new RecordFormat<SolverEntry>({
  name: "hardhat-atlas-solver-books",
  version: 1,
  noun: "books file",
  owner: "solver",
  schema: z.discriminatedUnion("type", [quoteShape, resultShape]),
  repair: "Restore the file from a copy, or delete that line.",
});

/** A solver's books, to be opened and appended to. */
export function solverBooks(file: string): RecordFile<SolverEntry> {
  return new RecordFile(SOLVER_BOOKS, file);
}

/** The trades of a solver's books, each once. The solver may be running. */
export async function* readSolverBooks(file: string): AsyncGenerator<BookedTrade> {
  const open = new Map<string, BookedQuote>();
  let [older, recent] = [new Set<string>(), new Set<string>()];
  for await (const entry of readBooks(SOLVER_BOOKS, file)) {
    const key = `${entry.venue} ${entry.id}`;
    if (entry.type === "quote") {
      if (entry.dryRun) yield { quote: entry };
      else open.set(key, entry);
      continue;
    }
    // A crash between the books and the journal makes the next start find the same result again.
    const quote = open.get(key);
    if (!open.delete(key) && (recent.has(key) || older.has(key))) continue;
    if (recent.add(key).size >= REPEAT_WINDOW) [older, recent] = [recent, new Set()];
    yield { quote, result: entry };
  }
  for (const quote of open.values()) yield { quote };
}
