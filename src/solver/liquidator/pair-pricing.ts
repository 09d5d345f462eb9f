// A search weighs thousands of sizes, and a route takes a fraction of a millisecond. So routes are found only for
// amounts that are powers of two, and the average price is interpolated between them, in floating point.
import type { LiquidationPair } from "../../markets";
import type { LiquidationState } from "./types";

type Swap = NonNullable<ReturnType<LiquidationState["route"]>>;

/**
 * How hard a route presses on each of its pools. A trade loses to its own size, in one pool, the square of this times
 * the square of its `size`. The sign is the direction.
 */
type Pressures = ReadonlyMap<string, number>;

const NO_POOLS: Pressures = new Map();

/** About what seizing and repaying some amounts of a pair earns. */
export interface Estimate {
  /** In wei, before gas. */
  profit: number;
  /** Of all that is seized, in wei. */
  worth: number;
  /** The gas of the route to the debt token, and of the one that takes the rest to WETH. Zero for no swap. */
  routeGas: number;
  saleGas: number;
  /** Those of the route to the debt token. */
  pools: Pressures;
  /** The geometric mean of that route's amount and of its worth in wei. */
  size: number;
}

/** A curve between an amount and its double. A ratio is the other side's amount for each unit. */
interface Segment {
  from: number;
  ratio: number;
  slope: number;
  gas: number;
  pools: Pressures;
}

/** What selling or buying one token for another gives, by the amount. */
class RouteCurve {
  readonly #routes = new Map<number, Swap | undefined>();
  readonly #segments = new Map<number, Segment | undefined>();

  constructor(
    private readonly find: (amount: bigint) => Swap | undefined,
    private readonly other: "amountIn" | "amountOut",
  ) {}

  at(amount: number): Pick<Segment, "ratio" | "gas" | "pools"> | undefined {
    const step = Math.max(Math.floor(Math.log2(amount)), 0);
    if (!this.#segments.has(step)) this.#segments.set(step, this.#segment(step));
    const segment = this.#segments.get(step);
    if (!segment) return undefined;
    return { ratio: segment.ratio + segment.slope * (amount - segment.from), gas: segment.gas, pools: segment.pools };
  }

  #segment(step: number): Segment | undefined {
    const [low, high, from] = [this.#route(step), this.#route(step + 1), 2 ** step];
    if (!low || !high) return undefined;
    const ratio = Number(low[this.other]) / from;
    const slope = (Number(high[this.other]) / (2 * from) - ratio) / from;
    return { from, ratio, slope, gas: Number(high.gas), pools: pressuresOf(low, high, from, Math.abs(slope / ratio)) };
  }

  #route(step: number): Swap | undefined {
    if (!this.#routes.has(step)) this.#routes.set(step, this.find(1n << BigInt(step)));
    return this.#routes.get(step);
  }
}

/** Compares each pool's price in two routes. `overall` is the share that the whole route's price worsens by for each unit. */
function pressuresOf(low: Swap, high: Swap, from: number, overall: number): Pressures {
  type Hop = Swap["hops"][number];
  const keyOf = ({ pool, tokenIn, tokenOut }: Hop): string => [pool?.address, tokenIn, tokenOut].sort().join();
  const priceOf = (hop: Hop): number => Number(hop.amountOut) / Number(hop.amountIn);
  const pressures = high.hops.map((hop) => {
    const before = low.hops.find((each) => keyOf(each) === keyOf(hop) && each.amountIn < hop.amountIn);
    const parallel = high.hops.filter(({ tokenIn }) => tokenIn === hop.tokenIn);
    const share = Number(hop.amountIn) / Number(parallel.reduce((sum, { amountIn }) => sum + amountIn, 0n));
    const growth = before ? Number(hop.amountIn) / Number(hop.amountIn - before.amountIn) : 0;
    const worsening = before ? ((priceOf(before) / priceOf(hop) - 1) * growth) / (2 * from) : overall;
    const pressure = worsening > 0 && Number.isFinite(worsening) ? Math.sqrt(worsening * share) : 0;
    return [keyOf(hop), hop.tokenIn < hop.tokenOut ? pressure : -pressure] as const;
  });
  return new Map(pressures);
}

/** Estimates for one pair, traded as `BatchLiquidator` does: all is sold for a debt in WETH, and any other debt is bought. */
export class PairPricing {
  readonly #sell: RouteCurve;
  readonly #buy: RouteCurve;
  readonly #withFee: number;

  constructor(
    readonly pair: LiquidationPair,
    private readonly state: LiquidationState,
    gasPrice: bigint,
  ) {
    const curve = (tokenOut: string, sells: boolean): RouteCurve =>
      new RouteCurve(
        (amount) => {
          const side = sells ? { amountIn: amount } : { amountOut: amount };
          return state.route({ tokenIn: pair.collateral, tokenOut, gasPrice, ...side });
        },
        sells ? "amountOut" : "amountIn",
      );
    [this.#sell, this.#buy] = [curve(state.weth, true), curve(pair.debt, false)];
    this.#withFee = 1 + Number(state.loanFeeBps) / 10_000;
  }

  /** Undefined if the pools cannot take that much, or it does not cover the repayment. */
  estimate(received: number, repaid: number): Estimate | undefined {
    const { collateral, debt } = this.pair;
    const owed = repaid * this.#withFee;
    if (collateral === debt) return this.#withSale(received, received - owed);
    if (debt !== this.state.weth) {
      const purchase = this.#buy.at(owed);
      return purchase && this.#withSale(received, received - owed * purchase.ratio, purchase, owed);
    }
    const sale = this.#sell.at(received);
    if (!sale || received * sale.ratio <= owed) return undefined;
    const size = received * Math.sqrt(sale.ratio);
    return {
      profit: received * sale.ratio - owed,
      worth: received * sale.ratio,
      routeGas: sale.gas,
      saleGas: 0,
      pools: sale.pools,
      size,
    };
  }

  #withSale(received: number, left: number, purchase?: Pick<Segment, "gas" | "pools">, owed = 0): Estimate | undefined {
    if (left <= 0) return undefined;
    const sale = this.pair.collateral === this.state.weth ? { ratio: 1, gas: 0 } : this.#sell.at(left);
    if (!sale) return undefined;
    return {
      profit: left * sale.ratio,
      worth: received * sale.ratio,
      routeGas: purchase?.gas ?? 0,
      saleGas: sale.gas,
      pools: purchase?.pools ?? NO_POOLS,
      size: Math.sqrt(owed * (received - left) * sale.ratio),
    };
  }
}

/**
 * What two trades lose to each other, in wei, since each was quoted on untouched pools. A loss grows with the square of
 * a trade's size, so this is the mixed term of their sum. It is a gain in a pool that they cross in opposite directions.
 */
export function crossImpact(a: Estimate, b: Estimate): number {
  let shared = 0;
  for (const [pool, pressure] of a.pools) shared += pressure * (b.pools.get(pool) ?? 0);
  return 2 * shared * a.size * b.size;
}
