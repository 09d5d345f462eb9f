import { dataLength, dataSlice, getAddress } from "ethers";
import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode as quoter } from "../../generated/bytecode/UniswapV3Quoter";
import { creationCode as reader } from "../../generated/bytecode/V3PoolReader";
import { selectorOf } from "../../protocol/encoding";
import type { Lookup, Pool, PoolFinder } from "../types";
import { checkFactory, FACTORIES } from "./factories";
import type { PoolKind, PoolOf } from "./kind";
import { callOf, decode, encode, numberOf, wrongSource } from "./lookups";

/** A Uniswap V3 factory, or that of a fork whose pools call `uniswapV3SwapCallback`. */
export interface UniswapV3Options {
  factory: string;
  /** The fee tiers to try, in millionths. Default: 100, 500, 3,000 and 10,000. */
  fees?: number[];
  /** In place of `fees`, for a factory that has a pool for each tick spacing, as Slipstream's has. */
  tickSpacings?: number[];
  /** Default: `uniswap-v3`. */
  name?: string;
}

/** A factory like Uniswap V3's, and which of its pools to look for. */
export interface V3Market {
  kind: keyof typeof CALLBACKS;
  name: string;
  factory: string;
  tiers: number[];
  keyedBy: "v3" | "slipstream";
}

const CALLBACKS = {
  "uniswap-v3": { name: "uniswapV3SwapCallback", source: "uniswapV3({ factory })" },
  "pancake-v3": { name: "pancakeV3SwapCallback", source: "pancakeV3({ factory })" },
};
const NO_CALLBACK = "0x00000000";
const POOL_BYTES = 23;
const TIER_GAS = 130_000;
const CALLBACK_GAS = 300_000;

export const v3Fee = z.int().min(0).max(999_999);
export const v3Fees = z.array(v3Fee).min(1).max(20);
export const tickSpacing = z.int().min(1).max(32_767);
const OPTIONS = z
  .strictObject({
    factory: address,
    fees: v3Fees.optional(),
    tickSpacings: z.array(tickSpacing).min(1).max(20).optional(),
    name: z.string().default("uniswap-v3"),
  })
  .refine(({ fees, tickSpacings }) => !fees || !tickSpacings, "Give fees or tickSpacings, not both");

/** What PancakeSwap's kind has in common with Uniswap's. */
export const v3Common: Omit<PoolKind, "schema"> = {
  data: () => "0x",
  quoter,
  lender: (pool) => ({ holder: pool.address, way: "v3" }),
};

export const uniswapV3Kind: PoolKind<PoolOf<"uniswap-v3">> = {
  ...v3Common,
  schema: z.object({ kind: z.literal("uniswap-v3"), address, fee: z.int().min(0) }),
};

export function uniswapV3Finder(options: UniswapV3Options): PoolFinder {
  const { factory, fees = [100, 500, 3_000, 10_000], tickSpacings, name } = readOptions(OPTIONS, options, "uniswapV3");
  const keyedBy = tickSpacings ? "slipstream" : "v3";
  return v3Finder({ kind: "uniswap-v3", name, factory, tiers: tickSpacings ?? fees, keyedBy });
}

/** Finds a factory's pools, and sees what the first of them calls back: a factory's functions do not always tell. */
export function v3Finder(market: V3Market): PoolFinder {
  const { kind, name, factory, keyedBy } = market;
  const tiers = [...new Set(market.tiers)];
  let callback = NO_CALLBACK;

  function checkCallback(): void {
    if (callback === NO_CALLBACK) return;
    const found = Object.values(CALLBACKS).find(({ name }) => selectorOf(`${name}(int256,int256,bytes)`) === callback);
    if (found !== CALLBACKS[kind]) throw wrongCallback(market, found ?? { name: `the function ${callback}` });
  }

  return {
    name,
    check() {
      const lookup = checkMarket(market);
      return {
        calls: lookup.calls,
        read(results) {
          lookup.read(results);
          checkCallback();
        },
      };
    },
    find(tokenA, tokenB) {
      const getPool =
        selectorOf(FACTORIES[keyedBy].getPool) + encode(["address", "address"], [tokenA, tokenB]).slice(2);
      const args = [factory, getPool, tiers, callback === NO_CALLBACK];
      const gas = BigInt(tiers.length * TIER_GAS + CALLBACK_GAS);
      return {
        calls: [{ ...callOf({ code: reader }, "find(address,bytes,uint256[],bool)", ...args), gas }],
        read([result]) {
          const answer = decode(["bytes"], result)?.[0] as string | undefined;
          if (answer === undefined) throw new Error("its factory or its pools use up the gas of a lookup");
          if (callback === NO_CALLBACK) callback = dataSlice(answer, 0, 4);
          checkCallback();
          return Array.from({ length: (dataLength(answer) - 4) / POOL_BYTES }, (_, index): Pool => {
            const entry = dataSlice(answer, 4 + index * POOL_BYTES, 4 + (index + 1) * POOL_BYTES);
            return { kind, address: getAddress(dataSlice(entry, 0, 20)), fee: Number(dataSlice(entry, 20)) };
          });
        },
      };
    },
  };
}

function checkMarket(market: V3Market): Lookup<void> {
  const { kind, name, factory, tiers, keyedBy } = market;
  const basics = checkFactory(name, factory, keyedBy);
  const fees = keyedBy === "v3" ? [3_000, ...tiers] : [];
  return {
    calls: [
      ...basics.calls,
      callOf(factory, "lmPoolDeployer()"),
      ...fees.map((fee) => callOf(factory, "feeAmountTickSpacing(uint24)", fee)),
    ],
    read(results) {
      basics.read(results);
      const [lmPoolDeployer, uniswapSpacing, ...spacings] = results.slice(basics.calls.length).map(numberOf);
      // Only PancakeSwap's factory has that function, and only Uniswap's starts with the 0.3% tier.
      const isPancake = lmPoolDeployer !== undefined;
      if (kind === "uniswap-v3" && isPancake) throw wrongCallback(market, CALLBACKS["pancake-v3"]);
      if (kind === "pancake-v3" && !isPancake && uniswapSpacing) throw wrongCallback(market, CALLBACKS["uniswap-v3"]);
      if (spacings.length > 0 && spacings.every((spacing) => spacing === 0n)) {
        const cause = `its factory has none of the fee tiers ${tiers.join(", ")}`;
        throw wrongSource(name, cause, "Give fees in millionths: 3000 is 0.3%.");
      }
    },
  };
}

function wrongCallback({ kind, name, factory }: V3Market, found: { name: string; source?: string }): Error {
  return wrongSource(
    name,
    `the pools of ${factory} call back ${found.name}, not ${CALLBACKS[kind].name}`,
    found.source ? `Use ${found.source}.` : "Reach these pools with a source and an adapter of your own.",
  );
}
