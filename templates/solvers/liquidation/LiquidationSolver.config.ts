// The bot's settings. Every bot needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS, and takes JOURNAL.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { parseEther } from "ethers";
import type { BotEnv } from "hardhat-atlas/solver";

export function readConfig(env: BotEnv) {
  return {
    liquidator: {
      protocol: "test" as const,
      // The market, which lends against WETH, and a V2 pair of its two tokens.
      address: env.address("MARKET"),
      pool: env.address("POOL"),
      // It finds the market's feed by itself. If this is set, it refuses to start unless that feed reads this aggregator.
      feeds: env.addresses("AGGREGATOR", []),
      // Where the search for borrowers starts, if not where the market was deployed, and the folder that stores them.
      fromBlock: env.has("FIRST_BLOCK") ? env.integer("FIRST_BLOCK") : undefined,
      directory: env.custom("INDEX", "a folder", (path) => path, "bots/LiquidationSolver.index"),
      syncMs: env.integer("SYNC_MS", { min: 1, max: 3_600_000, fallback: 1_000 }),
    },
    // The share of the profit after gas that it bids, and the least that it keeps.
    bidPercent: env.integer("BID_PERCENT", { max: 99, fallback: 50 }),
    minProfit: env.ether("MIN_PROFIT", parseEther("0.0001")),
  };
}

export type Config = ReturnType<typeof readConfig>;
