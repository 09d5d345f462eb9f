// The kinds of pool. A new one needs a file here, a mixin in contracts/kit/swaps and a quoter in PoolQuoters.sol.
import { dataSlice } from "ethers";
import { z } from "zod";
import { creationCode as transferProbe } from "../../generated/bytecode/TransferProbe";
import { selectorOf } from "../../protocol/encoding";
import type { Lookup, Pool } from "../types";
import { adapterKind } from "./adapter";
import { aerodromeKind } from "./aerodrome";
import { balancerV2Kind } from "./balancer-v2";
import { balancerV3Kind } from "./balancer-v3";
import { curveKind } from "./curve";
import { LENDERS, type PoolKind, type PoolOf } from "./kind";
import { callOf, decode } from "./lookups";
import { pancakeV3Kind } from "./pancake-v3";
import { uniswapV2Kind } from "./uniswap-v2";
import { uniswapV3Kind } from "./uniswap-v3";
import { uniswapV4Kind } from "./uniswap-v4";

/** In the order of Solidity's `PoolKind`. Routes hold these numbers, so a new kind goes last. */
const BY_NAME: { [Kind in Pool["kind"]]: PoolKind<PoolOf<Kind>> } = {
  "uniswap-v2": uniswapV2Kind,
  "uniswap-v3": uniswapV3Kind,
  adapter: adapterKind,
  "pancake-v3": pancakeV3Kind,
  "uniswap-v4": uniswapV4Kind,
  aerodrome: aerodromeKind,
  "balancer-v2": balancerV2Kind,
  "balancer-v3": balancerV3Kind,
  curve: curveKind,
};
const TRANSFER_GAS = 1_500_000n;

/** The kinds' names, by their numbers in a route. */
export const KINDS = Object.keys(BY_NAME) as Pool["kind"][];

const [firstSchema, ...otherSchemas] = Object.values<PoolKind>(BY_NAME).map(({ schema }) => schema);

/** A pool of any kind. */
export const poolSchema: z.ZodType<Pool> = z.discriminatedUnion("kind", [firstSchema, ...otherSchemas]);

export function kindOf(pool: Pool): PoolKind {
  return BY_NAME[pool.kind];
}

/** The creation code of a pool's quoter, and the data to give it. An adapter has none. */
export function quoterOf(pool: Pool): { code: string; data: string } | undefined {
  const kind = kindOf(pool);
  return kind.quoter === undefined ? undefined : { code: kind.quoter, data: kind.data(pool) };
}

/** The same for pools that share their liquidity, as the pairs of a pool of three coins do. */
export function poolId(pool: Pool): string {
  return pool.address.toLowerCase() + (kindOf(pool).idAtAddress?.(pool) ?? "");
}

/**
 * Borrows a token from a pool and sends it back. It reads a reason if either transfer delivers less than was sent.
 * It has no calls for a pool that cannot lend.
 */
export function transferCheck(token: string, pool: Pool): Lookup<string | undefined> {
  const lender = kindOf(pool).lender?.(pool);
  if (!lender) return { calls: [], read: () => undefined };
  const args = [LENDERS.indexOf(lender.way), lender.holder, token];
  return {
    calls: [{ ...callOf({ code: transferProbe }, "probe(uint8,address,address)", ...args), gas: TRANSFER_GAS }],
    read([{ data }]) {
      if (!data.startsWith(selectorOf("Transfers(uint256,uint256,uint256)"))) return undefined;
      const amounts = decode(["uint256[3]"], { ok: true, data: dataSlice(data, 4) })?.[0] as bigint[] | undefined;
      const [sent, arrived, returned] = amounts ?? [];
      if (arrived < sent) return `a transfer of ${sent} from ${lender.holder} delivered ${arrived}`;
      return returned < arrived ? `a transfer of ${arrived} to ${lender.holder} delivered ${returned}` : undefined;
    },
  };
}
