import { isError, type Provider } from "ethers";
import type { AtlasClient } from "../../adapters/ethers/client";
import { sleep } from "../../base/clock";
import { AtlasError, isAtlasError } from "../../base/errors";
import { check, milliseconds } from "../../base/input";
import { readAddress } from "../../core/read";
import {
  chainSources,
  createRouter,
  type MarketRouter,
  type QuoteSource,
  type RouterOptions,
  uniswapV2,
  uniswapV3,
} from "../../markets";
import type { Log } from "../../service/log";
import type { AtlasVenueOptions } from "../venues/atlas/types";
import { type EarningsSimulator, earningsSimulator } from "./earnings";
import type { BotEnv } from "./env";
import { type PoolWithTokens, readPool } from "./read-pool";

const MIN_ROUTER_TIMEOUT_MS = 2_000;

/** What a bot's `setUp` works with. */
export interface Bot {
  /** Over the nodes of `RPC_URL`. */
  provider: Provider;
  client: AtlasClient;
  chainId: number;
  /** The wrapped native token of the bot's solvers. */
  weth: string;
  /** The contracts of `SOLVERS`, each once. */
  solvers: string[];
  modules: readonly string[];
  /**
   * Awaits the first read of a configured address, and blames that setting if the contract is not of the kind.
   * @example const feed = await bot.verify("MARKET as a market", market.feed());
   */
  verify<Value>(what: string, read: Promise<Value>): Promise<Value>;
  /** Repeats work between auctions, with `ms` from one run's end to the next one's start. A failure is logged. */
  every(ms: number, work: () => Promise<unknown>): void;
  /** Aborted when the bot stops. */
  signal: AbortSignal;
  /** Writes a record to the bot's log. */
  log: Log;
  /** Logs a `bot.warning`. */
  warn(message: string): void;
  /**
   * A router that logs its errors and stops with the bot. Its sources are at first those of `V2_FACTORIES` and
   * `V3_FACTORIES`, or if neither is set the chain's ready-made ones.
   */
  createRouter(options?: Partial<RouterOptions>): MarketRouter;
  /** The kind and the tokens of a pool like Uniswap V2's or V3's, PancakeSwap V3's or Aerodrome's. `setting` is blamed for any other. */
  readPool(setting: string, address: string): Promise<PoolWithTokens>;
  /**
   * What a call to the strategy earns in the bid token after the user's call, or zero if it reverts. Undefined if hints
   * hide that call, the module finds bids on chain, or the node cannot tell. The solver must pay bids only from earnings.
   */
  simulateEarnings: EarningsSimulator;
}

/** What a bot gets from its process. */
export interface BotDeps {
  env: BotEnv;
  log: Log;
  /** Ends its background work. */
  signal: AbortSignal;
}

/** Reads what every bot knows of its chain. */
export async function createBot(options: AtlasVenueOptions, { env, log, signal }: BotDeps): Promise<Bot> {
  const { client, bidders, modules } = options;
  const { provider } = client;
  const chainId = Number(client.domain.chainId);
  const solvers = [...new Set(bidders.map(({ contract }) => contract))];
  const [weth, ...others] = await Promise.all(solvers.map((each) => readAddress(client.rpc, each, "WETH_ADDRESS()")));
  if (weth === undefined || others.includes(undefined)) throw unreadable("SOLVERS as solvers");

  async function repeat(ms: number, work: () => Promise<unknown>): Promise<void> {
    while (!signal.aborted) {
      try {
        await sleep(ms, { signal });
        await work();
      } catch (error) {
        if (!signal.aborted) log("warn", "bot.error", { error });
      }
    }
  }

  return {
    provider,
    client,
    chainId,
    weth,
    solvers,
    modules,
    signal,
    log,
    verify: (what, read) =>
      read.catch((error: unknown) => {
        // A read at a wrong address reverts with no reason, or gives no data. Any other error names its own cause.
        throw isError(error, "CALL_EXCEPTION") || isError(error, "BAD_DATA") ? unreadable(what) : error;
      }),
    every: (ms, work) => void repeat(check(milliseconds, ms, "The time of bot.every"), work),
    warn: (message) => log("warn", "bot.warning", { message }),
    createRouter(given = {}) {
      const sources = given.sources ?? sourcesOf(env, chainId);
      const onError = (error: unknown): void => log("warn", "bot.error", { error });
      // An answer is of use for as long as an auction lasts.
      const timeoutMs = Math.max(MIN_ROUTER_TIMEOUT_MS, options.auctionMs ?? 0);
      const router = createRouter({ provider, weth, onError, timeoutMs, ...given, sources });
      signal.addEventListener("abort", () => router.stop());
      return router;
    },
    async readPool(setting, address) {
      const found = await readPool(client.rpc, address);
      if (!found) throw unreadable(`${setting} as pools`);
      return found;
    },
    simulateEarnings: earningsSimulator(options),
  };
}

function sourcesOf(env: BotEnv, chainId: number): QuoteSource[] {
  const named = [
    ...env.addresses("V2_FACTORIES", []).map((factory) => uniswapV2({ factory, name: `V2_FACTORIES ${factory}` })),
    ...env.addresses("V3_FACTORIES", []).map((factory) => uniswapV3({ factory, name: `V3_FACTORIES ${factory}` })),
  ];
  try {
    return named.length > 0 ? named : chainSources(chainId);
  } catch (error) {
    if (!isAtlasError(error)) throw error;
    throw new AtlasError(
      error.code,
      error.summary,
      "Set V2_FACTORIES or V3_FACTORIES, or pass sources to bot.createRouter.",
    );
  }
}

/** The error for a setting that names the wrong contract. */
export function unreadable(what: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `Could not read ${what}.`, "Check the address, and the chain of RPC_URL.");
}
