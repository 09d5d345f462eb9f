import { isAtlasError } from "../../base/errors";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { SolverEngine } from "../engine/engine";
import type { Strategy } from "../intent";
import type { Variables } from "../kit/variables";
import type { EngineOptions } from "../options";
import { fixedPrices, type Prices } from "../prices";
import { createLog } from "../../service/log";
import { Secrets } from "../../service/secrets";
import { atlasOptionsFromEnv } from "../venues/atlas/environment";
import type { AtlasAuction, AtlasBid } from "../venues/atlas/types";
import { atlasVenue } from "../venues/atlas/venue";
import { type Bot, createBot } from "./context";
import { type BotEnv, botEnv } from "./env";

/** What every bot's config has. */
export interface BotConfig {
  /** The least that a win must be expected to leave, after gas and the bid, in wei. */
  minProfit: bigint;
  /** Further settings of the engine, such as `metrics`, `killFile` or `constraints`. They go over the bot's own. */
  engine?: EngineOptions;
}

/** The parts of a bot. */
export interface BotDefinition<Config extends BotConfig> {
  /** Its journal is `bots/NAME.journal`, unless `JOURNAL` is set. */
  name: string;
  /** Runs before any request, so that a wrong setting ends the bot at once. */
  readConfig(env: BotEnv): Config;
  /** Checks the config against the chain, and joins the strategy to what it reads there. */
  setUp(
    bot: Bot,
    config: Config,
  ): Promise<{
    strategy: Strategy<AtlasAuction, AtlasBid>;
    /** Values in wei. Default: only ether and WETH have one. */
    prices?: Prices;
  }>;
}

/** A bot that is bidding. */
export interface RunningBot {
  engine: SolverEngine;
  stop(): Promise<void>;
}

/**
 * Runs a bot as this process, on the variables of `atlasOptionsFromEnv`. It sends nothing unless `SEND=true`, and drains
 * on SIGINT or SIGTERM. If it cannot start, it prints why and exits with 1.
 * @example runBot({ name: "Liquidator", readConfig, setUp });
 */
export function runBot<Config extends BotConfig>(definition: BotDefinition<Config>): void {
  let running: RunningBot | undefined;
  // It exits even if a request of the strategy still hangs.
  const exit = (): void => void Promise.resolve(running?.stop()).then(() => process.exit());
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, exit);

  async function start(): Promise<void> {
    running = await prepareBot(definition, process.env);
    await running.engine.start();
  }
  start().catch((error: unknown) => {
    // An error from ethers can hold the node's URL.
    const message = isAtlasError(error) ? error.message : new Secrets([]).text(error);
    process.stderr.write(`${message}\n`, () => process.exit(1));
  });
}

/** A bot whose engine is ready to start. */
export async function prepareBot<Config extends BotConfig>(
  definition: BotDefinition<Config>,
  env: Variables,
): Promise<RunningBot> {
  const config = definition.readConfig(botEnv(env));
  const options = await atlasOptionsFromEnv(env);
  const log = createLog(new Secrets(options.client.rpc.urls, config.engine?.secrets), config.engine?.log);
  const background = new AbortController();
  try {
    const bot = await createBot(options, { env: botEnv(env), log, signal: background.signal });
    const { chainId } = bot;
    const { strategy, prices } = await definition.setUp(bot, config);
    const engine = new SolverEngine({
      send: env.SEND === "true",
      journal: env.JOURNAL || `bots/${definition.name}.journal`,
      prices:
        prices ?? fixedPrices([ZERO_ADDRESS, bot.weth].map((token) => ({ chainId, token, decimals: 18, price: "1" }))),
      ...config.engine,
      chains: { [chainId]: bot.provider, ...config.engine?.chains },
      constraints: { minProfit: config.minProfit, ...config.engine?.constraints },
    });
    engine.add(atlasVenue(options), strategy);
    return { engine, stop: () => engine.stop().finally(() => background.abort()) };
  } catch (error) {
    background.abort();
    throw error;
  }
}
