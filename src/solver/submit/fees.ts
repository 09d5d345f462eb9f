import type { Provider } from "ethers";
import { rpc } from "../rpc";

/** The most that a transaction pays for a unit of gas, and its priority fee. A legacy transaction has no `tip`. */
export interface Fees {
  max: bigint;
  tip?: bigint;
}

/** The fees to offer at present, and what a unit of gas would then cost. */
export interface Market extends Fees {
  price: bigint;
}

export const least = (...values: bigint[]): bigint => values.reduce((a, b) => (b < a ? b : a));
export const most = (...values: bigint[]): bigint => values.reduce((a, b) => (b > a ? b : a));

/** The least that replaces a fee. Nodes ask for 10% more, and some for 12.5%. */
export const raised = (fee: bigint): bigint => fee + fee / 8n + 1n;

/** Reads the fees of a chain: legacy ones if asked, or if its blocks have no base fee. */
export async function readMarket(provider: Provider, legacy: boolean): Promise<Market> {
  const [block, gasPrice] = await Promise.all([
    rpc<{ baseFeePerGas?: string | null }>(provider, "eth_getBlockByNumber", ["latest", false]),
    rpc<string>(provider, "eth_gasPrice").then(BigInt),
  ]);
  if (legacy || block.baseFeePerGas == null) return { max: gasPrice, price: gasPrice };
  const base = BigInt(block.baseFeePerGas);
  const tip = await rpc<string>(provider, "eth_maxPriorityFeePerGas").then(BigInt, () => most(gasPrice - base, 0n));
  // Twice the base fee outlasts five full blocks.
  return { max: 2n * base + tip, tip, price: base + tip };
}

/** Fees that meet the market as far as `cap` allows, and that replace `last`. Nothing if the cap allows no replacement. */
export function nextFees(market: Fees, cap: bigint, last?: Fees): Fees | undefined {
  const floor = last ? raised(last.max) : 0n;
  if (floor > cap) return undefined;
  const max = least(most(market.max, floor), cap);
  if (market.tip === undefined) return { max };
  return { max, tip: least(most(market.tip, last ? raised(last.tip ?? last.max) : 0n), max) };
}
