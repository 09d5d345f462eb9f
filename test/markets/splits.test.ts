import { expect } from "chai";
import { concat, MaxUint256, toBeHex } from "ethers";
import { ethersProvider } from "../../src/adapters/ethers/rpc";
import type { AtlasError } from "../../src/base/errors";
import { createRpc } from "../../src/chain/rpc";
import { TestToken__factory } from "../../src/generated";
import type { RouterOptions } from "../../src/markets/router";
import { createRouter, encodeRoute, type MarketRouter, type QuotedRoute, uniswapV3 } from "../../src/solver";
import { FeeToken__factory, RouteRunner__factory } from "../../typechain-types";
import { fastClock } from "../support/clock";
import { startFaultyProxy } from "../support/faulty-proxy";
import { privateNetwork } from "../support/network";
import { provide } from "../support/provide";
import { refusal } from "../support/refusal";
import { countingProvider, deploySeededMarkets, ONE } from "../support/seeded-markets";
import type { Position } from "../support/uniswap-v3";

const USDC = 10n ** 6n;
const GWEI = 10n ** 9n;

describe("splits and warm routes over real pools", () => {
  let node: Awaited<ReturnType<typeof privateNetwork>>;
  let m: Awaited<ReturnType<typeof deploySeededMarkets>>;
  let counting: ReturnType<typeof countingProvider>;
  let runner: Awaited<ReturnType<RouteRunner__factory["deploy"]>>;
  let a: string, b: string, c: string;
  const routers: MarketRouter[] = [];

  before(async () => {
    node = await privateNetwork({});
    m = await deploySeededMarkets(node);
    ({ a, b, c } = await m.twentyPools());
    counting = countingProvider(node);
    runner = await new RouteRunner__factory(m.governance).deploy();
  });
  afterEach(() => routers.splice(0).forEach((each) => each.stop()));

  function router(options: Partial<RouterOptions> = {}): MarketRouter {
    const defaults = { provider: counting.provider, weth: m.weth, connectors: [c], sources: m.sources() };
    routers.push(createRouter({ ...defaults, timeoutMs: 600_000, refreshMs: 600_000, ...options }));
    counting.reset();
    return routers.at(-1)!;
  }

  /** What the route pays on chain. */
  async function execute(route: QuotedRoute): Promise<bigint> {
    const [{ tokenIn }, { tokenOut }] = [route.hops[0], route.hops.at(-1)!];
    await provide(m.wethContract, tokenIn, await runner.getAddress(), route.amountIn);
    const balance = () => TestToken__factory.connect(tokenOut, m.provider).balanceOf(runner);
    const before = await balance();
    await runner.run(encodeRoute(route), tokenIn, route.amountIn, tokenOut, route.amountOut);
    return (await balance()) - before;
  }

  const mine = () => node.request({ method: "evm_mine" });
  const calls = () => counting.counts.requests.filter((method) => method === "eth_call").length;

  it("sell 1,000 WETH for at least 1,747,000 USDC on chain, where one pool pays far less", async () => {
    const usdc = await m.token(6);
    await m.v3.deployFullRange([m.weth, 20_000n * ONE], [usdc, 36_000_000n * USDC], 500);
    await m.v3.deployFullRange([m.weth, 15_000n * ONE], [usdc, 27_000_000n * USDC], 3_000);
    const request = { tokenIn: m.weth, tokenOut: usdc, amountIn: 1_000n * ONE };
    const [route, single] = [(await router().route(request))!, (await router().route({ ...request, split: false }))!];
    expect(single.amountOut).to.be.below(1_714_000n * USDC);
    expect(await execute(route))
      .to.equal(route.amountOut)
      .and.be.at.least(1_747_000n * USDC);
  });

  it("come within 2 basis points of a brute-force split", async () => {
    for (let seed = 0; seed < (process.env.FULL_TESTS === "1" ? 100 : 2); seed++) {
      expect((await m.shortfall(seed, 24)).basisPoints, `seed ${seed}`).to.be.below(2);
    }
  });

  it("take three round trips over twenty pools, and pay what they quote", async () => {
    const route = (await router().route({ tokenIn: a, tokenOut: b, amountIn: 900n * ONE }))!;
    expect([counting.counts.roundTrips, calls()]).to.deep.equal([3, 3]);
    expect(route.hops.length).to.be.above(6);
    expect(new Set(route.hops.map(({ pool }) => pool!.address)).size).to.equal(route.hops.length);
    expect(await execute(route)).to.equal(route.amountOut);
  });

  it("buy an exact output for less than one path takes, and no less would do", async () => {
    const request = { tokenIn: b, tokenOut: a, amountOut: 400n * ONE, gasPrice: GWEI };
    const [route, single] = [(await router().route(request))!, (await router().route({ ...request, split: false }))!];
    expect(route.amountIn).to.be.below(single.amountIn);
    expect(await execute(route))
      .to.equal(route.amountOut)
      .and.be.within(request.amountOut, request.amountOut + 100n);
    expect(await router().route({ ...request, amountOut: MaxUint256 })).to.equal(undefined);
  });

  it("use fewer pools as gas gets dearer, and keep to the hops and kinds that are asked for", async () => {
    const one = router();
    const hops = async (options: object) =>
      (await one.route({ tokenIn: a, tokenOut: b, amountIn: 300n * ONE, gasPrice: 0n, ...options }))!.hops;
    expect((await hops({ gasPrice: 2_000n * GWEI })).length).to.be.below((await hops({})).length);
    expect((await hops({ maxHops: 1 })).map(({ tokenOut }) => tokenOut)).to.satisfy((all: string[]) =>
      all.every((token) => token === b),
    );
    expect([...new Set((await hops({ kinds: ["uniswap-v2"] })).map(({ pool }) => pool!.kind))]).to.deep.equal([
      "uniswap-v2",
    ]);
  });

  it("count a rollup's data fee, on the OP stack and on Arbitrum", async () => {
    const request = { tokenIn: a, tokenOut: b, amountIn: 300n * ONE, gasPrice: GWEI };
    const plain = (await router().route(request))!;
    expect(plain.dataFee).to.equal(0n);
    const rollups = {
      // Returns the size of its calldata times 2^52.
      "0x420000000000000000000000000000000000000F": "0x3660341b5f5260205ff3",
      // Returns 0, 2^22 and 0.
      "0x000000000000000000000000000000000000006C": concat(["0x62", toBeHex(2 ** 22, 3), "0x60205260605ff3"]),
    };
    for (const [address, code] of Object.entries(rollups)) {
      await node.request({ method: "hardhat_setCode", params: [address, code] });
      await mine();
      const route = (await router().route(request))!;
      await node.request({ method: "hardhat_setCode", params: [address, "0x"] });
      await mine();
      expect(route.hops.length).to.be.below(plain.hops.length);
      expect(Number(route.dataFee) / route.hops.length / 4.3e15).to.be.within(90, 115);
      expect(route.gasCost).to.be.above((route.dataFee * 9n) / 10n);
    }
  });

  it("read further into a pool whose ticks a first read did not cover", async () => {
    const [x, y] = [await m.token(), await m.token()];
    const bands = Array.from({ length: 40 }, (_, index): Position => [-10 * (index + 1), 10 * (index + 1), 100n * ONE]);
    await m.v3.deployPool(x, y, 500, [...bands, [-60_000, 60_000, 10n * ONE]]);
    const request = { tokenIn: x, tokenOut: y, amountIn: 150n * ONE };
    // This moves the price over a hundred times.
    const far = (await router().route(request))!;
    expect(far).to.include({ amountIn: request.amountIn });

    // Beside other pools, it gets too little of so small a call for forty ticks.
    for (const fee of [3_000, 10_000]) await m.v3.deployPool(x, y, fee, [[-600, 600, ONE]]);
    const warm = router({ callGas: 3_000_000, connectors: [] });
    await warm.keepWarm([request]);
    const near = { ...request, amountIn: 40n * ONE };
    expect(warm.warmRoute(near)).to.equal(undefined);
    await warm.refresh();
    const route = warm.warmRoute(near)!;
    expect(await execute(route)).to.equal(route.amountOut);
  });

  it("leave out a token that delivers less than was sent, and one that is listed, each with its reason", async () => {
    const taxed = await (await new FeeToken__factory(m.governance).deploy()).getAddress();
    await m.v2.deployPair([taxed, 10n ** 6n * ONE], [a, 10n ** 6n * ONE]);
    await m.v2.deployPair([taxed, 10n ** 6n * ONE], [b, 10n ** 7n * ONE]);
    const one = router({ connectors: [taxed, c], excludeTokens: [c.toLowerCase()] });
    const route = (await one.route({ tokenIn: a, tokenOut: b, amountIn: 500n * ONE }))!;
    expect(route.hops.map(({ tokenOut }) => tokenOut))
      .not.to.include(taxed)
      .and.not.include(c);
    expect(one.excludedTokens.get(taxed)).to.include("delivered");
    expect(one.excludedTokens.get(c)).to.include("excludeTokens");
    for (const tokenIn of [taxed, c])
      expect(await one.route({ tokenIn, tokenOut: b, amountIn: ONE })).to.equal(undefined);
  });

  it("name a source that is set up wrongly: in check, in keepWarm, and beside a route from the others", async () => {
    const errors: AtlasError[] = [];
    const wrong = uniswapV3({ factory: `${m.v2.factory.target}`, name: "misplaced" });
    const one = router({ sources: [...m.sources(), wrong], onError: (error) => errors.push(error) });
    expect(await refusal("INVALID_CONFIG", () => one.check())).to.include("misplaced");
    await refusal("INVALID_CONFIG", () => one.keepWarm([{ tokenIn: a, tokenOut: b }]));
    expect(await one.route({ tokenIn: a, tokenOut: b, amountIn: ONE })).to.include({ amountIn: ONE });
    expect(errors.map(({ summary }) => summary).join()).to.include("misplaced");
    await router().check();
    expect(await router().pools(a, b)).to.have.length(5);
  });

  it("hold behind a node that refuses batches and large calls, and fails now and then", async () => {
    const clock = fastClock(50);
    const proxy = await startFaultyProxy(node, { batch: { max: 0, refusal: "http-500" }, reverts: "parity", clock });
    try {
      proxy.intercept = ({ method, params }) =>
        method === "eth_call" && (Number(params[0].gas) > 5e6 || params.length > 2)
          ? { error: { code: -32000, message: "gas limit too high" } }
          : undefined;
      proxy.failAt(2, "503");
      const request = { tokenIn: a, tokenOut: b, amountIn: 200n * ONE, gasPrice: GWEI };
      const provider = ethersProvider(createRpc(proxy.url, { clock, timeoutMs: 6e7 }));
      expect(await router({ provider }).route(request)).to.deep.equal(await router().route(request));
    } finally {
      proxy.stop();
    }
  });

  describe("kept warm", () => {
    const pair = () => ({ tokenIn: a, tokenOut: b });

    /** A router whose time moves only when told to. */
    function onManualClock(options: Partial<RouterOptions>) {
      let now = 0;
      const timers = new Set<{ at: number; callback: () => void }>();
      const setTimer = (ms: number, callback: () => void) => {
        const timer = { at: now + ms, callback };
        timers.add(timer);
        return () => void timers.delete(timer);
      };
      const state = { isDown: false };
      const request = ({ method, params }: { method: string; params?: unknown }) =>
        state.isDown ? Promise.reject(new Error("down")) : counting.provider.send(method, params as unknown[]);
      const rpc = createRpc({ request }, { inProcess: true, clock: { now: () => now, setTimer } });
      const one = router({ ...options, provider: ethersProvider(rpc) });
      async function pass(ms: number): Promise<void> {
        now += ms;
        for (const timer of [...timers].filter(({ at }) => at <= now)) {
          timers.delete(timer);
          timer.callback();
          while (timers.size === 0) await new Promise((resolve) => setImmediate(resolve));
        }
      }
      return { one, pass, state, timers };
    }

    it("answer both ways and for both ends with no request, as a cold search and the chain do", async () => {
      const [cold, warm] = [router(), router()];
      await warm.keepWarm([pair()]);
      const requests = [ONE / 1_000n, 700n * ONE].flatMap((amount) => [
        { tokenIn: a, tokenOut: b, amountIn: amount, gasPrice: GWEI },
        { tokenIn: b, tokenOut: a, amountOut: amount, gasPrice: GWEI },
      ]);
      counting.reset();
      const routes = requests.map((request) => warm.warmRoute(request)!);
      expect(await warm.route(requests[2])).to.deep.equal(routes[2]);
      expect(counting.counts.requests).to.deep.equal([]);
      for (const [index, request] of requests.entries()) {
        const { amountIn, amountOut, blockNumber } = (await cold.route(request))!;
        expect(routes[index]).to.include({ amountIn, amountOut, blockNumber, exact: true });
      }
      expect(await execute(routes[2])).to.equal(routes[2].amountOut);
      await refusal("INVALID_ARGUMENT", () =>
        warm.warmRoute({ ...pair(), tokenIn: `${runner.target}`, amountIn: ONE }),
      );
    });

    it("refresh in one call for a new block, at most every refreshMs, until they are stopped", async () => {
      const { one, pass, timers } = onManualClock({ refreshMs: 500 });
      await one.keepWarm([pair()]);
      const quote = () => one.warmRoute({ ...pair(), amountIn: 50n * ONE })!;
      const before = quote();
      counting.reset();
      await pass(500);
      expect(counting.counts.requests).to.deep.equal(["eth_getBlockByNumber"]);
      await execute(before);
      await pass(499);
      expect(quote()).to.deep.equal(before);
      await pass(1);
      expect(calls()).to.equal(1);
      expect(quote().blockNumber).to.equal(await m.provider.getBlockNumber());
      expect(quote().amountOut).to.be.below(before.amountOut);
      one.stop();
      expect(timers.size).to.equal(0);
    });

    it("report a failed refresh, give nothing once they are too old, and recover", async () => {
      const errors: AtlasError[] = [];
      const { one, pass, state } = onManualClock({
        refreshMs: 500,
        maxAgeMs: 900,
        onError: (error) => errors.push(error),
      });
      await one.keepWarm([pair()]);
      const hasRoute = () => one.warmRoute({ ...pair(), amountIn: ONE }) !== undefined;
      const seen: boolean[] = [];
      for (const isDown of [true, true, false]) {
        state.isDown = isDown;
        await pass(500);
        seen.push(hasRoute());
      }
      expect(seen).to.deep.equal([true, false, true]);
      expect(errors.map(({ code }) => code)).to.deep.equal(["QUOTE_FAILED", "QUOTE_FAILED"]);
    });

    it("find a pool that is created later, and follow a block that replaces another", async () => {
      const [x, y] = [await m.token(), await m.token()];
      const one = router({ connectors: [] });
      await one.keepWarm([{ tokenIn: x, tokenOut: y }]);
      const quote = async () => (await one.refresh(), one.warmRoute({ tokenIn: x, tokenOut: y, amountIn: ONE }));
      expect(await quote()).to.equal(undefined);
      await m.v2.deployPair([x, 100n * ONE], [y, 100n * ONE]);
      const route = (await quote())!;
      await provide(m.wethContract, x, await runner.getAddress(), ONE);
      const snapshot = await node.request({ method: "evm_snapshot" });
      await runner.run(encodeRoute(route), x, ONE, y, 0);
      const moved = (await quote())!;
      await node.request({ method: "evm_revert", params: [snapshot] });
      await mine();
      expect(moved.amountOut).to.be.below(route.amountOut);
      expect(await quote()).to.include({ blockNumber: moved.blockNumber, amountOut: route.amountOut });
    });
  });
});
