// Where a liquidator's routes come from. Either source answers from memory.
import { ceilDiv } from "../../base/bigint";
import { AtlasError } from "../../base/errors";
import { readWords } from "../../core/read";
import type { LendingMarket } from "../../markets";
import { encodeCall } from "../../protocol/encoding";
import type { Bot } from "../bot/context";
import type { LiquidationState } from "./types";

/** Every pair of this many tokens, WETH among them, is the most that a router keeps warm. */
const MAX_TOKENS = 23;
const SMALL_TRADE = 10n ** 16n;
const LARGE_TRADE = 10n ** 21n;
const PAIR_GAS = 90_000n;

/** The tokens that a bot can trade, and the routes between them. */
export interface Routes extends Pick<LiquidationState, "tokens" | "route"> {
  /** Catches up with the chain. */
  refresh(): Promise<void>;
}

/** Warm routes between the market's tokens, or those of them that are named. */
export async function warmRoutes(
  bot: Bot,
  market: LendingMarket,
  { tokens: named = [], connectors = [] }: { tokens?: readonly string[]; connectors?: readonly string[] },
): Promise<Routes> {
  const weth = bot.weth.toLowerCase();
  const listed = market.tokens.map(({ address }) => address);
  const foreign = named.find((token) => !listed.includes(token.toLowerCase()));
  if (foreign) throw wrongSetting(`The market has no token ${foreign}.`, "Take it out of TOKENS.");
  const wanted = named.length > 0 ? named.map((token) => token.toLowerCase()) : listed;
  const others = [...new Set(wanted)].filter((token) => token !== weth);

  const router = bot.createRouter({ connectors: [...connectors] });
  await router.check();
  const traded = [weth];
  for (const token of others) {
    if (await router.route({ tokenIn: weth, tokenOut: token, amountIn: SMALL_TRADE, gasPrice: 0n })) traded.push(token);
  }
  const lacking = others.filter((token) => !traded.includes(token));
  if (lacking.length > 0) {
    const summary = `No pool leads from WETH to ${lacking.join(" or ")}.`;
    const remedy = "Check V2_FACTORIES and V3_FACTORIES, add a token to CONNECTORS, or list only the others in TOKENS.";
    if (named.length > 0 || traded.filter((token) => listed.includes(token)).length < 2) {
      throw wrongSetting(summary, remedy);
    }
    bot.warn(`${summary} The bot leaves them alone. ${remedy}`);
  }
  if (traded.length > MAX_TOKENS) {
    const summary = `The bot would trade ${traded.length} tokens, and can keep routes warm between ${MAX_TOKENS}.`;
    throw wrongSetting(summary, "List the ones to trade in TOKENS.");
  }

  await router.keepWarm(
    traded.flatMap((tokenIn, at) => traded.slice(0, at).map((tokenOut) => ({ tokenIn, tokenOut }))),
  );
  // The router reads a pool's far ticks only once a trade has reached them.
  for (const token of traded.slice(1)) {
    router.warmRoute({ tokenIn: weth, tokenOut: token, amountIn: LARGE_TRADE });
    router.warmRoute({ tokenIn: token, tokenOut: weth, amountOut: LARGE_TRADE });
  }
  return {
    tokens: new Set(wanted.filter((token) => traded.includes(token))),
    route: (request) => router.warmRoute(request),
    refresh: () => router.refresh(),
  };
}

/** Routes through one pair like Uniswap V2's, for a market that lends one token against WETH. */
export async function pairRoutes(bot: Bot, market: LendingMarket, address: string): Promise<Routes> {
  const { pool, tokens: pooled } = await bot.readPool("POOL", address);
  const tokens = pooled.map((token) => token.toLowerCase());
  const listed = market.tokens.map((token) => token.address);
  if (pool.kind !== "uniswap-v2" || !listed.every((token) => tokens.includes(token))) {
    throw wrongSetting("POOL is no V2 pair of the market's two tokens.", `Give a pair of ${listed.join(" and ")}.`);
  }
  if (listed[0] !== bot.weth.toLowerCase()) {
    throw wrongSetting("MARKET's collateral is not WETH.", "Start from --preset aave or morpho, which sell any token.");
  }

  const readReserves = (): Promise<bigint[]> => readWords(bot.client.rpc, address, encodeCall("getReserves()"));
  let reserves = await readReserves();
  const kept = 10_000n - BigInt(pool.feeBps);
  return {
    tokens: new Set(tokens),
    refresh: async () => void (reserves = await readReserves()),
    route(request) {
      const { tokenIn, tokenOut } = request;
      const [reserveIn, reserveOut] = [tokenIn, tokenOut].map((token) => reserves[tokens.indexOf(token)]);
      if (!("amountOut" in request) || request.amountOut >= reserveOut) return undefined;
      const { amountOut } = request;
      const amountIn = ceilDiv(10_000n * amountOut * reserveIn + 1n, kept * (reserveOut - amountOut));
      const swap = { amountIn, amountOut, gas: PAIR_GAS };
      return { ...swap, hops: [{ ...swap, source: "POOL", pool, tokenIn, tokenOut }] };
    },
  };
}

function wrongSetting(summary: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_CONFIG", summary, remedy);
}
