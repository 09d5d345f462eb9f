// The bot's settings. Every bot needs RPC_URL, GATEWAY_URL, MODULES, SOLVERS and PRIVATE_KEYS, and takes JOURNAL.
// PRIVATE_KEYS are bonded bidding keys: keep the owner's key off this machine. It sends nothing unless SEND=true.
// Routes go over the chain's ready-made sources, or over V2_FACTORIES and V3_FACTORIES if either is set.
import { getAddress, isAddress, parseEther } from "ethers";
import type { BotEnv } from "hardhat-atlas/solver";

export function readConfig(env: BotEnv) {
  const config = {
    // What it trades along routes, besides ether and WETH. It leaves any other token alone.
    tokens: env.addresses("TOKENS", []),
    // What it trades from inventory, each with your price of one whole token in ether.
    prices: env.custom("PRICES", "a list such as 0xToken=0.0005,0xOther=30", parsePrices, []),
    // What it keeps of each trade's value after gas, in parts of 10,000, and on top of that in wei.
    spreadBps: env.integer("SPREAD_BPS", { max: 9_999, fallback: 10 }),
    minProfit: env.ether("MIN_PROFIT", parseEther("0.0001")),
  };
  if (config.tokens.length + config.prices.length === 0) throw new Error("Set TOKENS, PRICES or both.");
  return config;
}

export type Config = ReturnType<typeof readConfig>;

function parsePrices(text: string): { token: string; price: string }[] | undefined {
  const entries = text.split(",").map((entry) => entry.split("=").map((part) => part.trim()));
  const isSound = entries.every(([token, price]) => isAddress(token) && Number(price) > 0);
  return isSound ? entries.map(([token, price]) => ({ token: getAddress(token), price })) : undefined;
}
