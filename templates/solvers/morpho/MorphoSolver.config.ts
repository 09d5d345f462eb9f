// The bot's settings. Every bot needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS, and takes JOURNAL.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { parseEther } from "ethers";
import type { BotEnv } from "hardhat-atlas/solver";

function parseIds(text: string): string[] | undefined {
  const ids = text.split(/[\s,]+/).filter(Boolean);
  return ids.length > 0 && ids.every((id) => /^0x[\da-f]{64}$/i.test(id)) ? ids : undefined;
}

export function readConfig(env: BotEnv) {
  return {
    liquidator: {
      protocol: "morpho" as const,
      // Morpho itself, and the markets to follow. Anyone can create one, so list only those that you trust.
      address: env.address("MARKET"),
      ids: env.custom("MARKET_IDS", "ids of 32 bytes, with commas between them", parseIds),
      // It finds the market's feeds by itself. It refuses to start unless each one listed here is among them.
      feeds: env.addresses("FEEDS", []),
      // It trades these tokens, or else all of the market's. The pools are those of the chain's ready-made sources, or of
      // V2_FACTORIES and V3_FACTORIES if either is set. A route may pass through WETH and the connectors.
      tokens: env.addresses("TOKENS", []),
      connectors: env.addresses("CONNECTORS", []),
      // The most gas of one bid, if the module allows as much.
      maxGas: env.integer("MAX_GAS", { min: 500_000, fallback: 6_000_000 }),
      // Where the search for borrowers starts, if not where the market was deployed, and the folder that stores them.
      fromBlock: env.has("FIRST_BLOCK") ? env.integer("FIRST_BLOCK") : undefined,
      directory: env.custom("INDEX", "a folder", (path) => path, "bots/MorphoSolver.index"),
      syncMs: env.integer("SYNC_MS", { min: 1, max: 3_600_000, fallback: 1_000 }),
    },
    // The share of the profit after gas that it bids, and the least that it keeps.
    bidPercent: env.integer("BID_PERCENT", { max: 99, fallback: 50 }),
    minProfit: env.ether("MIN_PROFIT", parseEther("0.0001")),
  };
}

export type Config = ReturnType<typeof readConfig>;
