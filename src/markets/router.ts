import { MaxUint256, type Provider, ZeroAddress } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../adapters/ethers/rpc";
import { max } from "../base/bigint";
import { AtlasError, isAtlasError } from "../base/errors";
import { memo } from "../base/memo";
import { address, callback, milliseconds, readOptions, readValue, withMethods } from "../base/options";
import { messageOf, redact } from "../base/text";
import { abortOnTimeout } from "../base/timeout";
import { getGasPrice } from "../chain/fees";
import type { Rpc } from "../chain/ports";
import { waitForBlock } from "../chain/reads";
import { withLimits } from "../chain/rpc";
import { findPaths, type Search } from "./search";
import type { Hop, QuoteSource, Route } from "./types";

/** The markets of one chain. */
export interface RouterOptions {
  provider: Provider;
  /** The wrapped native token. It stands in for the zero address, prices gas, and is always a connector. */
  weth: string;
  sources: QuoteSource[];
  /** Further tokens that a two-hop route may pass through. At most 8. */
  connectors?: string[];
  /** How long one source may take over one quote. Default: 2,000. */
  timeoutMs?: number;
  /** Told, once a search, of each source that failed or was too slow. */
  onError?: (error: AtlasError) => void;
}

/** An amount to sell. The zero address is the native token. */
export interface RouteRequest {
  tokenIn: string;
  tokenOut: string;
  amountIn: bigint;
  /** Default: the latest. */
  blockNumber?: number;
  /** Default: what the node suggests. With zero, the largest output wins. */
  gasPrice?: bigint;
}

/** Finds routes on one chain. */
export interface Router {
  /** The wrapped native token, checksummed. */
  readonly weth: string;
  /**
   * The route of one or two hops that leaves the most after gas, or undefined if there is none.
   * Throws `QUOTE_FAILED` if it found none while a source was failing.
   */
  route(request: RouteRequest): Promise<Route | undefined>;
}

/** The gas whose cost is sold to learn a rate: about that of a route, so that the price impact is the real one. */
const REFERENCE_GAS = 200_000n;

const routerOptions = z.strictObject({
  provider: withMethods<Provider>("an ethers provider", "call", "getBlock"),
  weth: address,
  sources: z.array(withMethods<QuoteSource>("a quote source", "quote")).min(1),
  connectors: z.array(address).max(8).default([]),
  timeoutMs: milliseconds.default(2_000),
  onError: callback<NonNullable<RouterOptions["onError"]>>().optional(),
});
const routeRequest = z.strictObject({
  tokenIn: address,
  tokenOut: address,
  amountIn: z.bigint().nonnegative().max(MaxUint256),
  blockNumber: z.int().nonnegative().optional(),
  gasPrice: z.bigint().nonnegative().optional(),
});

/** A router over the given quote sources. */
export function createRouter(options: RouterOptions): Router {
  const { provider, weth, sources, timeoutMs, onError, ...rest } = readOptions(routerOptions, options, "createRouter");
  const wrapped = (token: string): string => (token === ZeroAddress ? weth : token);
  const connectors = [...new Set([weth, ...rest.connectors.map(wrapped)])];
  const gasPrices = memo<bigint>(1);
  const rpc = ethersRpc(provider);

  async function readChain(
    request: RouteRequest,
    signal: AbortSignal,
  ): Promise<{ block: Search["block"]; gasPrice: bigint }> {
    const limited = withLimits(rpc, { signal });
    const { number, hash } = await waitForBlock(limited, request.blockNumber, timeoutMs / 2);
    return {
      block: { number, hash },
      gasPrice: request.gasPrice ?? (await gasPrices(hash, () => getGasPrice(limited))),
    };
  }

  /** What `REFERENCE_GAS` costs in a token. */
  async function referenceCost(search: Search, token: string, gasPrice: bigint): Promise<bigint | undefined> {
    const wei = REFERENCE_GAS * gasPrice;
    if (token === weth || wei === 0n) return wei;
    const outputs = (await findPaths(search, weth, token, wei)).map((hops) => hops.at(-1)!.amountOut);
    return outputs.length > 0 ? max(...outputs) : undefined;
  }

  return {
    weth,
    async route(given) {
      const request = readValue(routeRequest, given, "The request for a route");
      const { amountIn } = request;
      const tokenIn = wrapped(request.tokenIn);
      const tokenOut = wrapped(request.tokenOut);
      const { block, gasPrice } = await abortOnTimeout((signal) => readChain(request, signal), { ms: timeoutMs }).catch(
        (error: unknown) => {
          throw quoteFailed("The node", error, rpc);
        },
      );
      const blockNumber = block.number;
      if (tokenIn === tokenOut) return { hops: [], amountOut: amountIn, gas: 0n, gasCost: 0n, blockNumber };
      if (amountIn === 0n) return undefined;

      const failures = new Map<QuoteSource, AtlasError>();
      const failed: Search["failed"] = (source, error) =>
        void failures.set(source, quoteFailed(`The quote source ${source.name}`, error, rpc));
      const search = { provider, block, sources, connectors, timeoutMs, failed };
      const [paths, cost] = await Promise.all([
        findPaths(search, tokenIn, tokenOut, amountIn),
        referenceCost(search, tokenOut, gasPrice),
      ]);
      for (const failure of failures.values()) onError?.(failure);
      if (paths.length === 0 && failures.size > 0) throw [...failures.values()][0];
      return paths.map((hops) => toRoute(hops, cost, blockNumber)).sort(bestFirst)[0];
    },
  };
}

function toRoute(hops: Hop[], referenceCost: bigint | undefined, blockNumber: number): Route {
  const gas = hops.reduce((sum, hop) => sum + hop.gas, 0n);
  const route = { hops, amountOut: hops.at(-1)!.amountOut, gas, blockNumber };
  return referenceCost === undefined ? route : { ...route, gasCost: (gas * referenceCost) / REFERENCE_GAS };
}

function bestFirst(a: Route, b: Route): number {
  const net = ({ amountOut, gasCost = 0n }: Route): bigint => amountOut - gasCost;
  return Number(net(b) - net(a) || a.gas - b.gas);
}

function quoteFailed(who: string, error: unknown, { urls }: Rpc): AtlasError {
  const reason = redact(isAtlasError(error) ? error.summary : messageOf(error), urls);
  // No cause is attached, because ethers puts the RPC URL in its errors.
  return new AtlasError(
    "QUOTE_FAILED",
    `${who} gave the router no answer: ${reason}.`,
    "Check the RPC endpoint and the source's addresses, or raise timeoutMs.",
  );
}
