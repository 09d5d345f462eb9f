import { AbiCoder, concat, Interface, type Result } from "ethers";
import { z } from "zod";
import { ethersRpc } from "../adapters/ethers/rpc";
import { memo } from "../base/memo";
import { address, readOptions } from "../base/options";
import { withTimeout } from "../base/timeout";
import { call } from "../chain/call";
import { withLimits } from "../chain/rpc";
import { abi as v2Abi } from "../generated/abi/V2ReservesProbe";
import { abi as v3Abi } from "../generated/abi/V3QuoteProbe";
import { creationCode as v2Code } from "../generated/bytecode/V2ReservesProbe";
import { creationCode as v3Code } from "../generated/bytecode/V3QuoteProbe";
import { decodeRevert } from "../protocol/revert";
import type { Quote, QuoteRequest, QuoteSource } from "./types";

const V2_PROBE = new Interface(v2Abi);
const V3_PROBE = new Interface(v3Abi);
const CACHE_SIZE = 1_024;
const BPS = 10_000n;
const MAX_RESERVE = 2n ** 112n - 1n;
const MAX_V3_INPUT = 2n ** 255n - 1n;
// Each pool may take 3,000,000 gas, and Osaka caps a call at 16,777,216.
const FEES_PER_CALL = 5;
const PROBE_GAS = 16_000_000n;
// Measured with `SwapRoute` and plain ERC-20s. The V3 figure is what follows the part that the probe meters.
const V2_GAS = 90_000n;
const V3_PAYMENT_GAS = 35_000n;

/** A Uniswap V2 factory, or that of a fork. */
export interface UniswapV2Options {
  factory: string;
  /** The pairs' swap fee. Default: 30. */
  feeBps?: number;
  /** Default: `uniswap-v2`. */
  name?: string;
}

/** A Uniswap V3 factory, or that of a fork whose pools call `uniswapV3SwapCallback`. */
export interface UniswapV3Options {
  factory: string;
  /** The fee tiers to try, in millionths. Default: 100, 500, 3,000 and 10,000. */
  fees?: number[];
  /** Default: `uniswap-v3`. */
  name?: string;
}

const v2Options = z.strictObject({
  factory: address,
  feeBps: z.int().min(0).max(9_999).default(30),
  name: z.string().default("uniswap-v2"),
});
const v3Options = z.strictObject({
  factory: address,
  fees: z.array(z.int().min(0).max(999_999)).min(1).max(20).default([100, 500, 3_000, 10_000]),
  name: z.string().default("uniswap-v3"),
});

/** Quotes the pairs of a V2 factory from their reserves. */
export function uniswapV2(options: UniswapV2Options): QuoteSource {
  const { factory, feeBps, name } = readOptions(v2Options, options, "uniswapV2");
  const cached = memo<Result>(CACHE_SIZE);
  return {
    name,
    async quote(request) {
      const { tokenIn, tokenOut, amountIn, block } = request;
      const zeroForOne = BigInt(tokenIn) < BigInt(tokenOut);
      const [token0, token1] = zeroForOne ? [tokenIn, tokenOut] : [tokenOut, tokenIn];
      const [pair, reserve0, reserve1] = (await cached(`${block.hash} ${token0} ${token1}`, () => {
        const creation = concat([v2Code, V2_PROBE.encodeDeploy([factory, token0, token1])]);
        return probe(request, creation, ["address", "uint256", "uint256"]);
      })) as unknown as [string, bigint, bigint];

      const [reserveIn, reserveOut] = zeroForOne ? [reserve0, reserve1] : [reserve1, reserve0];
      if (reserveIn === 0n || reserveIn + amountIn > MAX_RESERVE) return [];
      const afterFee = amountIn * (BPS - BigInt(feeBps));
      const amountOut = (afterFee * reserveOut) / (reserveIn * BPS + afterFee);
      return [{ amountOut, gas: V2_GAS, pool: { kind: "uniswap-v2", address: pair, feeBps } }];
    },
  };
}

/** Quotes the pools of a V3 factory by running their own `swap` in an `eth_call`. */
export function uniswapV3(options: UniswapV3Options): QuoteSource {
  const { factory, fees, name } = readOptions(v3Options, options, "uniswapV3");
  const cached = memo<Result>(CACHE_SIZE);
  const batches = Array.from({ length: Math.ceil(fees.length / FEES_PER_CALL) }, (_, index) =>
    fees.slice(index * FEES_PER_CALL, (index + 1) * FEES_PER_CALL),
  );

  async function quoteTiers(request: QuoteRequest, tiers: number[]): Promise<Quote[]> {
    const swap = [request.tokenIn, request.tokenOut, request.amountIn, tiers] as const;
    const [answers] = (await cached(`${request.block.hash} ${swap.join(" ")}`, () => {
      const creation = concat([v3Code, V3_PROBE.encodeDeploy([factory, ...swap])]);
      return probe(request, creation, ["(address,uint256,uint256)[]"]);
    })) as unknown as [[string, bigint, bigint][]];
    return [...answers]
      .map(([pool, amountOut, gas], index): Quote => ({
        amountOut,
        gas: gas + V3_PAYMENT_GAS,
        pool: { kind: "uniswap-v3", address: pool, fee: tiers[index] },
      }))
      .filter(({ amountOut }) => amountOut > 0n);
  }

  return {
    name,
    async quote(request) {
      if (request.amountIn > MAX_V3_INPUT) return [];
      return (await Promise.all(batches.map((tiers) => quoteTiers(request, tiers)))).flat();
    },
  };
}

async function probe({ provider, block, signal }: QuoteRequest, data: string, types: string[]): Promise<Result> {
  const calling = call(
    withLimits(ethersRpc(provider), { signal }),
    { data, gasLimit: PROBE_GAS },
    { block: block.number },
  );
  // A call that hangs has to fail, or the cache would hand it to every later search of that block.
  const answer = await withTimeout(calling, { signal });
  if (!answer.reverted) return AbiCoder.defaultAbiCoder().decode(types, answer.data);
  const { name, args } = decodeRevert(answer.data);
  throw new Error(`its factory or pool reverts${name ? ` with ${name}(${args.join(", ")})` : ""}`);
}
