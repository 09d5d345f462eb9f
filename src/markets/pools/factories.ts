// Tells the kinds of factory apart, by how each is asked for a pair's pool.
import type { Lookup } from "../types";
import { callOf, numberOf, wrongContract, wrongSource } from "./lookups";

const TOKENS = [`0x${"01".padStart(40, "0")}`, `0x${"02".padStart(40, "0")}`];

/** Each kind's function, a last argument for it, and the source that takes such a factory. */
export const FACTORIES = {
  v2: { getPool: "getPair(address,address)", args: [], role: "a Uniswap V2 factory", source: "uniswapV2({ factory })" },
  v3: {
    getPool: "getPool(address,address,uint24)",
    args: [500],
    role: "a V3 factory with fee tiers",
    source: "uniswapV3({ factory }) or pancakeV3({ factory })",
  },
  slipstream: {
    getPool: "getPool(address,address,int24)",
    args: [1],
    role: "a V3 factory with tick spacings",
    source: "uniswapV3({ factory, tickSpacings })",
  },
  aerodrome: {
    getPool: "getPool(address,address,bool)",
    args: [false],
    role: "an Aerodrome factory",
    source: "aerodrome({ factory })",
  },
};

/** Throws unless `factory` is of this kind, and names the right source if it is of another. */
export function checkFactory(name: string, factory: string, kind: keyof typeof FACTORIES): Lookup<void> {
  const wanted = FACTORIES[kind];
  const kinds = [wanted, ...Object.values(FACTORIES).filter((other) => other !== wanted)];
  return {
    calls: kinds.map(({ getPool, args }) => callOf(factory, getPool, ...TOKENS, ...args)),
    read(results) {
      const found = kinds.find((_, index) => numberOf(results[index]) !== undefined);
      if (!found) throw wrongContract(name, factory, wanted.role, results[0]);
      if (found !== wanted) throw wrongSource(name, `${factory} is ${found.role}`, `Use ${found.source}.`);
    },
  };
}
