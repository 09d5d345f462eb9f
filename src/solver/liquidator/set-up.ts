import { min } from "../../base/bigint";
import { isAtlasError } from "../../base/errors";
import { readNumber } from "../../core/read";
import {
  type IndexProgress,
  type LendingMarket,
  type LendingMarketOptions,
  type LendingSnapshot,
  openLendingMarket,
} from "../../markets";
import { encodeCall, hashText } from "../../protocol/encoding";
import type { Bot } from "../bot/context";
import type { Ending } from "../ending";
import type { Plan, Skip, Strategy } from "../intent";
import type { AtlasAuction, AtlasBid } from "../venues/atlas/types";
import { pairRoutes, warmRoutes } from "./routes";
import type { LiquidationState } from "./types";

const DEFAULT_SYNC_MS = 1_000;
const DEFAULT_MAX_GAS = 6_000_000;
const TERMS_MS = 60_000;
const PROGRESS_MS = 2_000;
const MAX_SEEN_AGGREGATORS = 1_024;
/** A positive price that fits a feed's answer. */
const PRICE = /^0x0*[1-9a-f][\da-f]{0,47}$/i;
const ADDRESS = /^0x[\da-f]{40}$/i;

/** What a liquidation bot follows, and how it decides. */
export interface LiquidatorOptions extends Omit<LendingMarketOptions, "onProgress" | "signal"> {
  /** The market's tokens that it may seize or repay. Default: all that have a route to WETH. */
  tokens?: readonly string[];
  /** Up to 8 tokens besides WETH that a route may pass through. */
  connectors?: readonly string[];
  /** One pair like Uniswap V2's to trade in, in place of a router. Such a bot takes nothing outside auctions. */
  pool?: string;
  /** The most gas of a bid, if its module allows as much. Default: 6,000,000. */
  maxGas?: number;
  /** The time between two looks at the chain. Default: 1,000. */
  syncMs?: number;
  /** The strategy: a pure function of an auction and the market at that auction's prices. */
  decide(this: void, auction: AtlasAuction, state: LiquidationState): Plan<AtlasBid> | Skip;
}

/** What a liquidation bot's `setUp` returns. */
export interface Liquidator {
  strategy: Strategy<AtlasAuction, AtlasBid>;
  opportunity?: () => string | undefined;
  ended: (ending: Ending) => void;
}

/**
 * Checks a market, its feeds and its pools, and keeps its borrowers and routes in memory until the bot stops. The strategy
 * that it gives goes from a hint to a bid with no request.
 * @example const setUp = (bot, config) => setUpLiquidator(bot, { protocol: "aave", address: config.market, decide });
 */
