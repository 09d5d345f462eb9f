// What the bot bids. These functions make no request and keep no state, so a test can call them with any market.
import { Interface, ZeroAddress } from "ethers";
import type { AtlasAuction, AtlasBid, Plan, Skip } from "hardhat-atlas/solver";
import type { Config } from "./MarketMakerSolver.config.js";

const MODULE = new Interface(["function swap((address, uint256, address, uint256))"]);
const SOLVER = new Interface([
  "function fillFromInventory()",
  "function fillAlongRoute(bytes route, address tokenIn, address tokenOut, uint256 minOut)",
]);

type Auction = Pick<AtlasAuction, "chainId" | "maxCharge">;
type Pricing = Pick<Config, "spreadBps" | "minProfit">;

/** A user's intent. The zero address is the native token. */
export interface Order {
  /** With `invert-bid`, `bought` is exact and `sold` a maximum. With `swap-intent`, `sold` is exact and `bought` a minimum. */
  inverted: boolean;
  tokenSold: string;
  sold: bigint;
  tokenBought: string;
  bought: bigint;
}

/** One way to fill an order: amounts of its two tokens that are worth the same, one of them the order's exact amount. */
export interface Quote {
  sold: bigint;
  bought: bigint;
  /** What either is worth, in wei. */
  value: bigint;
  /** The encoded route, or else how much of the token bought the inventory may pay now. */
  source: { route: string } | { available: bigint };
}

export interface MarketState {
  weth: string;
  /** The solver contracts, each of which must be able to pay. */
  solvers: string[];
  quotes: Quote[];
}

/** The order in an auction, if it shows one between two of these tokens. */
export function readOrder(auction: Pick<AtlasAuction, "data" | "bidToken">, tokens: string[]): Order | Skip {
  let order: Order;
  try {
    const [tokenSold, sold, tokenBought, bought] = MODULE.decodeFunctionData("swap", auction.data ?? "0x")[0];
    order = { inverted: auction.bidToken === tokenSold, tokenSold, sold, tokenBought, bought };
  } catch {
    return { skip: "no-intent" };
  }
  return [order.tokenSold, order.tokenBought].every((token) => tokens.includes(token)) ? order : { skip: "token" };
}

/** Bids with the quote that serves the user best. */
export function decide(auction: Auction, order: Order, state: MarketState, config: Pricing): Plan<AtlasBid> | Skip {
  const answers = state.quotes.map((quote) => planFill(auction, order, quote, state, config));
  const plans = answers.filter((answer) => "action" in answer);
  plans.sort((a, b) => Number(a.action.bidAmount - b.action.bidAmount) * (order.inverted ? 1 : -1));
  return plans[0] ?? answers[0] ?? { skip: "no-quote" };
}

function planFill(
  auction: Auction,
  order: Order,
  quote: Quote,
  state: MarketState,
  config: Pricing,
): Plan<AtlasBid> | Skip {
  const { inverted, tokenSold, tokenBought } = order;
  const { source, value } = quote;
  const encode = (minOut: bigint): string => {
    if (!("route" in source)) return SOLVER.encodeFunctionData("fillFromInventory");
    const tokenOut = tokenBought === ZeroAddress ? state.weth : tokenBought;
    return SOLVER.encodeFunctionData("fillAlongRoute", [source.route, tokenSold, tokenOut, minOut]);
  };

  // Your logic goes here. This keeps the gas, a fixed profit and a spread, and gives the user the rest.
  const charge = auction.maxCharge({ data: encode(0n), limits: { minProfit: 0n } });
  const markup = charge + config.minProfit + (value * BigInt(config.spreadBps)) / 10_000n;
  if (value <= markup) return { skip: "gas" };
  const taken = inverted ? (quote.sold * (value + markup)) / value + 1n : order.sold;
  const paid = inverted ? order.bought : (quote.bought * (value - markup)) / value;
  if (taken > order.sold || paid < order.bought) return { skip: "price" };

  const amount = (token: string, amount: bigint) => ({ chainId: Number(auction.chainId), token, amount });
  const bidAmount = inverted ? taken : paid;
  // The venue counts a bid that is paid as a cost, but not the delivery for an inverted one.
  const costs = inverted ? [amount(tokenBought, paid)] : [];
  if ("route" in source) {
    // On chain, the fill fails unless what it keeps covers its gas.
    const minProfit = (quote.bought * charge) / value;
    const action = { data: encode(paid + minProfit), bidAmount, limits: { minProfit } };
    const gains = [amount(tokenBought, quote.bought), amount(tokenSold, taken - quote.sold)];
    return { action, gains: gains.filter((gain) => gain.amount > 0n), costs };
  }
  if (paid > source.available) return { skip: "inventory" };
  const reserves = state.solvers.map((account) => ({ ...amount(tokenBought, paid), account }));
  const action = { data: encode(0n), bidAmount, limits: { minProfit: 0n } };
  return { action, gains: [amount(tokenSold, taken)], costs, reserves };
}
