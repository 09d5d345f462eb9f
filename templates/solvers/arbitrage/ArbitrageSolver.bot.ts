// Backruns swaps with ArbitrageSolver, between two pools of a token. Run: node -r ts-node/register bots/ArbitrageSolver.ts
// This file reads the chain. The settings are in ArbitrageSolver.config.ts, and the decisions in ArbitrageSolver.strategy.ts.
import { Contract, parseEther } from "ethers";
import { type AtlasAuction, type Bot, encodeRoute, type Intent, type Pool, runBot } from "hardhat-atlas/solver";
import { type Config, readConfig } from "./ArbitrageSolver.config.js";
import { callFor, chooseTrade, decide, type Market } from "./ArbitrageSolver.strategy.js";

/** The pool that pays most for this much counts as the deepest. */
const SAMPLE = parseEther("10");
const ABI = [
  "function EXECUTOR() view returns (address)",
  "function quote(bytes route, address tokenIn, uint256 amountIn) view returns (uint256)",
];

async function setUp(bot: Bot, config: Config) {
  const { provider, weth } = bot;
  const at = (address: string) => new Contract(address, ABI, provider);
  const executor = at(await bot.verify("SOLVERS as arbitrage solvers", at(bot.solvers[0]).EXECUTOR()));
  const router = config.tokens.length > 0 ? bot.createRouter() : undefined;
  await router?.check();

  const named = await Promise.all(config.pools.map((address) => bot.readPool("POOL and OTHER_POOL", address)));
  const namedTokens = [...new Set(named.flatMap(({ tokens }) => tokens))].filter((token) => token !== weth);
  if (namedTokens.length > 1) throw new Error("POOL and OTHER_POOL must pair the same token with WETH.");

  async function readMarket(token: string, pools: Pool[]): Promise<Market> {
    const ranked = await Promise.all(
      pools.map(async (pool) => {
        const route = encodeRoute({ hops: [{ pool, tokenIn: weth, tokenOut: token }] });
        return { pool, output: (await executor.quote(route, weth, SAMPLE)) as bigint };
      }),
    );
    return { token, pools: ranked.sort((a, b) => Number(b.output - a.output)).map(({ pool }) => pool) };
  }
  const readMarkets = () =>
    Promise.all([
      ...namedTokens.map((token) =>
        readMarket(
          token,
          named.map(({ pool }) => pool),
        ),
      ),
      ...config.tokens.map(async (token) => readMarket(token, (await router?.pools(weth, token)) ?? [])),
    ]);
  const readLendable = () => provider.getBalance(bot.client.addresses.atlas);

  // Both are read between auctions, so that a bid on a hidden swap waits for no request.
  const state = { weth, markets: await readMarkets(), lendable: await readLendable() };
  bot.every(600_000, async () => (state.markets = await readMarkets()));
  bot.every(15_000, async () => (state.lendable = await readLendable()));
  const lacking = state.markets.find(({ pools }) => pools.length < 2);
  if (lacking) throw new Error(`${lacking.token} has fewer than two pools with WETH. Take it out of TOKENS.`);

  async function strategy({ payload: auction }: Intent<AtlasAuction>) {
    const trade = chooseTrade(auction, state, config);
    if ("skip" in trade) return trade;
    return decide(auction, trade, await bot.simulateEarnings(auction, callFor(trade)), config);
  }
  return { strategy };
}

runBot({ name: "ArbitrageSolver", readConfig, setUp });
