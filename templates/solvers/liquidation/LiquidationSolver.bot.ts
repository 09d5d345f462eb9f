// Bids with LiquidationSolver on price updates that sink a position. Run: node -r ts-node/register bots/LiquidationSolver.ts
//
// Needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS; MARKET, which lends against WETH; and POOL, a V2 pair
// of the market's two tokens. Optional: AGGREGATOR, FIRST_BLOCK (the market's), BID_PERCENT and JOURNAL.
// RPC_URL may list several nodes, with commas between them.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { Contract, Interface, isAddress, isError, parseEther, ZeroAddress } from "ethers";
import { atlasOptionsFromEnv, atlasVenue, fixedPrices, SolverEngine } from "hardhat-atlas/solver";

const { MARKET = "", POOL = "", AGGREGATOR, FIRST_BLOCK = "0", BID_PERCENT = "50", JOURNAL, SEND } = process.env;
const MIN_PROFIT = parseEther("0.0001");
const SOLVER = new Interface(["function liquidate(address market, address borrower, address pool, address exitPool)"]);
const ABI = [
  "event Borrowed(address indexed borrower, uint256 collateral, uint256 debt)",
  "function positions(address borrower) view returns (uint256 collateral, uint256 debt)",
  "function getReserves() view returns (uint112, uint112, uint32)",
  "function decimals() view returns (uint8)",
  ...["feed", "collateralToken", "debtToken", "token0", "WETH_ADDRESS"].map(
    (f) => `function ${f}() view returns (address)`,
  ),
];

// A read at a wrong address reverts with no reason, or gives no data. Any other error names its own cause.
function unreadable(what = "") {
  return (error = new Error()) => {
    const isWrongAddress = isError(error, "CALL_EXCEPTION") || isError(error, "BAD_DATA");
    throw isWrongAddress ? new Error(`Could not read ${what}. Check the address.`) : error;
  };
}

async function main() {
  if (![MARKET, POOL, AGGREGATOR || ZeroAddress].every(isAddress)) {
    throw new Error("Set MARKET, POOL and any AGGREGATOR to addresses.");
  }
  if (!/^\d\d?$/.test(BID_PERCENT)) throw new Error("Set BID_PERCENT to a whole number from 0 to 99.");
  const options = await atlasOptionsFromEnv();
  const { provider, domain } = options.client;
  const at = (address = "") => new Contract(address, ABI, provider);
  const [chainId, market, pool] = [Number(domain.chainId), at(MARKET), at(POOL)];
  const weth = await at(options.bidders[0].contract).WETH_ADDRESS().catch(unreadable("SOLVERS as a solver"));
  const [debtToken, feed] = [await market.debtToken().catch(unreadable("MARKET as a market")), await market.feed()];
  if ((await market.collateralToken()) !== weth) throw new Error("MARKET's collateral is not WETH: add an exit pool.");
  const wethIsFirst = (await pool.token0().catch(unreadable("POOL as a V2 pair"))) === weth;
  // A wei of collateral is worth price / scale units of debt.
  const scale = 10n ** BigInt(18n + (await at(feed).decimals()) - (await at(debtToken).decimals()));

  const borrowers = new Set();
  let nextBlock = Number(FIRST_BLOCK);
  async function findBorrowers() {
    const head = await provider.getBlockNumber();
    for (const { topics } of await market.queryFilter("Borrowed", Math.min(nextBlock, head), head)) {
      borrowers.add(`0x${topics[1].slice(-40)}`);
    }
    // The last blocks are read again, since the node that gave the logs may have lacked them.
    nextBlock = Math.max(nextBlock, head - 8);
  }
  async function positions() {
    await findBorrowers();
    return Promise.all([...borrowers].map(async (borrower) => [borrower, ...(await market.positions(borrower))]));
  }
  await positions();
  // Between auctions too, so that a bid never waits for a long search on a node that limits eth_getLogs.
  const logError = (error = new Error()) => console.error(error.message);
  setInterval(() => findBorrowers().catch(logError), 10_000).unref();

  const engine = new SolverEngine({
    chains: { [chainId]: provider },
    send: SEND === "true",
    journal: JOURNAL || "bots/LiquidationSolver.journal",
    prices: fixedPrices([ZeroAddress, weth].map((token) => ({ chainId, token, decimals: 18, price: "1" }))),
    constraints: { minProfit: MIN_PROFIT },
  });
  engine.add(atlasVenue(options), async ({ payload: auction }) => {
    const { aggregator, medianPrice } = auction.hints ?? {};
    if (!aggregator) return { skip: "no-hints" };
    if (String(aggregator).toLowerCase() !== (AGGREGATOR || feed).toLowerCase()) return { skip: "other-feed" };
    if (!/^0x0*[1-9a-f][\da-f]*$/i.test(String(medianPrice))) return { skip: "no-price" };
    if (![ZeroAddress, weth].includes(auction.bidToken)) return { skip: "bid-token" };
    const price = BigInt(String(medianPrice));
    const [all, [first, second]] = await Promise.all([positions(), pool.getReserves()]);
    const [wethReserve, debtReserve] = (wethIsFirst ? [first, second] : [second, first]).map(BigInt);

    // Your logic goes here. This market liquidates a debt above 80% of its collateral's worth, for a bonus of 10%.
    let best = { borrower: ZeroAddress, profit: 0n };
    for (const [borrower, collateral, debt] of all) {
      if (debt * 100n <= (collateral * 80n * price) / scale || debt >= debtReserve) continue;
      const withBonus = (debt * 110n * scale) / (price * 100n);
      const owedToPool = (1000n * debt * wethReserve) / (997n * (debtReserve - debt)) + 1n;
      const profit = (withBonus < collateral ? withBonus : BigInt(collateral)) - owedToPool;
      if (profit > best.profit) best = { borrower, profit };
    }
    if (best.profit === 0n) return { skip: "no-position" };

    const data = SOLVER.encodeFunctionData("liquidate", [MARKET, best.borrower, POOL, ZeroAddress]);
    const charge = auction.maxCharge({ data, limits: { minProfit: 0n } });
    const surplus = best.profit - charge;
    if (surplus <= 0n) return { skip: "gas" };
    // On chain, the turn fails unless what it keeps covers its gas. The venue adds the gas cap.
    const limits = { minProfit: charge };
    const action = { data, bidAmount: (surplus * BigInt(BID_PERCENT)) / 100n, limits };
    return { action, gains: [{ chainId, token: weth, amount: best.profit }], costs: [] };
  });

  // It drains first, and then exits even if a request of the strategy still hangs.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => engine.stop().then(() => process.exit()));
  await engine.start();
}

main().catch((error) => {
  // The full message of an error from ethers holds the RPC URL.
  console.error(error.shortMessage ?? error.message);
  process.exit(1);
});
