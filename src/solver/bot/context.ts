import { isError, type Provider } from "ethers";
import type { AtlasClient } from "../../adapters/ethers/client";
import { sleep } from "../../base/clock";
import { AtlasError } from "../../base/errors";
import { check, milliseconds } from "../../base/input";
import { readAddress } from "../../core/read";
import type { Log } from "../../service/log";
import type { AtlasVenueOptions } from "../venues/atlas/types";
import type { BotEnv } from "./env";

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
  /**
   * Awaits the first read of a configured address, and blames that setting if the contract is not of the kind.
   * @example const feed = await bot.verify("MARKET as a market", market.feed());
   */
  verify<Value>(what: string, read: Promise<Value>): Promise<Value>;
  /** Repeats work between auctions, with `ms` from one run's end to the next one's start. A failure is logged. */
  every(ms: number, work: () => Promise<unknown>): void;
}

/** What a bot gets from its process. */
export interface BotDeps {
  env: BotEnv;
  log: Log;
  /** Ends its background work. */
  signal: AbortSignal;
}

/** Reads what every bot knows of its chain. */
export async function createBot({ client, bidders }: AtlasVenueOptions, { log, signal }: BotDeps): Promise<Bot> {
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
    provider: client.provider,
    client,
    chainId: Number(client.domain.chainId),
    weth,
    solvers,
    verify: (what, read) =>
      read.catch((error: unknown) => {
        // A read at a wrong address reverts with no reason, or gives no data. Any other error names its own cause.
        throw isError(error, "CALL_EXCEPTION") || isError(error, "BAD_DATA") ? unreadable(what) : error;
      }),
    every: (ms, work) => void repeat(check(milliseconds, ms, "The time of bot.every"), work),
  };
}

/** The error for a setting that names the wrong contract. */
export function unreadable(what: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", `Could not read ${what}.`, "Check the address, and the chain of RPC_URL.");
}
