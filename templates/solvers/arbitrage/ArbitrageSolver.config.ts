// The bot's settings. Every bot needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS, and takes JOURNAL.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { parseEther } from "ethers";
import type { BotEnv } from "hardhat-atlas/solver";

export function readConfig(env: BotEnv) {
  if (!env.has("TOKENS") && !env.has("POOL")) throw new Error("Set TOKENS, or POOL and OTHER_POOL.");
  return {
    // It trades these tokens against WETH, in every pool of the chain's ready-made sources, or else of V2_FACTORIES and
    // V3_FACTORIES if either is set.
    tokens: env.addresses("TOKENS", []),
    // Or name two pools of one token and WETH: each like Uniswap V2's or V3's, PancakeSwap V3's or Aerodrome's.
    pools: env.has("POOL") ? [env.address("POOL"), env.address("OTHER_POOL")] : [],
    // The most that it borrows from Atlas for one trade.
    maxLoan: env.ether("MAX_LOAN", parseEther("100")),
    // The share of the profit after gas that it pays, and the least that it keeps.
    bidPercent: env.integer("BID_PERCENT", { max: 99, fallback: 50 }),
    minProfit: env.ether("MIN_PROFIT", parseEther("0.0001")),
    // What it signs when the swap is hidden. It pays its share on top, if that is more.
    minBid: env.ether("MIN_BID", 1n),
  };
}

export type Config = ReturnType<typeof readConfig>;
