// The built-in sources. They are apart from pools/, which the code that quotes them imports.
import { quoteSource } from "./pool-source";
import { aerodromeFinder, type AerodromeOptions } from "./pools/aerodrome";
import { balancerV2Finder, type BalancerV2Options } from "./pools/balancer-v2";
import { balancerV3Finder, type BalancerV3Options } from "./pools/balancer-v3";
import { curveFinder, type CurveOptions } from "./pools/curve";
import { pancakeV3Finder, type PancakeV3Options } from "./pools/pancake-v3";
import { uniswapV2Finder, type UniswapV2Options } from "./pools/uniswap-v2";
import { uniswapV3Finder, type UniswapV3Options } from "./pools/uniswap-v3";
import { uniswapV4Finder, type UniswapV4Options } from "./pools/uniswap-v4";
import type { QuoteSource } from "./types";

/** The pairs of a Uniswap V2 factory, or of a fork. */
export function uniswapV2(options: UniswapV2Options): QuoteSource {
  return quoteSource(uniswapV2Finder(options));
}

/** The pools of a Uniswap V3 factory, or of a fork such as Slipstream. */
export function uniswapV3(options: UniswapV3Options): QuoteSource {
  return quoteSource(uniswapV3Finder(options));
}

/** The pools of a Uniswap V4 manager, those of the native coin included. A pool with a hook is used only if it is listed. */
export function uniswapV4(options: UniswapV4Options): QuoteSource {
  return quoteSource(uniswapV4Finder(options));
}

/** The pools of a PancakeSwap V3 factory. */
export function pancakeV3(options: PancakeV3Options): QuoteSource {
  return quoteSource(pancakeV3Finder(options));
}

/** The volatile and stable pools of an Aerodrome factory. */
export function aerodrome(options: AerodromeOptions): QuoteSource {
  return quoteSource(aerodromeFinder(options));
}

/** Listed pools of Balancer V2. */
export function balancerV2(options: BalancerV2Options): QuoteSource {
  return quoteSource(balancerV2Finder(options));
}

/** Listed pools of Balancer V3. */
export function balancerV3(options: BalancerV3Options): QuoteSource {
  return quoteSource(balancerV3Finder(options));
}

/** Listed stable pools of Curve, quoted by their own `get_dy`. */
export function curve(options: CurveOptions): QuoteSource {
  return quoteSource(curveFinder(options));
}
