// Bids with MorphoSolver on price updates that sink positions on Morpho Blue. Run: node -r ts-node/register bots/MorphoSolver.ts
// The package's liquidator reads the chain. The settings are in MorphoSolver.config.ts, and the decisions in MorphoSolver.strategy.ts.
import { runBot, setUpLiquidator } from "hardhat-atlas/solver";
import { readConfig } from "./MorphoSolver.config.js";
import { decide } from "./MorphoSolver.strategy.js";

runBot({
  name: "MorphoSolver",
  readConfig,
  setUp: (bot, config) =>
    setUpLiquidator(bot, { ...config.liquidator, decide: (auction, state) => decide(auction, state, config) }),
});
