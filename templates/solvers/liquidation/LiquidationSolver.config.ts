// The bot's settings. Every bot needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS, and takes JOURNAL.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
import { parseEther } from "ethers";
import type { BotEnv } from "hardhat-atlas/solver";

export function readConfig(env: BotEnv) {
  return {
    // The market, which lends against WETH, and a V2 pair of its two tokens.
    market: env.address("MARKET"),
    pool: env.address("POOL"),
    // The aggregator that auctions name, if it is not the market's feed.
    aggregator: env.has("AGGREGATOR") ? env.address("AGGREGATOR") : undefined,
    // Where the search for borrowers starts: the block in which the market was deployed.
    firstBlock: env.integer("FIRST_BLOCK", { fallback: 0 }),
    // The share of the profit after gas that it bids, and the least that it keeps.
    bidPercent: env.integer("BID_PERCENT", { max: 99, fallback: 50 }),
    minProfit: env.ether("MIN_PROFIT", parseEther("0.0001")),
  };
}

export type Config = ReturnType<typeof readConfig>;
