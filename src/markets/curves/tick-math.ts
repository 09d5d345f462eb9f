import { ceilDiv } from "../../base/bigint";

export const MAX_TICK = 887_272;
export const Q96 = 2n ** 96n;
const MAX_UINT = 2n ** 256n - 1n;

/** 2^128 / sqrt(1.0001)^(2^i), rounded as the pools have it. A quote is exact only with these very numbers. */
const FACTORS = [
  0xfffcb933bd6fad37aa2d162d1a594001n,
  0xfff97272373d413259a46990580e213an,
  0xfff2e50f5f656932ef12357cf3c7fdccn,
  0xffe5caca7e10e4e61c3624eaa0941cd0n,
  0xffcb9843d60f6159c9db58835c926644n,
  0xff973b41fa98c081472e6896dfb254c0n,
  0xff2ea16466c96a3843ec78b326b52861n,
  0xfe5dee046a99a2a811c461f1969c3053n,
  0xfcbe86c7900a88aedcffc83b479aa3a4n,
  0xf987a7253ac413176f2b074cf7815e54n,
  0xf3392b0822b70005940c7a398e4b70f3n,
  0xe7159475a2c29b7443b29c7fa6e889d9n,
  0xd097f3bdfd2022b8845ad8f792aa5825n,
  0xa9f746462d870fdf8a65dc1f90e061e5n,
  0x70d869a156d2a1b890bb3df62baf32f7n,
  0x31be135f97d08fd981231505542fcfa6n,
  0x9aa508b5b7a84e1c677de54f3e99bc9n,
  0x5d6af8dedb81196699c329225ee604n,
  0x2216e584f5fa1ea926041bedfe98n,
  0x48a170391f7dc42444e8fa2n,
];

/** The square root of the price at a tick, with 96 binary places. */
export function sqrtPriceAt(tick: number): bigint {
  const bits = Math.abs(tick);
  const ratio = FACTORS.reduce(
    (product, factor, bit) => ((bits >> bit) & 1 ? (product * factor) >> 128n : product),
    1n << 128n,
  );
  return ceilDiv(tick > 0 ? MAX_UINT / ratio : ratio, 1n << 32n);
}

/** What a move between two prices takes before the fee, rounded up. It is token 0 if the price falls. */
export function inputBetween(from: bigint, to: bigint, liquidity: bigint): bigint {
  return to < from ? ceilDiv(liquidity * Q96 * (from - to), from * to) : ceilDiv(liquidity * (to - from), Q96);
}

/** What a move between two prices pays, rounded down. */
export function outputBetween(from: bigint, to: bigint, liquidity: bigint): bigint {
  return to < from ? (liquidity * (from - to)) / Q96 : (liquidity * Q96 * (to - from)) / (from * to);
}

/** The price to which an input, after the fee, moves a pool. */
export function priceAfterInput(price: bigint, liquidity: bigint, amount: bigint, zeroForOne: boolean): bigint {
  if (!zeroForOne) return price + (amount * Q96) / liquidity;
  const scaled = liquidity * Q96;
  const divisor = scaled + amount * price;
  // Where its product would overflow, the pool divides first, and so rounds otherwise.
  return divisor > MAX_UINT ? ceilDiv(scaled, scaled / price + amount) : ceilDiv(scaled * price, divisor);
}

/** The nearest price at which a pool has paid an output. */
export function priceAfterOutput(price: bigint, liquidity: bigint, amount: bigint, zeroForOne: boolean): bigint {
  const scaled = liquidity * Q96;
  return zeroForOne ? price - ceilDiv(amount * Q96, liquidity) : ceilDiv(scaled * price, scaled - amount * price);
}
