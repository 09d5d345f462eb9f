// The probe's job for the curve of each kind of pool, and for the exact quote of a route.
import { ZeroAddress } from "ethers";
import { decodeWords, hashWords, listWords, selectorOf, tupleWords, word, type Words } from "../protocol/encoding";
import { concentratedCurve } from "./curves/concentrated";
import { constantProductCurve } from "./curves/constant-product";
import { sampledCurve } from "./curves/sampled";
import { MAX_TICK } from "./curves/tick-math";
import { quoterOf } from "./pools";
import { bytesWords, type Job, type Task } from "./probe";
import type { MarketEdge, Pair } from "./route";
import type { Pool } from "./types";

// Measured with `SwapRoute` and plain ERC-20s.
const V2_GAS = 90_000;
const V3_GAS = 105_000;
const V4_GAS = 125_000;
/** An ordinary read stops where the price has moved sixteen times. A deep one goes as far as a swap's gas would. */
const TICKS = {
  ordinary: { range: 27_726, gas: 2_000_000, expected: { gas: 200_000, bytes: 400 } },
  deep: { range: 2 * MAX_TICK, gas: 8_000_000, expected: { gas: 3_000_000, bytes: 4_000 } },
};
const SAMPLES = { gas: 6_000_000, expected: { gas: 800_000, bytes: 700 } };
const HOP_GAS = 400_000;
/** As in `PoolSampler`. */
const MAX_HOP_GAS = 3_000_000;

/** A pool's curve, and whether there is more of it to read. */
export type CurveReading = Pick<MarketEdge, "curve" | "unread">;

/** A hop to quote. `weight` gives its share of what the route holds of its input token. */
export interface Step {
  pool: Pool;
  tokenIn: string;
  tokenOut: string;
  weight: bigint;
}

/** What the chain says of a hop. */
export interface StepQuote {
  amountIn: bigint;
  amountOut: bigint;
  gas: bigint;
}

/** Reads one direction of a pool. It gives undefined for a pool that does not answer. */
export function readCurve(pool: Pool, pair: Pair, isDeep: boolean): Task<CurveReading | undefined> {
  const isBelow = ([a, b]: Pair): boolean => BigInt(a) < BigInt(b);
  if (pool.kind === "uniswap-v2") return readReserves(pool.address, pool.feeBps, isBelow(pair));
  if (pool.kind === "uniswap-v3" || pool.kind === "pancake-v3") {
    return readTicks(pool.address, { zeroForOne: isBelow(pair), isDeep, gas: V3_GAS });
  }
  if (pool.kind === "uniswap-v4" && pool.key.hooks === ZeroAddress) {
    const { currency0, currency1, fee, tickSpacing, hooks } = pool.key;
    const id = hashWords([currency0, currency1, fee, tickSpacing, hooks].map(word).join(""));
    // The first currency may be the native token, which a pair names as its wrapper.
    const zeroForOne = BigInt(pair[1]) === BigInt(currency1);
    return readTicks(pool.address, { zeroForOne, isDeep, gas: V4_GAS, v4: { id, tickSpacing } });
  }
  return readSamples(pool, pair);
}

/** Quotes the hops of a route in turn. The list ends at the first hop that pays nothing. */
export function quoteSteps(steps: readonly Step[], amountIn: bigint): Task<StepQuote[]> {
  const codes = steps.map(({ pool }) => quoterOf(pool)!.code);
  const data: Job["data"] = (indexOf) => {
    const encoded = steps.map(({ pool, tokenIn, tokenOut, weight }, index) =>
      tupleWords([word(indexOf(codes[index])), { tail: swapWords(pool, [tokenIn, tokenOut]) }, word(weight)]),
    );
    return `0x${tupleWords([word(amountIn), { tail: listWords(encoded) }])}`;
  };
  const expected = { gas: steps.length * HOP_GAS, bytes: 96 * steps.length };
  return {
    jobs: [{ op: "route", to: ZeroAddress, data, helpers: codes, gas: expected.gas + MAX_HOP_GAS, expected }],
    read([result]) {
      const words = decodeWords(result.data);
      return Array.from({ length: words.length / 3 }, (_, index) => {
        const [amountIn, amountOut, gas] = words.slice(3 * index);
        return { amountIn, amountOut, gas };
      });
    },
  };
}

function swapWords(pool: Pool, [tokenIn, tokenOut]: Pair): Words {
  return tupleWords([word(pool.address), { tail: bytesWords(quoterOf(pool)!.data) }, word(tokenIn), word(tokenOut)]);
}

function readReserves(to: string, feeBps: number, zeroForOne: boolean): Task<CurveReading | undefined> {
  return {
    jobs: [{ op: "call", to, data: selectorOf("getReserves()"), gas: 100_000, expected: { gas: 35_000, bytes: 100 } }],
    read([{ ok, data }]) {
      const words = decodeWords(data);
      if (!ok || words.length < 2) return undefined;
      const [reserveIn, reserveOut] = zeroForOne ? words : [words[1], words[0]];
      return { curve: constantProductCurve({ reserveIn, reserveOut, feeBps, gas: V2_GAS }) };
    },
  };
}

interface TickOptions {
  zeroForOne: boolean;
  isDeep: boolean;
  gas: number;
  v4?: { id: Words; tickSpacing: number };
}

function readTicks(to: string, { zeroForOne, isDeep, gas, v4 }: TickOptions): Task<CurveReading | undefined> {
  const { range, ...limits } = isDeep ? TICKS.deep : TICKS.ordinary;
  const data = `0x${word(Number(zeroForOne))}${word(range)}${v4?.id ?? word(0)}${word(v4?.tickSpacing ?? 0)}`;
  return {
    jobs: [{ op: "ticks", to, data, ...limits }],
    read([result]) {
      if (!result.ok) return undefined;
      const fields = new Fields(result.data);
      const state = {
        sqrtPriceX96: fields.unsigned(20),
        tick: Number(fields.signed(3)),
        liquidity: fields.unsigned(16),
        fee: Number(fields.unsigned(3)),
        tickSpacing: Number(fields.signed(3)),
        lastTick: Number(fields.signed(3)),
      };
      const ticks = fields.rest(() => ({ tick: Number(fields.signed(3)), liquidityNet: fields.signed(16) }));
      const curve = concentratedCurve({ ...state, ticks, zeroForOne, gas });
      if (isDeep || Math.abs(state.lastTick) === MAX_TICK) return { curve };
      return { curve, unread: Math.abs(state.lastTick - state.tick) < range ? "near" : "far" };
    },
  };
}

function readSamples(pool: Pool, pair: Pair): Task<CurveReading | undefined> {
  const data = `0x${tupleWords([{ tail: swapWords(pool, pair) }])}`;
  return {
    jobs: [{ op: "samples", to: { code: quoterOf(pool)!.code }, data, ...SAMPLES }],
    read([result]) {
      if (!result.ok) return undefined;
      const fields = new Fields(result.data);
      const gas = Number(fields.unsigned(4));
      const samples = fields.rest(() => ({ amountIn: fields.unsigned(16), amountOut: fields.unsigned(16) }));
      return { curve: sampledCurve(samples, gas) };
    },
  };
}

/** Packed numbers, read from the front. */
class Fields {
  #at = 2;

  constructor(readonly hex: string) {}

  unsigned(bytes: number): bigint {
    return BigInt(`0x${this.hex.slice(this.#at, (this.#at += 2 * bytes))}`);
  }

  signed(bytes: number): bigint {
    return BigInt.asIntN(8 * bytes, this.unsigned(bytes));
  }

  rest<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    while (this.#at < this.hex.length) items.push(read());
    return items;
  }
}
