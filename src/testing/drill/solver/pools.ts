import { Contract, getAddress, id, type Log } from "ethers";
import { transact } from "../../../adapters/ethers/transact";
import type { DevProvider } from "../../accounts";
import type { Runtime } from "../../runtime";
import { balanceOf } from "../../tokens";
import { distinct } from "../amounts";
import { deployProbe } from "../callers/probe";
import { give } from "../funding";
import { readTransfers } from "../transfers";

/** A pool that a solver traded with, and the token that it paid in. */
export interface TradedPool {
  address: string;
  kind: "v2" | "v3";
  tokenIn: string;
}

const KINDS = new Map<string, TradedPool["kind"]>([
  [id("Sync(uint112,uint112)"), "v2"],
  [id("Swap(address,address,int256,int256,uint160,uint128,int24)"), "v3"],
]);
const POOL_ABI = ["function sync()", "function token0() view returns (address)"];
const [MIN_SQRT_PRICE, MAX_SQRT_PRICE] = [4295128740n, 1461446703485210103287273052203988822378723970341n];

/** The Uniswap V2 and V3 pools among the logs of a solver's turn. */
export function tradedPools(logs: readonly Log[]): TradedPool[] {
  const kinds = new Map(
    logs.flatMap(({ address, topics }) => (KINDS.has(topics[0]) ? [[getAddress(address), KINDS.get(topics[0])!]] : [])),
  );
  const transfers = readTransfers(logs);
  return [...kinds].flatMap(([address, kind]) => {
    const paidIn = distinct(transfers.filter(({ to }) => to === address).map(({ token }) => token));
    return paidIn.map((tokenIn) => ({ address, kind, tokenIn }));
  });
}

/**
 * Makes the solver's trade on a pool worse, as a rival who traded first would, by `percent` of what the pool holds.
 * Returns false if the token cannot be minted.
 */
export async function movePool(
  runtime: Runtime,
  { address, kind, tokenIn }: TradedPool,
  percent: bigint,
): Promise<boolean> {
  const provider = runtime.client.provider as DevProvider;
  const amount = ((await balanceOf(provider, address, tokenIn)) * percent) / 100n;
  const { owner, contract, address: trader } = await deployProbe(runtime);
  if (!(await give(runtime, tokenIn, kind === "v2" ? address : trader, amount))) return false;

  const pool = new Contract(address, POOL_ABI, provider);
  const zeroForOne = (await pool.token0()) === tokenIn;
  const limit = zeroForOne ? MIN_SQRT_PRICE : MAX_SQRT_PRICE;
  const request =
    kind === "v2"
      ? await pool.sync.populateTransaction()
      : await contract.swapOnV3.populateTransaction(address, tokenIn, zeroForOne, amount, limit);
  await transact(owner, request, `Moving the pool ${address}`);
  return true;
}
