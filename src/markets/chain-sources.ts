import { z } from "zod";
import { AtlasError, isAtlasError } from "../base/errors";
import { readOptions } from "../base/options";
import { printable } from "../base/text";
import { quoteSource } from "./pool-source";
import { aerodromeFinder } from "./pools/aerodrome";
import { balancerV2Finder } from "./pools/balancer-v2";
import { balancerV3Finder } from "./pools/balancer-v3";
import { curveFinder } from "./pools/curve";
import { pancakeV3Finder } from "./pools/pancake-v3";
import { uniswapV2Finder } from "./pools/uniswap-v2";
import { uniswapV3Finder } from "./pools/uniswap-v3";
import { uniswapV4Finder, type UniswapV4Options } from "./pools/uniswap-v4";
import type { PoolFinder, QuoteSource } from "./types";

/** The pools that cannot be found by their pair. */
export interface ChainSourcesOptions {
  balancerV2Pools?: string[];
  balancerV3Pools?: string[];
  curvePools?: string[];
  /** Hooks and further keys for Uniswap V4. */
  uniswapV4?: Pick<UniswapV4Options, "tiers" | "hooks" | "pools">;
}

interface ChainMarkets {
  name: string;
  uniswapV2: string;
  uniswapV3: string;
  uniswapV4: string;
  aerodrome?: string;
  balancerV3?: string;
}

// From @uniswap/sdk-core 7.22.0, @pancakeswap/v3-sdk 3.10.2, @balancer/sdk 6.1.1 and Aerodrome's repository.
const PANCAKE_V3 = "0x0BFbCF9fa4f9C56B0F40a671Ad40E0805A091865";
const BALANCER_V2 = "0xBA12222222228d8Ba445958a75a0704d566BF2C8";
const BALANCER_V3 = "0xbA1333333333a1BA1108E8412f11850A5C319bA9";
const CHAINS = new Map<number, ChainMarkets>([
  [
    1,
    {
      name: "Ethereum",
      uniswapV2: "0x5C69bEe701ef814a2B6a3EDD4B1652CB9cc5aA6f",
      uniswapV3: "0x1F98431c8aD98523631AE4a59f267346ea31F984",
      uniswapV4: "0x000000000004444c5dc75cB358380D2e3dE08A90",
      balancerV3: BALANCER_V3,
    },
  ],
  [
    56,
    {
      name: "BNB Chain",
      uniswapV2: "0x8909Dc15e40173Ff4699343b6eB8132c65e18eC6",
      uniswapV3: "0xdB1d10011AD0Ff90774D0C6Bb92e5C5c8b4461F7",
      uniswapV4: "0x28e2ea090877bf75740558f6bfb36a5ffee9e9df",
    },
  ],
  [
    8453,
    {
      name: "Base",
      uniswapV2: "0x8909dc15e40173ff4699343b6eb8132c65e18ec6",
      uniswapV3: "0x33128a8fC17869897dcE68Ed026d694621f6FDfD",
      uniswapV4: "0x498581ff718922c3f8e6a244956af099b2652b2b",
      aerodrome: "0x420DD381b31aEf6683db6B902084cB0FFECe40Da",
      balancerV3: BALANCER_V3,
    },
  ],
  [
    42161,
    {
      name: "Arbitrum",
      uniswapV2: "0xf1D7CC64Fb4452F05c498126312eBE29f30Fbcf9",
      uniswapV3: "0x1F98431c8aD98523631AE4a59f267346ea31F984",
      uniswapV4: "0x360e68faccca8ca495c1b759fd9eee466db9fb32",
      balancerV3: BALANCER_V3,
    },
  ],
]);

// Each source checks its own part further.
const pools = z.array(z.string()).default([]);
const OPTIONS = z.strictObject({
  balancerV2Pools: pools,
  balancerV3Pools: pools,
  curvePools: pools,
  uniswapV4: z.strictObject({ tiers: z.unknown(), hooks: z.unknown(), pools: z.unknown() }).partial().optional(),
});

/**
 * The sources of Ethereum (1), BNB Chain (56), Base (8453) or Arbitrum (42161). A router checks each against the chain
 * when it first uses it.
 * @example createRouter({ provider, weth, sources: chainSources(8453) })
 */
export function chainSources(chainId: number | bigint, options: ChainSourcesOptions = {}): QuoteSource[] {
  const chain = CHAINS.get(Number(chainId));
  if (!chain) {
    const known = [...CHAINS].map(([id, { name }]) => `${name} (${id})`).join(", ");
    throw new AtlasError(
      "INVALID_CONFIG",
      `There are no ready-made sources for chain ${printable(String(chainId), 40)}, only for ${known}.`,
      "List the chain's sources yourself, such as uniswapV3({ factory }). docs/pools.md has each.",
    );
  }
  const { balancerV2Pools, balancerV3Pools, curvePools } = readOptions(OPTIONS, options, "chainSources");
  const finders = [
    uniswapV2Finder({ factory: chain.uniswapV2 }),
    uniswapV3Finder({ factory: chain.uniswapV3 }),
    uniswapV4Finder({ ...options.uniswapV4, poolManager: chain.uniswapV4 }),
    pancakeV3Finder({ factory: PANCAKE_V3 }),
  ];
  if (chain.aerodrome) finders.push(aerodromeFinder({ factory: chain.aerodrome }));
  if (balancerV2Pools.length > 0) finders.push(balancerV2Finder({ vault: BALANCER_V2, pools: balancerV2Pools }));
  if (balancerV3Pools.length > 0) {
    if (!chain.balancerV3) {
      const remedy = "Leave balancerV3Pools out, or add balancerV3({ vault, pools }) yourself.";
      throw new AtlasError("INVALID_CONFIG", `No Balancer V3 vault is known on ${chain.name}.`, remedy);
    }
    finders.push(balancerV3Finder({ vault: chain.balancerV3, pools: balancerV3Pools }));
  }
  if (curvePools.length > 0) finders.push(curveFinder({ pools: curvePools }));
  return finders.map((finder) => quoteSource(namingChain(finder, `${chain.name} (${chainId})`)));
}

/** The check is of the contracts and not of the chain's id, since a fork may have an id of its own. */
function namingChain(finder: PoolFinder, chain: string): PoolFinder {
  return {
    ...finder,
    check() {
      const lookup = finder.check();
      return {
        calls: lookup.calls,
        read(results) {
          try {
            lookup.read(results);
          } catch (error) {
            if (!isAtlasError(error)) throw error;
            const remedy = `This source is for ${chain}: check that the provider is on it, or on a fork of it.`;
            throw new AtlasError(error.code, error.summary, `${remedy} ${error.remedy}`);
          }
        },
      };
    },
  };
}
