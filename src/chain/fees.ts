import { max, min } from "../base/bigint";
import { isRpcError, isTransient } from "./errors";
import type { Fees, Rpc } from "./ports";
import { waitForBlock } from "./reads";

const CAP_OVER_MARKET = 3n;

/** The fees to offer at present, and what a unit of gas would then cost. */
export interface FeeMarket extends Fees {
  price: bigint;
}

/** The node's suggestion for a legacy transaction. */
export async function getGasPrice(rpc: Rpc): Promise<bigint> {
  return BigInt(await rpc.request<string>("eth_gasPrice"));
}

/** Reads the fees of a chain: legacy ones if asked, or if its blocks have no base fee. */
export async function readFeeMarket(rpc: Rpc, legacy = false): Promise<FeeMarket> {
  const [block, gasPrice] = await Promise.all([legacy ? undefined : waitForBlock(rpc), getGasPrice(rpc)]);
  const base = block?.baseFee;
  if (base === undefined) return { max: gasPrice, price: gasPrice };
  const tip = await rpc.request<string>("eth_maxPriorityFeePerGas").then(BigInt, (error: unknown) => {
    if (!isRpcError(error) || isTransient(error)) throw error;
    return max(gasPrice - base, 0n);
  });
  // Twice the base fee outlasts five full blocks.
  return { max: 2n * base + tip, tip, price: base + tip };
}

/** The lowest fee that replaces `fee`. Nodes ask for 10% more, and some for 12.5%. */
export function replacementFee(fee: bigint): bigint {
  return fee + fee / 8n + 1n;
}

/** The most to offer for a unit of gas: three times the market's first offer, or the lowest of `caps`. */
export function feeCap(market: Fees, ...caps: (bigint | undefined)[]): bigint {
  return min(market.max * CAP_OVER_MARKET, ...caps.filter((cap) => cap !== undefined));
}

/** Fees that meet the market as far as `cap` allows, and that replace `last`. Undefined if the cap is too low for that. */
export function nextFees(market: Fees, cap: bigint, last?: Fees): Fees | undefined {
  const floor = last ? replacementFee(last.max) : 0n;
  if (floor > cap) return undefined;
  const offer = min(max(market.max, floor), cap);
  if (market.tip === undefined) return { max: offer };
  return { max: offer, tip: min(max(market.tip, last ? replacementFee(last.tip ?? last.max) : 0n), offer) };
}
