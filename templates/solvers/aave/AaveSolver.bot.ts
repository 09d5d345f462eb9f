// Bids with AaveSolver on price updates that sink positions on Aave. Run: node -r ts-node/register bots/AaveSolver.ts
// The package's liquidator reads the chain. The settings are in AaveSolver.config.ts, and the decisions in AaveSolver.strategy.ts.
import { runBot, setUpLiquidator } from "hardhat-atlas/solver";
import { readConfig } from "./AaveSolver.config.js";
import { decide } from "./AaveSolver.strategy.js";

runBot({
  name: "AaveSolver",
  readConfig,
  setUp: (bot, config) =>
    setUpLiquidator(bot, { ...config.liquidator, decide: (auction, state) => decide(auction, state, config) }),
});
