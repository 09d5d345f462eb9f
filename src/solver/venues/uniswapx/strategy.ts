import { ZeroAddress } from "ethers";
import { z } from "zod";
import { callback, readOptions, readValue, withMethods } from "../../../base/options";
import { encodeRoute, type MarketRouter, type Router } from "../../../markets";
import type { Intent, Plan, Skip, Strategy } from "../../intent";
import { resolve } from "./decay";
import type { RouteLimits } from "./filler";
import { withHeadroom } from "./fills";
import { wallTime } from "./reactor";
import type { DutchOrder, DutchTerms, UniswapXAction } from "./types";

/** The two ways to fill. */
export type FillVia = "inventory" | "route";

/** How the venue's own strategy prices an order. */
export interface UniswapXStrategyOptions {
  /** Values the tokens and the gas, and finds the route. */
  router: Router;
  /** Default: `route` if the venue has a `filler`, else `inventory`. A function chooses for each order. */
  via?: FillVia | ((intent: Intent<DutchOrder>) => FillVia | Promise<FillVia>);
  /** What a fill has to earn after gas, in wei. Default: 0. */
  minProfit?: bigint;
}

/** What the strategy needs of its venue. */
export interface Pricing {
  defaultVia: FillVia;
  recheckMs: number;
  fillerOf(via: FillVia): string;
  /** Which routes the venue's `filler` can run. */
  routeLimits(): Promise<RouteLimits>;
  gasPrice(): Promise<bigint>;
  terms(intent: Intent<DutchOrder>, via: FillVia): Promise<DutchTerms | Skip>;
}

/** About what a fill takes besides its swaps, approvals included. The simulation has the last word. */
const FILL_GAS = { inventory: 290_000n, route: 270_000n };

const VIA = z.enum(["inventory", "route"]);
const OPTIONS = z.strictObject({
  router: withMethods<Router>("a router", "route"),
  via: z.union([VIA, callback()]).optional(),
  minProfit: z.bigint().nonnegative().default(0n),
});

/** Fills an order as soon as it pays, and asks to see it again when it will. */
export function dutchStrategy(venue: Pricing, options: UniswapXStrategyOptions): Strategy<DutchOrder, UniswapXAction> {
  const { router, minProfit } = readOptions(OPTIONS, options, "venue.strategy");
  const { via: choice = venue.defaultVia } = options;
  if (choice === "route") venue.fillerOf(choice);

  return async (intent): Promise<Plan<UniswapXAction> | Skip> => {
    const via = readValue(VIA, typeof choice === "function" ? await choice(intent) : choice, "The answer of via");
    const order = intent.payload;
    const terms = await venue.terms(intent, via);
    if ("skip" in terms) return terms;

    // Everything is valued in the token of the first output.
    const wrapped = (token: string): string => (token === ZeroAddress ? router.weth : token);
    const tokenIn = order.input.token;
    const tokenOut = wrapped(order.outputs[0].token);
    const owed = (token: string, { outputs }: { outputs: { token: string; amount: bigint }[] }): bigint =>
      outputs.reduce((sum, output) => sum + (wrapped(output.token) === token ? output.amount : 0n), 0n);
    const stray = terms.outputs.find(({ token }) => ![tokenIn, tokenOut].includes(wrapped(token)));
    if (stray)
      return { skip: "mixed-outputs", detail: `${stray.token} is a third token, which this strategy cannot price.` };

    const gasPrice = await venue.gasPrice();
    const same = tokenIn === tokenOut;
    const amountIn = same ? terms.input.amount : terms.input.amount - owed(tokenIn, terms);
    if (amountIn <= 0n) return { skip: "unprofitable", detail: "The outputs take the whole input." };
    // Inventory pays no gas for the route, which only tells what the input is worth.
    const options = via === "route" ? { gasPrice, ...(await venue.routeLimits()) } : { gasPrice: 0n };
    const route = await router.route({ tokenIn, tokenOut, amountIn, ...options });
    if (!route) return noRoute(router, tokenIn, tokenOut);
    const wei = withHeadroom((FILL_GAS[via] + (via === "route" ? route.gas : 0n)) * gasPrice) + minProfit;
    const needed =
      wei === 0n
        ? 0n
        : (await router.route({ tokenIn: ZeroAddress, tokenOut, amountIn: wei, gasPrice: 0n }))?.amountOut;
    if (needed === undefined) return noRoute(router, router.weth, tokenOut);

    const surplus = route.amountOut - owed(tokenOut, terms);
    if (surplus <= needed) {
      // The market and the protocol's fees are taken to stay as they are.
      const filler = venue.fillerOf(via);
      const present = resolve(order, filler, terms.timestamp);
      const pays = (timestamp: bigint): boolean => {
        const later = resolve(order, filler, timestamp);
        const relief = (token: string): bigint => owed(token, present) - owed(token, later);
        const more = later.input - present.input + (same ? 0n : relief(tokenIn));
        return surplus + relief(tokenOut) + (more * route.amountOut) / amountIn > needed;
      };
      const detail = `It leaves ${surplus} of ${tokenOut}, and gas and profit need more than ${needed}.`;
      const timestamp = firstThat(pays, terms.timestamp + 1n, order.deadline - 1n);
      if (timestamp === undefined) return { skip: "unprofitable", detail };
      // The market may get there before the decay does.
      const retryAt = Math.min(wallTime(timestamp, terms.timestamp), Date.now() + venue.recheckMs);
      return { skip: "waiting", detail: `${detail} It pays at ${timestamp}.`, retryAt };
    }

    const action = { terms, gasBudget: needed === 0n ? undefined : (wei * surplus) / needed - minProfit };
    if (via === "inventory") return { action, gains: [terms.input], costs: terms.outputs };
    return {
      action: { ...action, sale: { route: encodeRoute(route), tokenOut, minSurplus: needed } },
      gains: [{ chainId: terms.input.chainId, token: tokenOut, amount: surplus }],
      costs: [],
      delivers: terms.outputs,
    };
  };
}

/** The first number of a range that passes a test which, once passed, stays passed. */
function firstThat(passes: (value: bigint) => boolean, low: bigint, high: bigint): bigint | undefined {
  if (low > high || !passes(high)) return undefined;
  while (low < high) {
    const middle = (low + high) / 2n;
    if (passes(middle)) high = middle;
    else low = middle + 1n;
  }
  return low;
}

function noRoute(
  { excludedTokens }: Router & Partial<Pick<MarketRouter, "excludedTokens">>,
  from: string,
  to: string,
): Skip {
  const excluded = [from, to].find((token) => excludedTokens?.has(token));
  const reason = excluded ? ` It leaves out ${excluded}: ${excludedTokens!.get(excluded)}.` : "";
  return { skip: "no-route", detail: `The router cannot sell ${from} for ${to}.${reason}` };
}
