// Fills intents with MarketMakerSolver, from inventory or along a route. Run: node -r ts-node/register bots/MarketMakerSolver.ts
// This file reads the chain. The settings are in MarketMakerSolver.config.ts, and the decisions in MarketMakerSolver.strategy.ts.
import { Contract, ZeroAddress } from "ethers";
import {
  type AtlasAuction,
  type Bot,
  encodeRoute,
  fixedPrices,
  type Intent,
  type Prices,
  runBot,
} from "hardhat-atlas/solver";
import { type Config, readConfig } from "./MarketMakerSolver.config.js";
import { decide, type Order, type Quote, readOrder } from "./MarketMakerSolver.strategy.js";

/** Prices are read for this many of a token's smallest units, so that none rounds to nothing. */
const LOT = 10n ** 36n;
const ABI = [
  "function decimals() view returns (uint8)",
  "function balanceOf(address) view returns (uint256)",
  "function remainingOutflow(address token) view returns (uint256)",
  "function isTrustedModule(address module) view returns (bool)",
];

async function setUp(bot: Bot, config: Config) {
  const { provider, chainId, weth, solvers } = bot;
  const at = (address: string) => new Contract(address, ABI, provider);
  for (const solver of solvers) {
    for (const module of bot.modules) {
      const isTrusted = await bot.verify("SOLVERS as market makers", at(solver).isTrustedModule(module));
      if (!isTrusted)
        bot.warn(`Bidding keys cannot fill until the owner calls setTrustedModule(${module}) on ${solver}.`);
    }
  }

  // Your own prices. They stand still, and anyone can trade against a stale one up to the daily limit: put your feed here.
  const rows = [ZeroAddress, weth].map((token) => ({ chainId, token, decimals: 18, price: "1" }));
  for (const { token, price } of config.prices) {
    const decimals = Number(await bot.verify("PRICES as tokens", at(token).decimals()));
    rows.push({ chainId, token, decimals, price });
  }
  const ownPrices = fixedPrices(rows);

  await bot.verify("TOKENS as tokens", Promise.all(config.tokens.map((token) => at(token).decimals())));
  const router = config.tokens.length > 0 ? bot.createRouter() : undefined;
  // No route is kept warm: a quote from before the last block would fail its simulation, and the bot would not bid.
  await router?.check();
  const routed = [ZeroAddress, weth, ...config.tokens];
  const marketValue = async (token: string, amountIn: bigint) =>
    (await router?.route({ tokenIn: token, tokenOut: weth, amountIn }))?.amountOut;
  const prices: Prices = async (amount) => (await ownPrices(amount)) ?? marketValue(amount.token, amount.amount);

  async function quoteInventory({ inverted, tokenSold, tokenBought, ...order }: Order): Promise<Quote | undefined> {
    const [soldLot, boughtLot] = await Promise.all(
      [tokenSold, tokenBought].map((token) => ownPrices({ chainId, token, amount: LOT })),
    );
    if (!soldLot || !boughtLot) return undefined;
    const sold = inverted ? (order.bought * boughtLot) / soldLot : order.sold;
    const bought = inverted ? order.bought : (order.sold * soldLot) / boughtLot;
    const bounds = solvers.flatMap((solver): Promise<bigint>[] => [
      at(solver).remainingOutflow(tokenBought),
      tokenBought === ZeroAddress ? provider.getBalance(solver) : at(tokenBought).balanceOf(solver),
    ]);
    const available = (await Promise.all(bounds)).reduce((a, b) => (a < b ? a : b));
    return { sold, bought, value: (sold * soldLot) / LOT, source: { available } };
  }

  async function quoteRoute({ inverted, tokenSold, tokenBought, ...order }: Order): Promise<Quote | undefined> {
    if (!routed.includes(tokenSold) || !routed.includes(tokenBought)) return undefined;
    const exact = inverted ? { amountOut: order.bought } : { amountIn: order.sold };
    const route = await router?.route({ tokenIn: tokenSold, tokenOut: tokenBought, ...exact });
    if (!route) return undefined;
    const [sold, bought] = [route.amountIn, route.amountOut];
    const value = (await prices({ chainId, token: tokenBought, amount: bought })) ?? 0n;
    return { sold, bought, value, source: { route: encodeRoute(route) } };
  }

  async function strategy({ payload: auction }: Intent<AtlasAuction>) {
    const order = readOrder(auction, [...routed, ...rows.map(({ token }) => token)]);
    if ("skip" in order) return order;
    const quotes = await Promise.all([quoteInventory(order), quoteRoute(order)]);
    return decide(auction, order, { weth, solvers, quotes: quotes.filter((quote) => quote !== undefined) }, config);
  }
  return { strategy, prices };
}

runBot({ name: "MarketMakerSolver", readConfig, setUp });
