import { z } from "zod";
import { address, readOptions } from "../../base/options";
import { creationCode } from "../../generated/bytecode/AerodromeQuoter";
import type { Pool, PoolFinder } from "../types";
import { checkFactory, FACTORIES } from "./factories";
import type { PoolKind, PoolOf } from "./kind";
import { addressOf, callOf } from "./lookups";

/** Aerodrome's factory of volatile and stable pools, or Velodrome V2's. */
export interface AerodromeOptions {
  factory: string;
  /** Default: `aerodrome`. */
  name?: string;
}

const OPTIONS = z.strictObject({ factory: address, name: z.string().default("aerodrome") });
const IS_STABLE = [false, true];

export const aerodromeKind: PoolKind<PoolOf<"aerodrome">> = {
  schema: z.object({ kind: z.literal("aerodrome"), address, stable: z.boolean() }),
  data: () => "0x",
  quoter: creationCode,
  lender: (pool) => ({ holder: pool.address, way: "v2" }),
};

export function aerodromeFinder(options: AerodromeOptions): PoolFinder {
  const { factory, name } = readOptions(OPTIONS, options, "aerodrome");
  return {
    name,
    check: () => checkFactory(name, factory, "aerodrome"),
    find: (tokenA, tokenB) => ({
      calls: IS_STABLE.map((stable) => callOf(factory, FACTORIES.aerodrome.getPool, tokenA, tokenB, stable)),
      read: (results) =>
        IS_STABLE.flatMap((stable, index): Pool[] => {
          const pool = addressOf(results[index]);
          return pool ? [{ kind: "aerodrome", address: pool, stable }] : [];
        }),
    }),
  };
}
