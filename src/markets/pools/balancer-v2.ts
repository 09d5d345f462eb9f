import { getAddress } from "ethers";
import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode as quoter } from "../../generated/bytecode/BalancerV2Quoter";
import { creationCode as reader } from "../../generated/bytecode/ListedPoolReader";
import type { PoolFinder } from "../types";
import type { PoolKind, PoolOf } from "./kind";
import { callOf, decode, encode, listFinder, numberOf, wrongContract, wrongSource } from "./lookups";

/** Balancer V2's vault, and the pools to use in it. */
export interface BalancerV2Options {
  vault: string;
  /** Each pool's address, or its id. */
  pools: string[];
  /** Default: `balancer-v2`. */
  name?: string;
}

const id = z.string().regex(/^0x[0-9a-f]{64}$/i);
// A pool's id starts with its address.
const listedPool = z.union([address, id.transform((value) => getAddress(value.slice(0, 42).toLowerCase()))], {
  error: "Expected a pool's address or id",
});
const OPTIONS = z.strictObject({
  vault: address,
  pools: z.array(listedPool).min(1).max(200),
  name: z.string().default("balancer-v2"),
});

export const balancerV2Kind: PoolKind<PoolOf<"balancer-v2">> = {
  schema: z.object({ kind: z.literal("balancer-v2"), address, vault: address, id }),
  data: (pool) => encode(["address", "bytes32"], [pool.vault, pool.id]),
  quoter,
  lender: ({ vault }) => ({ holder: vault, way: "balancer-v2" }),
};

export function balancerV2Finder(options: BalancerV2Options): PoolFinder {
  const { vault, pools, name } = readOptions(OPTIONS, options, "balancerV2");
  return listFinder({
    name,
    pools,
    shared: {
      calls: [callOf(vault, "getProtocolFeesCollector()")],
      read([result]) {
        if (numberOf(result) === undefined) throw wrongContract(name, vault, "a Balancer V2 vault", result);
      },
    },
    call: (pool) => callOf({ code: reader }, "balancerV2(address,address)", vault, pool),
    entryOf(pool, result) {
      const answer = decode(["bytes32", "address[]"], result) as [string, string[]] | undefined;
      if (answer) return { pool, id: answer[0], tokens: [...answer[1]] };
      throw wrongSource(name, `its vault has no pool ${pool}`, "List only Balancer V2 pools of this chain.");
    },
    poolOf(entry, tokenA, tokenB) {
      if (!entry.tokens.includes(tokenA) || !entry.tokens.includes(tokenB)) return undefined;
      return { kind: "balancer-v2", address: entry.pool, vault, id: entry.id };
    },
  });
}
