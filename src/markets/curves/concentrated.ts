import { ceilDiv } from "../../base/bigint";
import { type Curve, type Segment, Shape } from "./curve";
import { inputBetween, outputBetween, priceAfterInput, priceAfterOutput, Q96, sqrtPriceAt } from "./tick-math";

const MILLION = 1_000_000n;
const WORD_BITS = 256;
/** About what it adds to a swap to cross an initialized tick, and to read another word of the bitmap. */
const TICK_GAS = 22_000;
const WORD_GAS = 7_000;

/** A pool with Uniswap V3's maths, as far as a swap in one direction needs it. */
export interface Ticks {
  zeroForOne: boolean;
  sqrtPriceX96: bigint;
  tick: number;
  liquidity: bigint;
  /** In millionths. */
  fee: number;
  tickSpacing: number;
  /** The initialized ticks, in the order in which the swap meets them. */
  ticks: readonly { tick: number; liquidityNet: bigint }[];
  /** The tick up to which that list is complete. The curve ends there. */
  lastTick: number;
  /** That of a hop which crosses no tick. */
  gas: number;
}

/** One turn of the pool's swap loop, which rounds by itself. */
interface Stretch {
  /** The tick at which it ends. */
  end: number;
  liquidity: bigint;
  gas: number;
}

/** The price and the sums at the start of a stretch. */
interface Start {
  price: bigint;
  amountIn: bigint;
  amountOut: bigint;
}

/** The exact curve of a pool with concentrated liquidity. */
export function concentratedCurve(pool: Ticks): Curve {
  const { zeroForOne } = pool;
  const kept = MILLION - BigInt(pool.fee);
  const stretches = kept > 0n ? stretchesOf(pool) : [];
  const { shape, gases } = shapeOf(pool, stretches);
  const starts: Start[] = [{ price: pool.sqrtPriceX96, amountIn: 0n, amountOut: 0n }];
  const withFee = (amount: bigint): bigint => ceilDiv(amount * MILLION, kept);

  // Most swaps end in the first stretches, so the later ones are worked out only when one reaches them.
  function stretchOf(side: "amountIn" | "amountOut", amount: bigint): number | undefined {
    for (let index = 0; index < stretches.length; index++) {
      if (index + 1 === starts.length) {
        const { price, amountIn, amountOut } = starts[index];
        const { end, liquidity } = stretches[index];
        const next = sqrtPriceAt(end);
        starts.push({
          price: next,
          amountIn: amountIn + withFee(inputBetween(price, next, liquidity)),
          amountOut: amountOut + outputBetween(price, next, liquidity),
        });
      }
      if (amount <= starts[index + 1][side]) return index;
    }
    return undefined;
  }

  return {
    exact: true,
    shape,
    amountOut(amountIn) {
      const index = stretchOf("amountIn", amountIn);
      if (index === undefined) return undefined;
      if (amountIn === starts[index + 1].amountIn) return starts[index + 1].amountOut;
      const { price, ...before } = starts[index];
      const { liquidity } = stretches[index];
      const rest = ((amountIn - before.amountIn) * kept) / MILLION;
      return before.amountOut + outputBetween(price, priceAfterInput(price, liquidity, rest, zeroForOne), liquidity);
    },
    amountIn(amountOut) {
      const index = stretchOf("amountOut", amountOut);
      if (index === undefined) return undefined;
      if (amountOut === starts[index + 1].amountOut) return starts[index + 1].amountIn;
      const { price, ...before } = starts[index];
      const { liquidity } = stretches[index];
      const next = priceAfterOutput(price, liquidity, amountOut - before.amountOut, zeroForOne);
      return before.amountIn + withFee(inputBetween(price, next, liquidity));
    },
    gas: (amountIn) => gases[shape.segmentAt(amountIn)] ?? pool.gas,
  };
}

// The pool stops at each initialized tick, and at the end of each word of its bitmap.
function stretchesOf({ zeroForOne, tickSpacing, ticks, lastTick, ...pool }: Ticks): Stretch[] {
  const sign = zeroForOne ? -1 : 1;
  const stretches: Stretch[] = [];
  let { tick, liquidity, gas } = pool;
  let crossed = 0;
  for (;;) {
    const word = Math.floor((Math.floor(tick / tickSpacing) + (zeroForOne ? 0 : 1)) / WORD_BITS);
    const wordEnd = (word * WORD_BITS + (zeroForOne ? 0 : WORD_BITS - 1)) * tickSpacing;
    const next = ticks.at(crossed);
    const end = sign * Math.min(sign * wordEnd, sign * lastTick, sign * (next?.tick ?? lastTick));
    stretches.push({ end, liquidity, gas });
    if (end === lastTick) return stretches;
    if (end === next?.tick) {
      liquidity += BigInt(sign) * next.liquidityNet;
      crossed++;
    }
    gas += end === next?.tick ? TICK_GAS : WORD_GAS;
    tick = zeroForOne ? end - 1 : end;
  }
}

function shapeOf({ zeroForOne, sqrtPriceX96, fee }: Ticks, stretches: Stretch[]): { shape: Shape; gases: number[] } {
  const kept = 1 - fee / Number(MILLION);
  const segments: Segment[] = [];
  const gases: number[] = [];
  // The square root of the input token's price, which falls along the swap in either direction.
  let root = (Number(sqrtPriceX96) / Number(Q96)) ** (zeroForOne ? 1 : -1);
  for (const { end, liquidity, gas } of stretches) {
    const next = Math.exp((Math.log1p(0.0001) / 2) * (zeroForOne ? end : -end));
    const width = (Number(liquidity) * (1 / next - 1 / root)) / kept;
    if (width > 0) {
      segments.push({ width, rate: kept * root * root, bend: (kept * root) / Number(liquidity) });
      gases.push(gas);
    }
    root = next;
  }
  return { shape: new Shape(segments), gases };
}
