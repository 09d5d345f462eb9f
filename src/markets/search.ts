import type { Provider } from "ethers";
import { z } from "zod";
import { address, bytes } from "../base/options";
import { abortOnTimeout } from "../base/timeout";
import type { Hop, QuoteRequest, QuoteSource } from "./types";

/** What stays the same throughout one search. */
export interface Search {
  provider: Provider;
  block: QuoteRequest["block"];
  sources: QuoteSource[];
  connectors: string[];
  timeoutMs: number;
  /** Told of every request that a source failed. */
  failed(source: QuoteSource, error: unknown): void;
}

const MAX_QUOTES = 32;
const quotes = z
  .array(
    z.object({
      amountOut: z.bigint().nonnegative(),
      gas: z.bigint().nonnegative(),
      pool: z
        .discriminatedUnion("kind", [
          z.object({ kind: z.literal("uniswap-v2"), address, feeBps: z.int().min(0).max(9_999) }),
          z.object({ kind: z.literal("uniswap-v3"), address, fee: z.int() }),
          z.object({ kind: z.literal("adapter"), address, data: bytes }),
        ])
        .optional(),
    }),
  )
  .max(MAX_QUOTES);

/** Every path of one hop, and of two through a connector, that takes the whole input. */
export async function findPaths(search: Search, tokenIn: string, tokenOut: string, amountIn: bigint): Promise<Hop[][]> {
  // Every first hop is followed, not just the best: its larger output may be more than the second pool can take.
  const through = async (connector: string): Promise<Hop[][]> =>
    flatMap(await findHops(search, tokenIn, connector, amountIn), async (first) =>
      (await findHops(search, connector, tokenOut, first.amountOut)).map((second) => [first, second]),
    );
  const connectors = search.connectors.filter((token) => token !== tokenIn && token !== tokenOut);
  const [direct, indirect] = await Promise.all([
    findHops(search, tokenIn, tokenOut, amountIn),
    flatMap(connectors, through),
  ]);
  return [...direct.map((hop) => [hop]), ...indirect];
}

function findHops(search: Search, tokenIn: string, tokenOut: string, amountIn: bigint): Promise<Hop[]> {
  const { provider, block, timeoutMs } = search;
  const swap = { tokenIn, tokenOut, amountIn };
  return flatMap(search.sources, async (source) => {
    try {
      const answer = await abortOnTimeout((signal) => source.quote({ ...swap, provider, block, signal }), {
        ms: timeoutMs,
      });
      const { data, error } = quotes.safeParse(answer);
      if (error) throw new Error(`a malformed answer (${error.issues[0].path.join(".")}: ${error.issues[0].message})`);
      return data
        .filter(({ amountOut }) => amountOut > 0n)
        .map((quote) => ({ ...quote, ...swap, source: source.name }));
    } catch (error) {
      search.failed(source, error);
      return [];
    }
  });
}

async function flatMap<Item, Value>(items: Item[], each: (item: Item) => Promise<Value[]>): Promise<Value[]> {
  return (await Promise.all(items.map(each))).flatMap((values) => values);
}
