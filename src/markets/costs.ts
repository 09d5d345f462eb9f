// What a hop costs beside the pool's fee: its gas, and on a rollup the posting of its bytes.
import { getBytes } from "ethers";
import { decodeWords, encodeCall, hashText, selectorOf } from "../protocol/encoding";
import { kindOf } from "./pools";
import { bytesWords, type Task, toTask } from "./probe";
import type { Pool } from "./types";

/** Every OP-stack chain has its gas price oracle here. */
const OP_ORACLE = "0x420000000000000000000000000000000000000F";
const ARB_GAS_INFO = "0x000000000000000000000000000000000000006C";
/** The sizes of two transactions that do not compress, in words. Both are above the oracle's smallest size. */
const SAMPLE_WORDS = [8, 24];
/** What a hop takes in an encoded route besides its pool's data: three addresses, two shares, a kind and a length. */
const HOP_BYTES = 95n;
/** The gas whose cost is sold to learn a rate: about that of a route, so that the price impact is the real one. */
export const REFERENCE_GAS = 200_000n;

/** What a rollup charges for a byte that does not compress: in wei on the OP stack, and in gas on Arbitrum. */
export interface DataPrice {
  wei: bigint;
  gas: bigint;
}

export const NO_DATA_PRICE: DataPrice = { wei: 0n, gas: 0n };

/** So much of the native token buys so much of another. */
export interface Rate {
  wei: bigint;
  amount: bigint;
}

/** Reads the price of data. It is zero on a chain that is neither kind of rollup. */
export function readDataPrice(): Task<DataPrice> {
  const sample = (words: number): string =>
    `0x${Array.from({ length: words }, (_, index) => hashText(`${index}`)).join("")}`;
  return toTask({
    calls: [
      ...SAMPLE_WORDS.map((words) => ({
        to: OP_ORACLE,
        data: encodeCall("getL1Fee(bytes)", { tail: bytesWords(sample(words)) }),
        gas: 600_000n,
      })),
      { to: ARB_GAS_INFO, data: selectorOf("getPricesInArbGas()") },
    ],
    read(results) {
      const [[small = 0n], [large = 0n], [, gas = 0n]] = results.map(({ ok, data }) => (ok ? decodeWords(data) : []));
      return { wei: large > small ? (large - small) / BigInt(32 * (SAMPLE_WORDS[1] - SAMPLE_WORDS[0])) : 0n, gas };
    },
  });
}

const sizes = new WeakMap<Pool, bigint>();

/** The prices by which hops are compared. */
export class Costs {
  readonly #bytePrice: bigint;

  /** `rate` is that of the token whose amount is sought. Without one, hops cost nothing in it. */
  constructor(
    readonly gasPrice: bigint,
    data: DataPrice,
    readonly rate: Rate | undefined,
  ) {
    this.#bytePrice = gasPrice === 0n ? 0n : data.wei + data.gas * gasPrice;
  }

  /** In wei. */
  dataFee({ pool }: { pool?: Pool }): bigint {
    return this.#bytePrice === 0n ? 0n : this.#bytePrice * postedBytes(pool);
  }

  /** Gas and a data fee, in the token. */
  inToken(gas: bigint, dataFee: bigint): bigint | undefined {
    const wei = gas * this.gasPrice + dataFee;
    if (this.gasPrice === 0n) return 0n;
    return this.rate && (wei * this.rate.amount) / this.rate.wei;
  }
}

// Rollups compress what they post. A zero byte of a pool's data is counted as a quarter, as calldata's gas counts it.
function postedBytes(pool: Pool | undefined): bigint {
  if (!pool) return HOP_BYTES;
  if (!sizes.has(pool)) {
    const bytes = [...getBytes(kindOf(pool).data(pool))];
    sizes.set(pool, HOP_BYTES + BigInt(bytes.reduce((sum, byte) => sum + (byte === 0 ? 1 : 4), 0)) / 4n);
  }
  return sizes.get(pool)!;
}
