// Bids with LiquidationSolver on price updates that sink a position. Run: node -r ts-node/register bots/LiquidationSolver.ts
// This file reads the chain. The settings are in LiquidationSolver.config.ts, and the decisions in LiquidationSolver.strategy.ts.
import { Contract } from "ethers";
import { type AtlasAuction, type Bot, type Intent, runBot } from "hardhat-atlas/solver";
import { type Config, readConfig } from "./LiquidationSolver.config.js";
import { decide, hintedPrice, type Position } from "./LiquidationSolver.strategy.js";

const ABI = [
  "event Borrowed(address indexed borrower, uint256 collateral, uint256 debt)",
  "function positions(address borrower) view returns (uint256 collateral, uint256 debt)",
  "function getReserves() view returns (uint112, uint112, uint32)",
  "function decimals() view returns (uint8)",
  ...["feed", "collateralToken", "debtToken", "token0"].map((name) => `function ${name}() view returns (address)`),
];

async function setUp(bot: Bot, config: Config) {
  const { provider, weth } = bot;
  const at = (address: string) => new Contract(address, ABI, provider);
  const [market, pool] = [at(config.market), at(config.pool)];
  const [debtToken, feed] = await bot.verify("MARKET as a market", Promise.all([market.debtToken(), market.feed()]));
  if ((await market.collateralToken()) !== weth) throw new Error("MARKET's collateral is not WETH: add an exit pool.");
  const wethIsFirst = (await bot.verify("POOL as a V2 pair", pool.token0())) === weth;
  const scale = 10n ** BigInt(18n + (await at(feed).decimals()) - (await at(debtToken).decimals()));

  const borrowers = new Set<string>();
  let nextBlock = config.firstBlock;
  async function findBorrowers(): Promise<void> {
    const head = await provider.getBlockNumber();
    for (const { topics } of await market.queryFilter("Borrowed", Math.min(nextBlock, head), head)) {
      borrowers.add(`0x${topics[1].slice(-40)}`);
    }
    // The last blocks are read again, since the node that gave the logs may have lacked them.
    nextBlock = Math.max(nextBlock, head - 8);
  }
  async function readPositions(): Promise<Position[]> {
    await findBorrowers();
    const reads = [...borrowers].map(async (borrower) => {
      const { collateral, debt } = await market.positions(borrower);
      return { borrower, collateral, debt };
    });
    return Promise.all(reads);
  }
  await readPositions();
  // Between auctions too, so that a bid never waits for a long search on a node that limits eth_getLogs.
  bot.every(10_000, findBorrowers);

  async function strategy({ payload: auction }: Intent<AtlasAuction>) {
    const price = hintedPrice(auction, config.aggregator ?? feed);
    if (typeof price !== "bigint") return price;
    const [positions, [first, second]] = await Promise.all([readPositions(), pool.getReserves()]);
    const [wethReserve, debtReserve] = wethIsFirst ? [first, second] : [second, first];
    return decide(auction, price, { weth, scale, positions, wethReserve, debtReserve }, config);
  }
  return { strategy };
}

runBot({ name: "LiquidationSolver", readConfig, setUp });
