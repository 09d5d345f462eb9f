import { isAtlasError } from "../../base/errors";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { createLog } from "../../service/log";
import { Secrets } from "../../service/secrets";
import { SolverEngine } from "../engine/engine";
import type { Variables } from "../kit/variables";
import { fixedPrices } from "../prices";
import { createBot } from "./context";
import type { BotConfig, BotDefinition } from "./definition";
import { botEnv } from "./env";
import { readBotSettings } from "./settings";
import { Upkeep } from "./upkeep";
import { connectBot, venuesOf } from "./venues";

const MIN_STEP_MS = 5_000;
const UPKEEP_MS = 60_000;

/** A bot that is bidding. */
export interface RunningBot {
  engine: SolverEngine;
  stop(): Promise<void>;
}

/**
 * Runs a bot as this process, on the variables of `atlasOptionsFromEnv`. It sends nothing unless `SEND=true`, and drains
 * on SIGINT or SIGTERM. If it cannot start, it prints why and exits with 1. With `--check` it only checks its set-up.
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
  (process.argv.includes("--check") ? printCheck(definition) : start()).catch((error: unknown) => {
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
  const settings = readBotSettings(botEnv(env), definition.name);
  const options = await connectBot(env, settings);
  const log = createLog(new Secrets(options.client.rpc.urls, config.engine?.secrets), config.engine?.log);
  const background = new AbortController();
  try {
    const bot = await createBot(options, { env: botEnv(env), log, signal: background.signal });
    const { chainId } = bot;
    const { strategy, prices, opportunity, ended } = await definition.setUp(bot, config);
    const engine = new SolverEngine({
      ...settings.engine,
      // A plan is of use for as long as its auction lasts.
      limits: { stepMs: Math.max(MIN_STEP_MS, options.auctionMs ?? 0) },
      prices:
        prices ?? fixedPrices([ZERO_ADDRESS, bot.weth].map((token) => ({ chainId, token, decimals: 18, price: "1" }))),
      ...config.engine,
      chains: { [chainId]: bot.provider, ...config.engine?.chains },
      constraints: { minProfit: config.minProfit, ...config.engine?.constraints },
    });
    if (ended) engine.on("ended", ended);
    for (const venue of await venuesOf(options, settings, opportunity)) engine.add(venue, strategy);

    const amounts = settings.mevShare ? { ...settings.upkeep, bondTarget: 0n } : settings.upkeep;
    const upkeep = new Upkeep(options.client, bot.weth, amounts, log);
    bot.every(UPKEEP_MS, async () => {
      // A bot that has been stopped, or is at its loss cap, should not have its bond refilled.
      const { halted, venues } = engine.health();
      if (!halted && Object.values(venues).some(({ sending }) => sending)) await upkeep.run(options.bidders);
    });
    return { engine, stop: () => engine.stop().finally(() => background.abort()) };
  } catch (error) {
    background.abort();
    throw error;
  }
}

async function printCheck<Config extends BotConfig>(definition: BotDefinition<Config>): Promise<void> {
  const { checkBot } = await import("./check");
  let missing = 0;
  await checkBot(definition, process.env, ({ level, subject, text }) => {
    if (level === "missing") missing++;
    process.stdout.write(`${level.padEnd(8)} ${subject}: ${text}\n`);
  });
  const verdict =
    missing === 0 ? "Nothing is missing." : `Fix what is missing, and check again for what depends on it.`;
  process.stdout.write(`\n${verdict}\n`, () => process.exit(Math.min(missing, 1)));
}
