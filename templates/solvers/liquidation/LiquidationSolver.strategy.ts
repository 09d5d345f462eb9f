// What the bot bids. These functions make no request and keep no state, so a test can call them with any market.
import { Interface, ZeroAddress } from "ethers";
import { type AtlasAuction, type AtlasBid, type Plan, planBid, type Skip } from "hardhat-atlas/solver";
import type { Config } from "./LiquidationSolver.config.js";

const SOLVER = new Interface(["function liquidate(address market, address borrower, address pool, address exitPool)"]);

export interface Position {
  borrower: string;
  collateral: bigint;
  debt: bigint;
}

/** The chain, as far as a bid depends on it. */
export interface MarketState {
  weth: string;
  /** A wei of collateral is worth price / scale units of debt. */
  scale: bigint;
  positions: Position[];
  wethReserve: bigint;
  debtReserve: bigint;
}

/** The price that an auction's update brings to this aggregator. */
export function hintedPrice({ hints }: Pick<AtlasAuction, "hints">, aggregator: string): bigint | Skip {
  if (!hints?.aggregator) return { skip: "no-hints" };
  if (String(hints.aggregator).toLowerCase() !== aggregator.toLowerCase()) return { skip: "other-feed" };
  const price = String(hints.medianPrice);
  return /^0x0*[1-9a-f][\da-f]*$/i.test(price) ? BigInt(price) : { skip: "no-price" };
}

/** Bids on the most profitable position that the price sinks. */
export function decide(
  auction: Pick<AtlasAuction, "chainId" | "bidToken" | "maxCharge">,
  price: bigint,
  state: MarketState,
  config: Pick<Config, "market" | "pool" | "bidPercent">,
): Plan<AtlasBid> | Skip {
  if (![ZeroAddress, state.weth].includes(auction.bidToken)) return { skip: "bid-token" };

  let best = { borrower: ZeroAddress, profit: 0n };
  for (const position of state.positions) {
    const profit = profitOf(position, price, state);
    if (profit > best.profit) best = { borrower: position.borrower, profit };
  }
  if (best.profit === 0n) return { skip: "no-position" };

  const data = SOLVER.encodeFunctionData("liquidate", [config.market, best.borrower, config.pool, ZeroAddress]);
  return planBid(auction, { data, profit: best.profit }, config.bidPercent);
}

// Your logic goes here. This market liquidates a debt above 80% of its collateral's worth, for a bonus of 10%.
function profitOf({ collateral, debt }: Position, price: bigint, state: MarketState): bigint {
  const { scale, wethReserve, debtReserve } = state;
  if (debt * 100n <= (collateral * 80n * price) / scale || debt >= debtReserve) return 0n;
  const withBonus = (debt * 110n * scale) / (price * 100n);
  const owedToPool = (1000n * debt * wethReserve) / (997n * (debtReserve - debt)) + 1n;
  return (withBonus < collateral ? withBonus : collateral) - owedToPool;
}
