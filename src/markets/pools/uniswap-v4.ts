import { concat, getAddress, keccak256, toBeHex, ZeroAddress, ZeroHash } from "ethers";
import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode } from "../../generated/bytecode/UniswapV4Quoter";
import type { PoolFinder, ProbeCall, V4PoolKey } from "../types";
import type { PoolKind, PoolOf } from "./kind";
import { callOf, encode, isBelow, numberOf, wrongContract, wrongSource } from "./lookups";
import { tickSpacing } from "./uniswap-v3";

/** A Uniswap V4 pool manager, and which keys to try in it. */
export interface UniswapV4Options {
  poolManager: string;
  /** The keys to try for every pair. Default: fees of 100, 500, 3,000 and 10,000, with spacings of 1, 10, 60 and 200. */
  tiers?: { fee: number; tickSpacing: number }[];
  /** The hooks that you trust. Each is tried with every tier, and with a dynamic fee at every tier's spacing. */
  hooks?: string[];
  /** Further pools, by their whole keys. A key's hook has to be in `hooks`. */
  pools?: (Omit<V4PoolKey, "hooks"> & { hooks?: string })[];
  /** Default: `uniswap-v4`. */
  name?: string;
}

/** The fee of a pool whose hook sets it. */
const DYNAMIC_FEE = 0x800000;
/** Where the manager keeps its pools. A pool's first word has its price, which is zero until it exists. */
const POOLS_SLOT = toBeHex(6, 32);
const USUAL_TIERS = [
  { fee: 100, tickSpacing: 1 },
  { fee: 500, tickSpacing: 10 },
  { fee: 3_000, tickSpacing: 60 },
  { fee: 10_000, tickSpacing: 200 },
];

const fee = z
  .int()
  .min(0)
  .refine((value) => value <= 1_000_000 || value === DYNAMIC_FEE, "Expected millionths, or 0x800000 for a dynamic fee");
const key = z
  .strictObject({ currency0: address, currency1: address, fee, tickSpacing, hooks: address.default(ZeroAddress) })
  .refine(({ currency0, currency1 }) => currency0.toLowerCase() < currency1.toLowerCase(), {
    message: "Expected currency0 to be the lower address",
    when: ({ issues }) => issues.length === 0,
  });
const OPTIONS = z.strictObject({
  poolManager: address,
  tiers: z.array(z.strictObject({ fee, tickSpacing })).max(20).default(USUAL_TIERS),
  hooks: z.array(address).max(20).default([]),
  pools: z.array(key).max(200).default([]),
  name: z.string().default("uniswap-v4"),
});

export const uniswapV4Kind: PoolKind<PoolOf<"uniswap-v4">> = {
  schema: z.object({ kind: z.literal("uniswap-v4"), address, key }),
  data: (pool) => encodeKey(pool.key),
  quoter: creationCode,
  idAtAddress: (pool) => keccak256(encodeKey(pool.key)),
  lender: (pool) => ({ holder: pool.address, way: "v4" }),
};

export function uniswapV4Finder(options: UniswapV4Options): PoolFinder {
  const { poolManager, tiers, hooks, pools, name } = readOptions(OPTIONS, options, "uniswapV4");
  const unlisted = pools.find((pool) => pool.hooks !== ZeroAddress && !hooks.includes(pool.hooks));
  if (unlisted) {
    const remedy = "A hook can make a swap differ from its quote. Add it to hooks if you trust it.";
    throw wrongSource(name, `a pool's hook ${unlisted.hooks} is not in hooks`, remedy);
  }
  const hookedTiers = [...tiers, ...tiers.map((tier) => ({ ...tier, fee: DYNAMIC_FEE }))];
  const guesses = [
    ...tiers.map((tier) => ({ ...tier, hooks: ZeroAddress })),
    ...hooks.flatMap((hook) => hookedTiers.map((tier) => ({ ...tier, hooks: hook }))),
  ];
  const load = (slot: string): ProbeCall => ({ ...callOf(poolManager, "extsload(bytes32)", slot), gas: 50_000n });
  const loadPrice = (pool: V4PoolKey): ProbeCall => load(keccak256(concat([keccak256(encodeKey(pool)), POOLS_SLOT])));

  function keysOf(tokenA: string, tokenB: string): V4PoolKey[] {
    const [currency0, currency1] = isBelow(tokenA, tokenB) ? [tokenA, tokenB] : [tokenB, tokenA];
    const listed = pools.filter((pool) => pool.currency0 === currency0 && pool.currency1 === currency1);
    const keys = [...guesses.map((guess) => ({ currency0, currency1, ...guess })), ...listed];
    return [...new Map(keys.map((each) => [`${each.fee} ${each.tickSpacing} ${each.hooks}`, each])).values()];
  }

  return {
    name,
    check: () => ({
      calls: [load(ZeroHash), ...pools.map(loadPrice)],
      read([first, ...prices]) {
        if (numberOf(first) === undefined) throw wrongContract(name, poolManager, "a Uniswap V4 pool manager", first);
        const missing = prices.findIndex((price) => !numberOf(price));
        if (missing < 0) return;
        const remedy = "Copy the key from the pool's Initialize event. The native coin is the zero address.";
        throw wrongSource(name, `its manager has no pool with the key pools[${missing}]`, remedy);
      },
    }),
    find(tokenA, tokenB, weth) {
      const [a, b, wrapper] = [tokenA, tokenB, weth].map((token) => getAddress(token));
      const native = a === wrapper || b === wrapper ? keysOf(ZeroAddress, a === wrapper ? b : a) : [];
      const keys = [...keysOf(a, b), ...native];
      return {
        calls: keys.map(loadPrice),
        read: (prices) =>
          keys
            .filter((_, index) => numberOf(prices[index]))
            .map((found) => ({ kind: "uniswap-v4", address: poolManager, key: found })),
      };
    },
  };
}

function encodeKey(pool: V4PoolKey): string {
  const values = [pool.currency0, pool.currency1, pool.fee, pool.tickSpacing, pool.hooks];
  return encode(["address", "address", "uint24", "int24", "address"], values);
}
