import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode } from "../../generated/bytecode/UniswapV2Quoter";
import type { PoolFinder } from "../types";
import { checkFactory, FACTORIES } from "./factories";
import type { PoolKind, PoolOf } from "./kind";
import { addressOf, callOf, encode } from "./lookups";

/** A Uniswap V2 factory, or that of a fork. */
export interface UniswapV2Options {
  factory: string;
  /** The pairs' swap fee. Default: 30. */
  feeBps?: number;
  /** Default: `uniswap-v2`. */
  name?: string;
}

const fee = z.int().min(0).max(9_999);
const OPTIONS = z.strictObject({ factory: address, feeBps: fee.default(30), name: z.string().default("uniswap-v2") });

export const uniswapV2Kind: PoolKind<PoolOf<"uniswap-v2">> = {
  schema: z.object({ kind: z.literal("uniswap-v2"), address, feeBps: fee }),
  data: ({ feeBps }) => encode(["uint16"], [feeBps]),
  quoter: creationCode,
  lender: (pool) => ({ holder: pool.address, way: "v2" }),
};

export function uniswapV2Finder(options: UniswapV2Options): PoolFinder {
  const { factory, feeBps, name } = readOptions(OPTIONS, options, "uniswapV2");
  return {
    name,
    check: () => checkFactory(name, factory, "v2"),
    find: (tokenA, tokenB) => ({
      calls: [callOf(factory, FACTORIES.v2.getPool, tokenA, tokenB)],
      read([result]) {
        const pair = addressOf(result);
        return pair ? [{ kind: "uniswap-v2", address: pair, feeBps }] : [];
      },
    }),
  };
}
