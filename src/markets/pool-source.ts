import { ethersRpc } from "../adapters/ethers/rpc";
import { memo } from "../base/memo";
import { withTimeout } from "../base/timeout";
import { withLimits } from "../chain/rpc";
import { andThen, DEFAULT_CALL_GAS, type ProbeContext, runTasks, toTask } from "./probe";
import { quoteSteps } from "./read-curve";
import type { Pool, PoolFinder, PoolSource, QuoteRequest, QuoteSource } from "./types";

const CACHE_SIZE = 64;
/** Stands for the wrapped native token where none is known, so that no pool of the native token is found. */
const NO_WETH = "0x000000000000000000000000000000000000dEaD";

const builtIn = new WeakSet<QuoteSource["quote"]>();

/** A built-in source. A router reads its pools' curves. `quote` is for callers who ask it themselves, or wrap it. */
export function quoteSource(finder: PoolFinder): PoolSource {
  const cached = memo<string>(CACHE_SIZE);
  const limits = { callGas: DEFAULT_CALL_GAS };
  const quote: QuoteSource["quote"] = async ({
    provider,
    block,
    signal,
    tokenIn,
    tokenOut,
    amountIn,
  }: QuoteRequest) => {
    const context: ProbeContext = {
      rpc: withLimits(ethersRpc(provider), { signal }),
      block: block.number,
      limits,
      // A call that hangs has to fail, or the cache would hand it to every later search of that block.
      cache: (request, load) => cached(block.hash + request, () => withTimeout(load(), { signal })),
    };
    let pools: Pool[] = [];
    const search = andThen(toTask(finder.find(tokenIn, tokenOut, NO_WETH)), (found) => (pools = found));
    await runTasks(context, [toTask(finder.check()), search]);
    const answers = await runTasks(
      context,
      pools.map((pool) => quoteSteps([{ pool, tokenIn, tokenOut, weight: 1n }], amountIn)),
    );
    return answers
      .map(([{ amountOut, gas }], index) => ({ amountOut, gas, pool: pools[index] }))
      .filter(({ amountOut }) => amountOut > 0n);
  };
  builtIn.add(quote);
  return { ...finder, quote };
}

/** Whether a source is one of ours, with its own `quote`. One whose `quote` was replaced is asked as a user's is. */
export function isPoolSource(source: QuoteSource): source is PoolSource {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only compared.
  return builtIn.has(source.quote) && "find" in source;
}
