import { ceilDiv } from "../../base/bigint";
import { type Curve, Shape } from "./curve";

const BPS = 10_000n;
const MAX_RESERVE = 2n ** 112n - 1n;

/** A pair with Uniswap V2's maths, in one direction. */
export interface Reserves {
  reserveIn: bigint;
  reserveOut: bigint;
  feeBps: number;
  gas: number;
}

/** The exact curve of a V2 pair. */
export function constantProductCurve({ reserveIn, reserveOut, feeBps, gas }: Reserves): Curve {
  const kept = BPS - BigInt(feeBps);
  const room = reserveIn === 0n || reserveOut === 0n ? 0n : MAX_RESERVE - reserveIn;
  const bend = Number(kept) / Number(reserveIn * BPS);
  return {
    exact: true,
    shape: new Shape(room > 0n ? [{ width: Number(room), rate: bend * Number(reserveOut), bend }] : []),
    amountOut(amountIn) {
      if (room === 0n || amountIn > room) return undefined;
      return (amountIn * kept * reserveOut) / (reserveIn * BPS + amountIn * kept);
    },
    amountIn(amountOut) {
      if (amountOut >= reserveOut) return undefined;
      const amountIn = ceilDiv(amountOut * reserveIn * BPS, (reserveOut - amountOut) * kept);
      return amountIn > room ? undefined : amountIn;
    },
    gas: () => gas,
  };
}
