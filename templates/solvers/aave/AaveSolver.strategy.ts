// What the bot bids. This makes no request and keeps no state, so a test can call it with any market.
import { Interface } from "ethers";
import {
  type AtlasAuction,
  type AtlasBid,
  chooseLiquidations,
  type LiquidationState,
  type Plan,
  planBid,
  type Skip,
} from "hardhat-atlas/solver";
import type { Config } from "./AaveSolver.config.js";

const TARGETS = "(address borrower, uint256 limit)[] targets";
const SOLVER = new Interface([
  "function runSteps(bytes[] steps)",
  `function liquidate((address pool, address collateral, address debt, ${TARGETS}, bytes route) batch)`,
  "function sellGain(address token, bytes route)",
]);

// About how much gas the contract takes, built without the optimizer. Raise these if bids run out of gas in simulation.
const COSTS = { turn: 200_000, batch: 250_000, position: 330_000, token: 90_000, swap: 90_000 };

/** Bids on the positions that together leave the most after gas. */
export function decide(
  auction: Pick<AtlasAuction, "chainId" | "bidToken" | "maxCharge">,
  state: LiquidationState,
  config: Pick<Config, "bidPercent"> & { liquidator: Pick<Config["liquidator"], "address"> },
): Plan<AtlasBid> | Skip {
  // Your logic goes here, such as leaving borrowers out of the market, or a bid that depends on the profit.
  const choice = chooseLiquidations(auction, state, COSTS);
  if ("skip" in choice) return choice;

  const steps = [
    ...choice.batches.map((batch) =>
      SOLVER.encodeFunctionData("liquidate", [{ ...batch, pool: config.liquidator.address }]),
    ),
    ...choice.sales.map(({ token, route }) => SOLVER.encodeFunctionData("sellGain", [token, route])),
  ];
  const data = SOLVER.encodeFunctionData("runSteps", [steps]);
  return planBid(auction, { data, gas: choice.gas, profit: choice.profit }, config.bidPercent);
}
