// What the bot bids. These functions make no request and keep no state, so a test can call them with any market.
import { Interface, ZeroAddress } from "ethers";
import {
  type AtlasAuction,
  type AtlasBid,
  encodeRoute,
  type Plan,
  planBid,
  type Pool,
  type Skip,
} from "hardhat-atlas/solver";
import type { Config } from "./ArbitrageSolver.config.js";

const SOLVER = new Interface(["function arbitrage(bytes[2] routes, uint256 share, uint256 reserve)"]);

/** A token's pools with WETH, the deepest first. */
export interface Market {
  token: string;
  pools: Pool[];
}

/** The chain, as far as a bid depends on it. */
export interface MarketState {
  weth: string;
  markets: Market[];
  /** What Atlas can lend. */
  lendable: bigint;
}

/** A trade between two pools. The contract finds its direction and its size. */
export interface Trade {
  routes: string[];
  loan: bigint;
}

/** Pairs a pool that the user's swap moves with the deepest other pool of its token. */
export function chooseTrade(
  auction: Pick<AtlasAuction, "bidToken" | "hints" | "data">,
  { weth, markets, lendable }: MarketState,
  config: Pick<Config, "maxLoan">,
): Trade | Skip {
  if (![ZeroAddress, weth].includes(auction.bidToken)) return { skip: "bid-token" };
  const hinted = [auction.hints?.pools ?? []].flat().map((address) => String(address).toLowerCase());
  // A call that is shown names its tokens, whichever router it is for.
  const isShown = (token: string) => auction.data?.toLowerCase().includes(token.slice(2).toLowerCase());

  // Your logic goes here.
  for (const { token, pools } of markets) {
    const moved = pools.find(({ address }) => hinted.includes(address.toLowerCase()) || isShown(token));
    const other = pools.find((pool) => pool !== moved);
    if (!moved || !other) continue;
    const roundTrip = (buy: Pool, sell: Pool) =>
      encodeRoute({
        hops: [
          { pool: buy, tokenIn: weth, tokenOut: token },
          { pool: sell, tokenIn: token, tokenOut: weth },
        ],
      });
    // Atlas's balance can fall before the metacall, and a loan above it fails.
    const safe = (lendable * 9n) / 10n;
    return {
      routes: [roundTrip(moved, other), roundTrip(other, moved)],
      loan: safe < config.maxLoan ? safe : config.maxLoan,
    };
  }
  return { skip: "no-pools" };
}

/** The solver's call and its loan. It pays `percent` of what it earns above `reserve`, if that is more than the bid. */
export function callFor({ routes, loan }: Trade, percent = 0, reserve = 0n) {
  return { data: SOLVER.encodeFunctionData("arbitrage", [routes, percent * 100, reserve]), value: loan };
}

/** Bids a share of the profit if a simulation has found it, and otherwise has the contract pay that share. */
export function decide(
  auction: Pick<AtlasAuction, "chainId" | "maxCharge">,
  trade: Trade,
  profit: bigint | undefined,
  config: Pick<Config, "bidPercent" | "minProfit" | "minBid">,
): Plan<AtlasBid> | Skip {
  if (profit !== undefined) return planBid(auction, { ...callFor(trade), profit }, config.bidPercent);

  // The turn fails unless it keeps this much, so that is all that the plan can count on.
  const minProfit = auction.maxCharge({ ...callFor(trade), limits: { minProfit: 0n } }) + config.minProfit;
  return {
    action: { ...callFor(trade, config.bidPercent, minProfit), bidAmount: config.minBid, limits: { minProfit } },
    gains: [{ chainId: Number(auction.chainId), token: ZeroAddress, amount: minProfit + config.minBid }],
    costs: [],
  };
}
