import type { RawLog } from "../../../chain/receipts";
import { encodeFunction } from "../../../core/contract";
import { readAddress } from "../../../core/read";
import { transact } from "../../../core/send";
import { abi } from "../../../generated/abi/CallerProbe";
import { checksummed, encodeCall } from "../../../protocol/encoding";
import type { Runtime } from "../../runtime";
import { balanceOf } from "../../tokens";
import { distinct } from "../amounts";
import { deployProbe } from "../callers/probe";
import { topicOf } from "../events";
import { give } from "../funding";
import { readTransfers } from "../transfers";

/** A pool that a solver traded with, and the token that it paid in. */
export interface TradedPool {
  address: string;
  kind: "v2" | "v3";
  tokenIn: string;
}

const KINDS = new Map<string, TradedPool["kind"]>([
  [topicOf("Sync(uint112,uint112)"), "v2"],
  [topicOf("Swap(address,address,int256,int256,uint160,uint128,int24)"), "v3"],
]);
const [MIN_SQRT_PRICE, MAX_SQRT_PRICE] = [4295128740n, 1461446703485210103287273052203988822378723970341n];

/** The Uniswap V2 and V3 pools among the logs of a solver's turn. */
export function tradedPools(logs: readonly RawLog[]): TradedPool[] {
  const kinds = new Map(
    logs.flatMap(({ address, topics }) =>
      KINDS.has(topics[0]) ? [[checksummed(address), KINDS.get(topics[0])!]] : [],
    ),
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
  const { rpc } = runtime;
  const amount = ((await balanceOf(rpc, address, tokenIn)) * percent) / 100n;
  const { owner, address: trader } = await deployProbe(runtime);
  if (!(await give(runtime, tokenIn, kind === "v2" ? address : trader, amount))) return false;

  const zeroForOne = (await readAddress(rpc, address, "token0()")) === tokenIn;
  const limit = zeroForOne ? MIN_SQRT_PRICE : MAX_SQRT_PRICE;
  const request =
    kind === "v2"
      ? { to: address, data: encodeCall("sync()") }
      : { to: trader, data: encodeFunction(abi, "swapOnV3", [address, tokenIn, zeroForOne, amount, limit]) };
  await transact(rpc, owner, request, `Moving the pool ${address}`);
  return true;
}
