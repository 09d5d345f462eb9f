import { MaxUint256, type Provider, ZeroAddress } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../adapters/ethers/rpc";
import { AtlasError } from "../base/errors";
import { address, callback, milliseconds, readOptions, readValue, withMethods } from "../base/options";
import { type ColdQuery, coldRoute } from "./cold";
import { Market } from "./market";
import { PoolReader } from "./pool-reader";
import { isPoolSource } from "./pool-source";
import { KINDS } from "./pools";
import { DEFAULT_CALL_GAS } from "./probe";
import type { ExactOutputRequest, Pair, QuotedRoute, RouteRequest } from "./route";
import type { Pool, QuoteSource, Route } from "./types";
import { WarmRoutes } from "./warm";

/** The markets of one chain. */
export interface RouterOptions {
  provider: Provider;
  /** The wrapped native token. It stands in for the zero address, prices gas, and is always a connector. */
  weth: string;
  sources: QuoteSource[];
  /** Further tokens that a route may pass through. At most 8. */
  connectors?: string[];
  /** Tokens that no route may touch, such as those that rebase. */
  excludeTokens?: string[];
  /** How long the node, or one source, may take over one step of a search. Default: 2,000. */
  timeoutMs?: number;
  /** The least time between two refreshes of the pairs that are kept warm. Default: 1,000. */
  refreshMs?: number;
  /** How long warm curves are used while refreshes fail. Default: 30,000, or three times `refreshMs` if that is more. */
  maxAgeMs?: number;
  /** The gas of each `eth_call`. Default: 16,000,000. */
  callGas?: number;
  /** Told, once a search, of each source that failed or was too slow, and of each refresh that failed. */
  onError?: (error: AtlasError) => void;
}

/** Finds routes on one chain. It is all that a strategy asks of a router of your own. */
export interface Router {
  /** The wrapped native token, checksummed. */
  readonly weth: string;
  /**
   * The route that leaves the most after gas, or undefined if there is none.
   * Throws `QUOTE_FAILED` if it found none while a source was failing.
   */
  route(request: RouteRequest): Promise<Route | undefined>;
}

/** The router that `createRouter` makes. */
export interface MarketRouter extends Router {
  /** The tokens that routes leave out, checksummed, each with the reason. A search adds those that it detects. */
  readonly excludedTokens: ReadonlyMap<string, string>;
  /**
   * The route that sells `amountIn` for the most, or buys `amountOut` for the least, after gas and a rollup's data fee.
   * A pair that is kept warm is answered from memory, unless the router has a source of your own.
   * Throws `QUOTE_FAILED` if it found none while a source was failing.
   */
  route(request: RouteRequest | ExactOutputRequest): Promise<QuotedRoute | undefined>;
  /** Holds each built-in source against the chain, and throws `INVALID_CONFIG` for those that are set up wrongly. */
  check(): Promise<void>;
  /** The pools that the built-in sources have for two tokens. */
  pools(tokenA: string, tokenB: string): Promise<Pool[]>;
  /**
   * Checks the sources, reads the curves of these pairs in both directions, and refreshes them until `stop`.
   * @example await router.keepWarm([{ tokenIn: weth, tokenOut: usdc }]);
   */
  keepWarm(pairs: readonly { tokenIn: string; tokenOut: string }[]): Promise<void>;
  /**
   * A route over the built-in sources, from memory and with no request. Undefined if there is none, or if the curves are
   * older than `maxAgeMs`. Throws `INVALID_ARGUMENT` for a pair that is not kept warm.
   */
  warmRoute(request: RouteRequest | ExactOutputRequest): QuotedRoute | undefined;
  /** Brings the warm pairs up to the latest block now. */
  refresh(): Promise<void>;
  /** Ends the refreshes, which keep the process alive, and forgets the warm pairs. */
  stop(): void;
}

const DEFAULT_MAX_AGE_MS = 30_000;
const MAX_WARM_PAIRS = 256;

const routerOptions = z
  .strictObject({
    provider: withMethods<Provider>("an ethers provider", "call", "getBlock"),
    weth: address,
    sources: z.array(withMethods<QuoteSource>("a quote source", "quote")).min(1),
    connectors: z.array(address).max(8).default([]),
    excludeTokens: z.array(address).default([]),
    timeoutMs: milliseconds.default(2_000),
    refreshMs: milliseconds.default(1_000),
    maxAgeMs: milliseconds.optional(),
    callGas: z.int().min(2_000_000).max(1_000_000_000).default(DEFAULT_CALL_GAS),
    onError: callback<NonNullable<RouterOptions["onError"]>>().optional(),
  })
  .refine(({ refreshMs, maxAgeMs = Infinity }) => maxAgeMs > refreshMs, {
    path: ["maxAgeMs"],
    error: "must be more than refreshMs",
  });
