import type { Ending } from "../ending";
import type { Strategy } from "../intent";
import type { EngineOptions } from "../options";
import type { Prices } from "../prices";
import type { AtlasAuction, AtlasBid } from "../venues/atlas/types";
import type { Bot } from "./context";
import type { BotEnv } from "./env";

/** What every bot's config has. */
export interface BotConfig {
  /** The least that a win must be expected to leave, after gas and the bid, in wei. */
  minProfit: bigint;
  /** Further settings of the engine, such as `constraints`. They go over the bot's own. */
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
    /** Names what is open to all at present, which the bot then takes with no auction. See `directVenue`. */
    opportunity?: () => string | undefined;
    /** Hears how each intent ended. */
    ended?: (ending: Ending) => void;
  }>;
}
