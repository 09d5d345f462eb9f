import type { Rpc } from "../../chain/ports";
import { readAddress, readWords } from "../../core/read";
import type { Pool } from "../../markets";
import { encodeCall } from "../../protocol/encoding";

/** A pool, with its two tokens. */
export interface PoolWithTokens {
  pool: Pool;
  tokens: [string, string];
}

/** A V2 pair does not tell its fee. Uniswap's is no lower than that of its large forks, and a pair takes an overpayment. */
const V2_FEE_BPS = 30;

/** Tells a pool's kind by the getters that it answers. Undefined if the address is no pool that has a contract of its own. */
export async function readPool(rpc: Rpc, address: string): Promise<PoolWithTokens | undefined> {
  const getters = ["slot0()", "fee()", "lmPool()", "getReserves()", "stable()"];
  const [token0, token1, [price, fee, lmPool, reserve, stable]] = await Promise.all([
    readAddress(rpc, address, "token0()"),
    readAddress(rpc, address, "token1()"),
    Promise.all(getters.map(async (getter) => (await readWords(rpc, address, encodeCall(getter))).at(0))),
  ]);
  if (token0 === undefined || token1 === undefined) return undefined;
  const tokens: [string, string] = [token0, token1];
  if (price !== undefined && fee !== undefined) {
    return { tokens, pool: { kind: lmPool === undefined ? "uniswap-v3" : "pancake-v3", address, fee: Number(fee) } };
  }
  if (reserve === undefined) return undefined;
  if (stable !== undefined) return { tokens, pool: { kind: "aerodrome", address, stable: stable !== 0n } };
  return { tokens, pool: { kind: "uniswap-v2", address, feeBps: V2_FEE_BPS } };
}