const amount = z.bigint().nonnegative().max(MaxUint256).optional();
const routeRequest = z
  .strictObject({
    tokenIn: address,
    tokenOut: address,
    amountIn: amount,
    amountOut: amount,
    blockNumber: z.int().nonnegative().optional(),
    gasPrice: z.bigint().nonnegative().max(MaxUint256).optional(),
    split: z.boolean().default(true),
    maxHops: z.int().min(1).max(3).default(3),
    kinds: z.array(z.enum(KINDS)).min(1).optional(),
  })
  .refine(({ amountIn, amountOut }) => (amountIn === undefined) !== (amountOut === undefined), {
    path: ["amountIn"],
    error: "give either amountIn or amountOut",
  });
const warmPairs = z.array(z.object({ tokenIn: address, tokenOut: address })).max(MAX_WARM_PAIRS);

/**
 * A router over the given quote sources.
 * @example const route = await createRouter({ provider, weth, sources }).route({ tokenIn, tokenOut, amountIn });
 */
export function createRouter(options: RouterOptions): MarketRouter {
  const { sources, excludeTokens, refreshMs, maxAgeMs, ...parts } = readOptions(routerOptions, options, "createRouter");
  const { weth } = parts;
  const wrapped = (token: string): string => (token === ZeroAddress ? weth : token);
  const reader = new PoolReader(sources.filter(isPoolSource), weth, excludeTokens.map(wrapped));
  const custom = sources.filter((source) => !isPoolSource(source));
  const connectors = [...new Set([weth, ...parts.connectors.map(wrapped)])];
  const market = new Market({ ...parts, rpc: ethersRpc(parts.provider), connectors, reader, custom });
  const warm = new WarmRoutes(market, { refreshMs, maxAgeMs: maxAgeMs ?? Math.max(DEFAULT_MAX_AGE_MS, 3 * refreshMs) });

  function toQuery(given: unknown): ColdQuery {
    const { amountIn, amountOut, tokenIn, tokenOut, ...rest } = readValue(
      routeRequest,
      given,
      "The request for a route",
    );
    const side = amountIn === undefined ? "output" : "input";
    return { ...rest, tokenIn: wrapped(tokenIn), tokenOut: wrapped(tokenOut), side, amount: amountIn ?? amountOut! };
  }

  async function find(pairs: Pair[]): Promise<void> {
    await market
      .probe("latest", (context) => reader.find(context, pairs))
      .catch((error: unknown) => {
        throw market.failure("The node", error);
      });
    market.assertSound();
  }

  return {
    weth,
    excludedTokens: reader.excluded,
    async route(request) {
      const query = toQuery(request);
      const answer = custom.length === 0 ? warm.answer(query) : undefined;
      return answer?.isComplete ? answer.route : coldRoute(market, query);
    },
    // Some faults show only in a pool, so the connectors' pools are looked at too.
    check: () => find(connectors.slice(1).map((token) => [weth, token])),
    async pools(tokenA, tokenB) {
      const [a, b] = readValue(z.array(address), [tokenA, tokenB], "The pair").map(wrapped);
      await find(a === b ? [] : [[a, b]]);
      return reader.poolsOf([a, b]).map(({ pool }) => pool);
    },
    async keepWarm(given) {
      const pairs = readValue(warmPairs, given, "The list of pairs to keep warm");
      if (reader.sources.length === 0) {
        throw new AtlasError(
          "INVALID_CONFIG",
          "The router has no built-in source, and a source of your own cannot be kept warm.",
          "Add a source such as uniswapV3(), or use route() alone.",
        );
      }
      await warm.add(pairs.map(({ tokenIn, tokenOut }) => [wrapped(tokenIn), wrapped(tokenOut)]));
    },
    warmRoute(request) {
      const query = toQuery(request);
      if (warm.covers(query)) return warm.answer(query)?.route;
      throw new AtlasError(
        "INVALID_ARGUMENT",
        `The router does not keep routes from ${query.tokenIn} to ${query.tokenOut} warm.`,
        "Name the pair in keepWarm() first, or use route().",
      );
    },
    refresh: () => warm.refresh(),
    stop: () => warm.stop(),
  };
}
