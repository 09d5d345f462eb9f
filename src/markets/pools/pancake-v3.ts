import { z } from "zod";
import { address, readOptions } from "../../base/options";
import type { PoolFinder } from "../types";
import type { PoolKind, PoolOf } from "./kind";
import { v3Common, v3Fee, v3Fees, v3Finder } from "./uniswap-v3";

/** A PancakeSwap V3 factory. */
export interface PancakeV3Options {
  factory: string;
  /** The fee tiers to try, in millionths. Default: 100, 500, 2,500 and 10,000. */
  fees?: number[];
  /** Default: `pancake-v3`. */
  name?: string;
}

const OPTIONS = z.strictObject({
  factory: address,
  fees: v3Fees.default([100, 500, 2_500, 10_000]),
  name: z.string().default("pancake-v3"),
});

export const pancakeV3Kind: PoolKind<PoolOf<"pancake-v3">> = {
  ...v3Common,
  schema: z.object({ kind: z.literal("pancake-v3"), address, fee: v3Fee }),
};

export function pancakeV3Finder(options: PancakeV3Options): PoolFinder {
  const { factory, fees, name } = readOptions(OPTIONS, options, "pancakeV3");
  return v3Finder({ kind: "pancake-v3", name, factory, tiers: fees, keyedBy: "v3" });
}
