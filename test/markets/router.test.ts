import { expect } from "chai";
import { getAddress, toBeHex, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import type { AtlasError } from "../../src/base/errors";
import * as routing from "../../src/solver";
import type { RouterOptions } from "../../src/markets/router";
import type { QuoteRequest } from "../../src/markets/types";
import { memo } from "../../src/base/memo";
import { refusal } from "../support/refusal";

const { provider } = ethers;
const [weth, a, b, c] = [0xa0, 0xa1, 0xa2, 0xa3].map((n) => getAddress(toBeHex(n, 20)));
const request = { tokenIn: a, tokenOut: b, amountIn: 1_000_000n, gasPrice: 0n };

type Market = [tokenIn: string, tokenOut: string, percent: bigint, gas?: bigint, depth?: bigint];

const source = (name: string, ...markets: Market[]): routing.QuoteSource => ({
  name,
  quote: ({ tokenIn, tokenOut, amountIn }) =>
    markets
      .filter(([from, to, , , depth = amountIn]) => from === tokenIn && to === tokenOut && amountIn <= depth)
      .map(([, , percent, gas = 100_000n]) => ({ amountOut: (amountIn * percent) / 100n, gas })),
});
const router = (sources: routing.QuoteSource[], options: Partial<RouterOptions> = {}) =>
  routing.createRouter({ provider, weth, sources, timeoutMs: 600_000, ...options });

describe("the router", () => {
  it("takes a second hop only while it pays for its gas, priced in the output token", async () => {
    const both = router([source("direct", [a, b, 100n]), source("detour", [a, weth, 55n], [weth, b, 200n])]);
    const cheap = await both.route(request);
    expect(cheap).to.include({ amountOut: 1_100_000n, gas: 200_000n, gasCost: 0n });
    expect(cheap!.hops.map((hop) => hop.amountIn)).to.deep.equal([1_000_000n, 550_000n]);
    expect(await both.route({ ...request, gasPrice: 1n })).to.include({ amountOut: 1_000_000n, gasCost: 200_000n });
    const { gasPrice } = await provider.getFeeData();
    expect(await both.route({ ...request, gasPrice: undefined })).to.include({ gasCost: 200_000n * gasPrice! });
  });

  it("ranks by output, then by gas, where gas has no price", async () => {
    const markets = source("s", [a, b, 100n, 9n], [a, b, 101n, 7n], [a, b, 101n, 5n]);
    const route = await router([markets]).route({ ...request, gasPrice: 1n });
    expect(route).to.include({ amountOut: 1_010_000n, gas: 5n }).and.not.have.property("gasCost");
  });

  it("goes through listed connectors only, and by a worse first hop if the best overfills the second", async () => {
    const markets = source("s", [a, c, 100n], [a, c, 99n], [c, b, 100n, 1n, 990_000n]);
    expect(await router([markets]).route(request)).to.equal(undefined);
    expect(await router([markets], { connectors: [c.toLowerCase()] }).route(request)).to.include({
      amountOut: 990_000n,
    });
  });

  it("needs no hop to wrap, and has no route for nothing", async () => {
    const one = router([source("s", [a, b, 100n])]);
    const wrap = await one.route({ ...request, tokenIn: ZeroAddress, tokenOut: weth });
    expect(wrap).to.deep.include({ hops: [], amountOut: request.amountIn });
    expect(await one.route({ ...request, amountIn: 0n })).to.equal(undefined);
  });

  it("reads one block, though the chain moves during the search", async () => {
    const blocks = new Set<number>();
    const quote = async ({ block, amountIn }: QuoteRequest) => {
      blocks.add(block.number);
      await provider.send("evm_mine", []);
      return [{ amountOut: amountIn, gas: 1n }];
    };
    const route = await router([{ name: "s", quote }]).route(request);
    expect([...blocks]).to.deep.equal([route!.blockNumber]);
  });

  it("gets past sources that throw, hang or talk nonsense, and reports each once without its URL", async () => {
    const [errors, signals]: [AtlasError[], AbortSignal[]] = [[], []];
    const broken: routing.QuoteSource[] = [
      { name: "throws", quote: () => Promise.reject(new Error("403 from https://rpc.invalid/secret")) },
      { name: "hangs", quote: ({ signal }) => new Promise(() => signals.push(signal)) },
      { name: "nonsense", quote: () => [{ amountOut: 1e30, gas: 0n }] as never },
    ];
    // A node that answers at once, so that only the source that hangs can meet the timeout.
    const block = await provider.getBlock("latest");
    const node = { call() {}, getBlock: async () => block } as never;
    const options = { provider: node, timeoutMs: 20, onError: (error: AtlasError) => errors.push(error) };
    const pinned = { ...request, blockNumber: block!.number };
    const route = await router([...broken, source("s", [a, weth, 100n], [weth, b, 90n])], options).route(pinned);

    expect(route).to.include({ amountOut: 900_000n });
    expect(errors.map(({ summary }) => summary.split(" ")[3])).to.have.members(["throws", "hangs", "nonsense"]);
    expect(errors.join()).not.to.include("secret");
    expect(signals.map(({ aborted }) => aborted)).to.deep.equal([true, true, true]);
    await refusal("QUOTE_FAILED", () => router(broken, options).route(pinned));
  });

  it("refuses bad options and requests by name", async () => {
    const sources = [source("s", [a, b, 100n])];
    for (const [name, action] of Object.entries({
      sources: () => router([]),
      weth: () => router(sources, { weth: "0x12" }),
      timeout: () => router(sources, { timeout: 1 } as never),
      feeBps: () => routing.uniswapV2({ factory: a, feeBps: 0.3 }),
      fees: () => routing.uniswapV3({ factory: a, fees: [] }),
      amountIn: () => router(sources).route({ ...request, amountIn: 5 as never }),
      amountOut: () => router(sources).route({ ...request, amountOut: 5n }),
      maxHops: () => router(sources).route({ ...request, maxHops: 4 }),
      maxAgeMs: () => router(sources, { refreshMs: 500, maxAgeMs: 500 }),
      excludeTokens: () => router(sources, { excludeTokens: ["USDT"] }),
      "kept warm": () => router(sources).keepWarm([{ tokenIn: a, tokenOut: b }]),
      pool: async () => routing.encodeRoute((await router(sources).route(request))!),
    })) {
      const code = ["amountIn", "amountOut", "maxHops", "pool"].includes(name) ? "INVALID_ARGUMENT" : "INVALID_CONFIG";
      expect(await refusal(code, action)).to.include(name);
    }
    await refusal("QUOTE_FAILED", () => router(sources).route({ ...request, blockNumber: 2 ** 40 }));
  });
});

describe("the router, over a user's sources that name their pools", () => {
  let asked = 0;
  const adapterAt = (index: number) => getAddress(toBeHex(0xada0 + index, 20));
  const payout = (amountIn: bigint, depth: bigint) => (amountIn * depth) / (depth + amountIn);
  /** A constant product for every pair, whose data commits to the amount, as a signed quote's does. */
  const desk = (index: number, depth = 10n ** 7n, limit = depth): routing.QuoteSource => ({
    name: `desk ${index}`,
    quote({ amountIn }) {
      asked++;
      const pool = { kind: "adapter", address: adapterAt(index), data: toBeHex(amountIn, 32) } as const;
      return amountIn > limit ? [] : [{ amountOut: payout(amountIn, depth), gas: 1n, pool }];
    },
  });

  it("splits over them, and asks each for the very amount of its hop", async () => {
    const route = (await router([desk(0), desk(1, 3n * 10n ** 7n)]).route({ ...request, maxHops: 1 }))!;
    expect(route.amountOut).to.be.closeTo(payout(request.amountIn, 4n * 10n ** 7n), 5n);
    expect(route.hops.map(({ pool }) => BigInt((pool as { data: string }).data))).to.deep.equal(
      route.hops.map((hop) => hop.amountIn),
    );
    expect((await router([desk(0), desk(1)]).route({ ...request, split: false }))!.hops).to.have.length(1);
  });

  it("splits an amount that is over the limit of each", async () => {
    const desks = [0, 1].map((index) => desk(index, 10n ** 9n, 800_000n));
    expect(await router(desks).route(request)).to.include({ amountIn: request.amountIn });
  });

  it("finds the input for an exact output, whatever the decimals", async () => {
    const scaled: routing.QuoteSource = {
      name: "scaled",
      quote: async (swap) =>
        (await desk(0, 10n ** 21n).quote(swap)).map((quote) => ({ ...quote, amountOut: quote.amountOut / 10n ** 12n })),
    };
    const route = (await router([scaled]).route({
      tokenIn: a,
      tokenOut: b,
      amountOut: 10n ** 8n,
      gasPrice: 0n,
      maxHops: 1,
    }))!;
    expect(route.amountOut).to.be.within(10n ** 8n, 10n ** 8n + 100n);
    expect(route.amountOut).to.equal(payout(route.amountIn, 10n ** 21n) / 10n ** 12n);
  });

  it("finds a path of three hops", async () => {
    const three = router([source("s", [a, c, 100n], [c, weth, 100n], [weth, b, 99n])], { connectors: [c] });
    expect((await three.route(request))!.hops.map(({ tokenOut }) => tokenOut)).to.deep.equal([c, weth, b]);
    expect(await three.route({ ...request, maxHops: 2 })).to.equal(undefined);
  });

  it("makes no more than ten times the calls for ten times the sources", async () => {
    const callsFor = async (count: number) => {
      asked = 0;
      const desks = Array.from({ length: count }, (_, index) => desk(index, 10n ** 7n + BigInt(index) * 1_000n));
      await router(desks, { connectors: [c] }).route(request);
      return asked;
    };
    expect(await callsFor(20)).to.be.at.most(10 * (await callsFor(2)));
  });
});

describe("the quote cache", () => {
  it("keeps the most recently used answers, and no failure", async () => {
    const [cached, loaded] = [memo<void>(2), [] as string[]];
    for (const key of "abacab") await cached(key, async () => void loaded.push(key));
    expect(loaded.join("")).to.equal("abcb");
    await expect(cached("x", () => Promise.reject(new Error("down")))).to.be.rejected;
    await expect(cached("x", async () => {})).to.be.fulfilled;
  });
});
