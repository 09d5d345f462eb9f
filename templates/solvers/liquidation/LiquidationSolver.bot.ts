// Bids with LiquidationSolver on price updates that sink a position. Run: node -r ts-node/register bots/LiquidationSolver.ts
// The package's liquidator reads the chain. The settings are in LiquidationSolver.config.ts, and the decisions in LiquidationSolver.strategy.ts.
import { runBot, setUpLiquidator } from "hardhat-atlas/solver";
import { readConfig } from "./LiquidationSolver.config.js";
import { decide } from "./LiquidationSolver.strategy.js";

runBot({
  name: "LiquidationSolver",
  readConfig,
  setUp: (bot, config) =>
    setUpLiquidator(bot, { ...config.liquidator, decide: (auction, state) => decide(auction, state, config) }),
});
