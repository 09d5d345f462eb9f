// Bids with ArbitrageSolver on swaps that part two pools' prices. Run: node -r ts-node/register bots/ArbitrageSolver.ts
//
// Needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS; POOL and OTHER_POOL, V2 pairs of one token with WETH;
// and ROUTER, through which users swap in POOL. Optional: BID_PERCENT and JOURNAL.
// RPC_URL may list several nodes, with commas between them.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { Contract, Interface, isAddress, isError, parseEther, ZeroAddress } from "ethers";
import { atlasOptionsFromEnv, atlasVenue, fixedPrices, SolverEngine } from "hardhat-atlas/solver";

const { POOL = "", OTHER_POOL = "", ROUTER = "", BID_PERCENT = "50", JOURNAL, SEND } = process.env;
const MIN_PROFIT = parseEther("0.0001");
const SOLVER = new Interface(["function arbitrage(address buyPool, address sellPool)"]);
const SWAPS = new Interface([
  "function swapExactTokensForTokens(uint256 amountIn, uint256, address[] path, address, uint256)",
  "function swapExactTokensForETH(uint256 amountIn, uint256, address[] path, address, uint256)",
  "function swapExactETHForTokens(uint256, address[] path, address, uint256)",
]);
const ABI = [
  "function getReserves() view returns (uint112, uint112, uint32)",
  ...["token0", "token1", "WETH_ADDRESS"].map((name) => `function ${name}() view returns (address)`),
];

// What a V2 pool pays for `amountIn`.
function quote(amountIn = 0n, reserveIn = 0n, reserveOut = 0n) {
  return amountIn && (997n * amountIn * reserveOut) / (1000n * reserveIn + 997n * amountIn);
}

// A read at a wrong address reverts with no reason, or gives no data. Any other error names its own cause.
function unreadable(what = "") {
  return (error = new Error()) => {
    const isWrongAddress = isError(error, "CALL_EXCEPTION") || isError(error, "BAD_DATA");
    throw isWrongAddress ? new Error(`Could not read ${what}. Check the address.`) : error;
  };
}

async function main() {
  if (![POOL, OTHER_POOL, ROUTER].every(isAddress)) throw new Error("Set POOL, OTHER_POOL and ROUTER to addresses.");
  if (!/^\d\d?$/.test(BID_PERCENT)) throw new Error("Set BID_PERCENT to a whole number from 0 to 99.");
  const options = await atlasOptionsFromEnv();
  const { provider, domain, addresses } = options.client;
  const at = (address = "") => new Contract(address, ABI, provider);
  const chainId = Number(domain.chainId);
  const weth = await at(options.bidders[0].contract).WETH_ADDRESS().catch(unreadable("SOLVERS as a solver"));
  const pairs = await Promise.all(
    [POOL, OTHER_POOL].map(async (pool) => [await at(pool).token0(), await at(pool).token1()]),
  ).catch(unreadable("POOL and OTHER_POOL as V2 pairs"));
  const token = pairs[0].find((side) => side !== weth);
  const trades = (sides = [""]) => sides.length === 2 && sides.includes(weth) && sides.includes(token);
  if (!pairs.every(trades)) throw new Error("POOL and OTHER_POOL must pair the same token with WETH.");

  async function read(address = "", index = 0) {
    const [first, second] = await at(address).getReserves();
    const [weths, tokens] = (pairs[index][0] === weth ? [first, second] : [second, first]).map(BigInt);
    return { address, weths, tokens };
  }

  const engine = new SolverEngine({
    chains: { [chainId]: provider },
    send: SEND === "true",
    journal: JOURNAL || "bots/ArbitrageSolver.journal",
    prices: fixedPrices([ZeroAddress, weth].map((token) => ({ chainId, token, decimals: 18, price: "1" }))),
    constraints: { minProfit: MIN_PROFIT },
  });
  engine.add(atlasVenue(options), async ({ payload: auction }) => {
    if (![ZeroAddress, weth].includes(auction.bidToken)) return { skip: "bid-token" };
    const [pool, other, lendable] = await Promise.all([
      read(POOL, 0),
      read(OTHER_POOL, 1),
      provider.getBalance(addresses.atlas),
    ]);

    // Your logic goes here. This applies the user's swap if it is shown. With hints, it trades only a gap that is there.
    const shown = auction.dapp.toLowerCase() === ROUTER.toLowerCase() && auction.data;
    const swap = shown ? SWAPS.parseTransaction({ data: shown })?.args : undefined;
    if (swap && trades(swap.path)) {
      const sold = BigInt(swap.amountIn ?? auction.value ?? 0n);
      if (swap.path[0] === weth)
        [pool.weths, pool.tokens] = [pool.weths + sold, pool.tokens - quote(sold, pool.weths, pool.tokens)];
      else [pool.tokens, pool.weths] = [pool.tokens + sold, pool.weths - quote(sold, pool.tokens, pool.weths)];
    }

    // The best size has a closed form. It need not be exact, since the profit is then quoted exactly.
    const [buy, sell] = pool.weths * other.tokens < other.weths * pool.tokens ? [pool, other] : [other, pool];
    const [a, b, c, d] = [buy.weths, buy.tokens, sell.tokens, sell.weths].map(Number);
    const size = (0.997 * Math.sqrt(a * b * c * d) - a * c) / (0.997 * (c + 0.997 * b));
    if (!(size >= 1)) return { skip: "no-gap" };
    const value = size < lendable ? BigInt(Math.floor(size)) : lendable;
    const profit = quote(quote(value, buy.weths, buy.tokens), sell.tokens, sell.weths) - value;

    const data = SOLVER.encodeFunctionData("arbitrage", [buy.address, sell.address]);
    const charge = auction.maxCharge({ data, limits: { minProfit: 0n } });
    const surplus = profit - charge;
    if (surplus <= 0n) return { skip: "gas" };
    // On chain, the turn fails unless what it keeps covers its gas. The venue adds the gas cap.
    const limits = { minProfit: charge };
    const action = { data, value, bidAmount: (surplus * BigInt(BID_PERCENT)) / 100n, limits };
    return { action, gains: [{ chainId, token: weth, amount: profit }], costs: [] };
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