export async function setUpLiquidator(bot: Bot, options: LiquidatorOptions): Promise<Liquidator> {
  const { decide, pool, maxGas = DEFAULT_MAX_GAS, syncMs = DEFAULT_SYNC_MS } = options;
  const market = await openMarket(bot, options);
  const routes = await (pool === undefined ? warmRoutes(bot, market, options) : pairRoutes(bot, market, pool));
  let terms = await readTerms(bot, market);
  const { tokens } = routes;
  bot.log("info", "liquidator.ready", { positions: market.size, tokens: [...tokens], aggregators: market.aggregators });

  let syncing: Promise<unknown> | undefined;
  const sync = (): Promise<unknown> => Promise.all([market.sync(), routes.refresh()]);
  bot.every(syncMs, () => (pool === undefined ? market.sync() : sync()));
  bot.every(TERMS_MS, async () => (terms = await readTerms(bot, market)));

  function decideOn(auction: AtlasAuction, snapshot: LendingSnapshot): Plan<AtlasBid> | Skip {
    const gasLimit = min(BigInt(maxGas), terms.gasLimits.get(auction.control) ?? BigInt(maxGas));
    const { loanFeeBps } = terms;
    const weth = bot.weth.toLowerCase();
    return decide(auction, { weth, market: snapshot, tokens, route: routes.route, gasLimit, loanFeeBps });
  }

  const seen = new Set<string>();
  const bidOn: Liquidator["strategy"] = ({ payload: auction }) => {
    const { direct, aggregator, medianPrice } = auction.hints ?? {};
    if (direct === true) return decideOn(auction, market.at());
    if (typeof aggregator !== "string" || !ADDRESS.test(aggregator)) return { skip: "no-hints" };
    if (typeof medianPrice !== "string" || !PRICE.test(medianPrice)) return { skip: "no-price" };
    const update = { aggregator: aggregator.toLowerCase(), price: BigInt(medianPrice) };
    const answer = (): Plan<AtlasBid> | Skip =>
      market.movedBy(update.aggregator).length > 0 ? decideOn(auction, market.at(update)) : { skip: "other-feed" };

    const first = answer();
    const isNew = !seen.has(update.aggregator) && seen.size < MAX_SEEN_AGGREGATORS;
    if (isNew) seen.add(update.aggregator);
    if (!("skip" in first) || (first.skip === "other-feed" && !isNew)) return first;
    // With nothing to bid there is time to spare, and the last block may have a new borrower or aggregator.
    syncing ??= sync().finally(() => (syncing = undefined));
    return syncing.then(answer, () => first);
  };

  // An auction that was won or lost has moved positions and pools, and a bid on the old ones would fail its simulation.
  let catchingUp: Promise<unknown> | undefined;
  function ended({ status }: Ending): void {
    if (status !== "won" && status !== "lost") return;
    const current: Promise<unknown> = sync()
      .catch((error: unknown) => bot.log("warn", "bot.error", { error }))
      .finally(() => catchingUp === current && (catchingUp = undefined));
    catchingUp = current;
  }
  const strategy: Liquidator["strategy"] = (intent) => catchingUp?.then(() => bidOn(intent)) ?? bidOn(intent);

  function opportunity(): string | undefined {
    const isTraded = ({ token }: { token: string }): boolean => tokens.has(token);
    const open = market
      .at()
      .liquidatable()
      .filter(({ collaterals, debts }) => collaterals.some(isTraded) && debts.some(isTraded))
      .map((position) => position.borrower + (position.market?.id ?? ""));
    return open.length > 0 ? hashText(open.sort().join()) : undefined;
  }
  return pool === undefined ? { strategy, ended, opportunity } : { strategy, ended };
}

async function openMarket(bot: Bot, options: LiquidatorOptions): Promise<LendingMarket> {
  const { protocol, address, ids, feeds, fromBlock, directory } = options;
  const { rpc } = bot.client;
  let loggedAt = rpc.clock.now();
  function onProgress(progress: IndexProgress): void {
    if (rpc.clock.now() - loggedAt < PROGRESS_MS) return;
    loggedAt = rpc.clock.now();
    bot.log("info", "index.progress", { ...progress });
  }

  const inMemory = { protocol, address, ids, feeds, fromBlock, onProgress, signal: bot.signal };
  const market = await openLendingMarket(rpc, { ...inMemory, directory }).catch((error: unknown) => {
    // A dry run or a check may go on beside the bot that sends.
    if (!isAtlasError(error) || error.code !== "RECORD_LOCKED") throw error;
    bot.warn(`${error.summary} This bot builds an index of its own in memory. To store it, set INDEX.`);
    return openLendingMarket(rpc, inMemory);
  });
  const close = (): void => void market.close().catch((error: unknown) => bot.log("warn", "bot.error", { error }));
  bot.signal.addEventListener("abort", close);
  return market;
}

/** What governance can change: the fee of a flash loan, and each module's gas limit for a solver. */
async function readTerms(
  { client, modules }: Bot,
  { protocol, address }: LendingMarket,
): Promise<{ loanFeeBps: bigint; gasLimits: Map<string, bigint> }> {
  const [loanFeeBps, ...configs] = await Promise.all([
    protocol === "aave" ? readNumber(client.rpc, address, encodeCall("FLASHLOAN_PREMIUM_TOTAL()")) : 0n,
    ...modules.map((module) => client.readModule(module)),
  ]);
  return { loanFeeBps, gasLimits: new Map(configs.map((module) => [module.address, module.solverGasLimit])) };
}
