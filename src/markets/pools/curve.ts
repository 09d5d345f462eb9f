import { getAddress, ZeroAddress } from "ethers";
import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode as quoter } from "../../generated/bytecode/CurveQuoter";
import { creationCode as reader } from "../../generated/bytecode/ListedPoolReader";
import type { Pool, PoolFinder } from "../types";
import type { PoolKind, PoolOf } from "./kind";
import { callOf, decode, encode, isBelow, listFinder, wrongSource } from "./lookups";

/** Curve's stable pools, old or NG. */
export interface CurveOptions {
  /** Each pool's address. */
  pools: string[];
  /** Default: `curve`. */
  name?: string;
}

/** How a pool's `coins` names the native coin. */
const NATIVE_COIN = getAddress(`0x${"e".repeat(40)}`);
const READ_GAS = 1_500_000n;

const index = z.int().min(0).max(7);
const OPTIONS = z.strictObject({ pools: z.array(address).min(1).max(200), name: z.string().default("curve") });

export const curveKind: PoolKind<PoolOf<"curve">> = {
  schema: z.object({
    kind: z.literal("curve"),
    address,
    indices: z.tuple([index, index]),
    wrapper: address.optional(),
  }),
  data: ({ indices, wrapper = ZeroAddress }) => encode(["int128", "int128", "address"], [...indices, wrapper]),
  quoter,
};

export function curveFinder(options: CurveOptions): PoolFinder {
  const { pools, name } = readOptions(OPTIONS, options, "curve");
  return listFinder({
    name,
    pools,
    call: (pool) => ({ ...callOf({ code: reader }, "curve(address)", pool), gas: READ_GAS }),
    entryOf(pool, result) {
      const [listed = [], isCrypto] = (decode(["address[8]", "bool"], result) ?? []) as [string[]?, boolean?];
      const coins = [...listed].filter((coin) => coin !== ZeroAddress);
      const remedy = "List only Curve's stable pools of this chain, by the pool's address and not its LP token's.";
      if (coins.length < 2) throw wrongSource(name, `${pool} is not a Curve pool`, remedy);
      if (isCrypto) throw wrongSource(name, `${pool} is a crypto pool, which swaps by other functions`, remedy);
      return { pool, coins };
    },
    poolOf({ pool, coins }, tokenA, tokenB, weth): Pool | undefined {
      const isNative = (token: string): boolean => token === weth && !coins.includes(weth);
      const pair = isBelow(tokenA, tokenB) ? [tokenA, tokenB] : [tokenB, tokenA];
      const [low, high] = pair.map((token) => coins.indexOf(isNative(token) ? NATIVE_COIN : token));
      if (low < 0 || high < 0) return undefined;
      return { kind: "curve", address: pool, indices: [low, high], ...(pair.some(isNative) && { wrapper: weth }) };
    },
  });
}
