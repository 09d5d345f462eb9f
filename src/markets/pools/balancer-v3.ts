import { ZeroAddress } from "ethers";
import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode } from "../../generated/bytecode/BalancerV3Quoter";
import type { PoolFinder } from "../types";
import type { PoolKind, PoolOf } from "./kind";
import { callOf, decode, encode, listFinder, numberOf, wrongContract, wrongSource } from "./lookups";

/** Balancer V3's vault, and the pools to use in it. */
export interface BalancerV3Options {
  vault: string;
  /** Each pool's address. */
  pools: string[];
  /** Default: `balancer-v3`. */
  name?: string;
}

const OPTIONS = z.strictObject({
  vault: address,
  pools: z.array(address).min(1).max(200),
  name: z.string().default("balancer-v3"),
});

export const balancerV3Kind: PoolKind<PoolOf<"balancer-v3">> = {
  schema: z.object({ kind: z.literal("balancer-v3"), address, vault: address }),
  data: ({ vault }) => encode(["address"], [vault]),
  quoter: creationCode,
  lender: ({ vault }) => ({ holder: vault, way: "balancer-v3" }),
};

export function balancerV3Finder(options: BalancerV3Options): PoolFinder {
  const { vault, pools, name } = readOptions(OPTIONS, options, "balancerV3");
  return listFinder({
    name,
    pools,
    shared: {
      calls: [callOf(vault, "isPoolRegistered(address)", ZeroAddress)],
      read([result]) {
        if (numberOf(result) === undefined) throw wrongContract(name, vault, "a Balancer V3 vault", result);
      },
    },
    call: (pool) => callOf(vault, "getPoolTokens(address)", pool),
    entryOf(pool, result) {
      const answer = decode(["address[]"], result) as [string[]] | undefined;
      if (answer) return { pool, tokens: [...answer[0]] };
      throw wrongSource(name, `its vault has no pool ${pool}`, "List only Balancer V3 pools of this chain.");
    },
    poolOf: ({ pool, tokens }, tokenA, tokenB) =>
      tokens.includes(tokenA) && tokens.includes(tokenB) ? { kind: "balancer-v3", address: pool, vault } : undefined,
  });
}
