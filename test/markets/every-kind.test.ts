import { expect } from "chai";
import { ethers, network } from "hardhat";
import { createRouter, encodeRoute, type MarketRouter, type QuoteSource } from "../../src/solver";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { RouteRunner__factory } from "../../typechain-types";
import { deployEveryKind } from "../support/every-pool-kind";
import { provide } from "../support/provide";
import { countingProvider, ONE } from "../support/seeded-markets";

const USD = 10n ** 6n;
const INTERPOLATED = /Aerodrome|Balancer|Curve/;

describe("the router, over every kind of pool", () => {
  let atlas: AtlasFixture, weth: string, usd: string;
  const sources = new Map<string, QuoteSource>();
  const routers: MarketRouter[] = [];
  const { provider, counts, reset } = countingProvider(network.provider);

  before(async () => {
    atlas = await atlasFixture(ethers);
    [weth, usd] = [`${atlas.weth.target}`, `${(await atlas.deployToken({ decimals: 6 })).target}`];
    for (const [name, open] of Object.entries((await deployEveryKind(atlas)).open)) {
      // Balancer's weights are 80 and 20, so this puts every pool near a price of one.
      sources.set(name, await open([weth, 500n * ONE], [usd, (name.startsWith("Balancer") ? 126n : 505n) * USD]));
    }
  });
  after(() => routers.forEach((each) => each.stop()));

  function router(...some: QuoteSource[]): MarketRouter {
    routers.push(createRouter({ provider, weth, sources: some, timeoutMs: 600_000, refreshMs: 600_000 }));
    return routers.at(-1)!;
  }

  it("gives a warm answer that is exact, or within 5 basis points where the curve is interpolated", async () => {
    for (const [name, source] of sources) {
      const [cold, warm] = [router(source), router(source)];
      await warm.keepWarm([{ tokenIn: weth, tokenOut: usd }]);
      for (const size of [
        { tokenIn: weth, tokenOut: usd, amountIn: ONE / 3n },
        { tokenIn: weth, tokenOut: usd, amountIn: 130n * ONE },
        { tokenIn: usd, tokenOut: weth, amountIn: 23n * USD },
        { tokenIn: weth, tokenOut: usd, amountOut: 41n * USD },
      ]) {
        const request = { ...size, gasPrice: 0n };
        const [ours, theirs] = [warm.warmRoute(request)!, (await cold.route(request))!];
        expect(ours.exact, name).to.equal(!INTERPOLATED.test(name));
        for (const field of ["amountIn", "amountOut"] as const) {
          expect(ours[field], name).to.be.closeTo(theirs[field], ours.exact ? 0n : (theirs[field] * 5n) / 10_000n);
        }
      }
    }
  });

  it("splits over all of them in three round trips, and the chain pays the quote", async () => {
    const runner = await new RouteRunner__factory(atlas.accounts.user).deploy();
    await provide(atlas.weth, weth, `${runner.target}`, 3_000n * ONE);
    const all = router(...sources.values());
    const request = { tokenIn: weth, tokenOut: usd, gasPrice: 0n };
    reset();
    const sale = (await all.route({ ...request, amountIn: 1_200n * ONE }))!;
    expect(counts.roundTrips).to.equal(3);
    expect(new Set(sale.hops.map(({ pool }) => pool!.kind)).size).to.equal(8);
    const purchase = (await all.route({ ...request, amountOut: sale.amountOut }))!;
    expect(purchase.amountIn).to.be.closeTo(sale.amountIn, sale.amountIn / 10_000n);
    for (const route of [sale, purchase]) {
      const paid = await runner.run.staticCall(encodeRoute(route), weth, route.amountIn, usd, sale.amountOut);
      // Each Curve pool may pay a unit more than its quote.
      expect(paid - route.amountOut).to.be.within(0, 2);
    }
  });
});
