// What the bot bids. This makes no request and keeps no state, so a test can call it with any market.
import { Interface, ZeroAddress } from "ethers";
import {
  type AtlasAuction,
  type AtlasBid,
  chooseLiquidations,
  type LiquidationState,
  type Plan,
  planBid,
  type Skip,
} from "hardhat-atlas/solver";
import type { Config } from "./LiquidationSolver.config.js";

const SOLVER = new Interface(["function liquidate(address market, address borrower, address pool, address exitPool)"]);

// About how much gas the contract takes. It liquidates one position a bid.
const COSTS = { turn: 200_000, batch: 150_000, position: 150_000, maxPositions: 1 };

/** Bids on the position that leaves the most after gas. */
export function decide(
  auction: Pick<AtlasAuction, "chainId" | "bidToken" | "maxCharge">,
  state: LiquidationState,
  config: Pick<Config, "bidPercent"> & { liquidator: Pick<Config["liquidator"], "address" | "pool"> },
): Plan<AtlasBid> | Skip {
  // Your logic goes here, such as leaving borrowers out of the market, or a bid that depends on the profit.
  const choice = chooseLiquidations(auction, state, COSTS);
  if ("skip" in choice) return choice;

  const { address, pool } = config.liquidator;
  const [{ borrower }] = choice.batches[0].targets;
  const data = SOLVER.encodeFunctionData("liquidate", [address, borrower, pool, ZeroAddress]);
  return planBid(auction, { data, gas: choice.gas, profit: choice.profit }, config.bidPercent);
}
