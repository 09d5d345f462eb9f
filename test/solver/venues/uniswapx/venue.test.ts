import path from "node:path";
import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { createRouter, type FeedSink, type Submitter, uniswapV2 } from "../../../../src/solver";
import { KINDS } from "../../../../src/markets";
import { routeLimitsOf } from "../../../../src/solver/venues/uniswapx/filler";
import { Reactors } from "../../../../src/solver/venues/uniswapx/reactor";
import {
  FeeToken__factory,
  ProtocolFees__factory,
  TestToken__factory,
  UniswapXRouteFiller__factory,
} from "../../../../typechain-types";
import { refusal } from "../../../support/refusal";
import { emptyFolder } from "../../../support/scratch";
import { until } from "../../../support/submitting";
import { deployUniswapV2 } from "../../../support/uniswap-v2";
import { DECAY, ONE, type OrderSpec, sharedUniswapX, type UniswapX } from "../../../support/uniswapx";
import { useUniswapXEngines } from "./engines";

describe("uniswapXVenue, in an engine", () => {
  let x: UniswapX, assets: string[];
  const start = useUniswapXEngines(() => x);

  before(async () => {
    x = await sharedUniswapX();
    assets = [ZeroAddress, x.sold, x.bought, x.weth];
  });

  const holdings = (account: string) => Promise.all(assets.map((asset) => x.balance(account, asset)));
  const worth = async () => (await holdings(x.solver.address)).reduce((a, b) => a + b);
  const sent = () => x.provider.getTransactionCount(x.solver.address);

  /** A submitter that lets a test act just before the fill, and no other transaction, is signed. */
  const beforeFill = (act: () => unknown, after = () => {}): Submitter => ({
    ...x.submitter,
    async submit(submission, hooks) {
      if (assets.includes(submission.to)) return x.submitter.submit(submission, hooks);
      await act();
      const end = await x.submitter.submit(submission, hooks);
      after();
      hooks.signal.throwIfAborted();
      return end;
    },
  });

  async function expectCleanFill(via: "inventory" | "route", spec: OrderSpec) {
    const [{ run }, before] = [await start({ strategy: { via } }), await worth()];
    const ending = await run(await x.order(spec));
    expect(ending, ending.detail).to.include({ status: "won", realized: (await worth()) - before });
    expect(Number(ending.realized) / Number(ending.quoted)).to.be.within(0.99, 1.01);
    expect(await holdings(`${x.filler.target}`)).to.deep.equal([0n, 0n, 0n, 0n]);
    for (const owner of [x.solver, x.filler]) {
      const reactor = x.contracts[spec.type ?? "exclusive-dutch"];
      for (const asset of assets.slice(1)) expect(await x.token(asset).allowance(owner, reactor)).to.equal(0);
    }
  }

  for (const via of ["inventory", "route"] as const) {
    const decaying = (token: string): OrderSpec => ({
      startsIn: -10,
      outputs: [
        [token, 9n * ONE, 8n * ONE],
        [token, ONE / 10n, ONE / 11n, x.governance.address],
      ],
    });

    it(`fills a decaying order with a fee output by ${via}, and leaves no allowance`, () =>
      expectCleanFill(via, decaying(x.bought)));

    it(`fills a V2 order with native outputs by ${via}`, () =>
      expectCleanFill(via, { ...decaying(ZeroAddress), type: "v2-dutch" }));

    it(`fills an order that only unwraps, and is its alone, by ${via}`, () => {
      const filler = via === "route" ? `${x.filler.target}` : x.solver.address;
      return expectCleanFill(via, { input: [x.weth, 2n * ONE], outputs: [[ZeroAddress, ONE]], exclusive: [filler, 0] });
    });

    it(`pays the protocol's fee and an exclusivity premium by ${via}`, async () => {
      const reactor = x.contracts["v2-dutch"];
      const fees = await new ProtocolFees__factory(x.governance).deploy(via === "route");
      await reactor.setProtocolFeeController(fees);
      try {
        await expectCleanFill(via, { type: "v2-dutch", exclusive: [x.rival.address, 101] });
      } finally {
        await reactor.setProtocolFeeController(ZeroAddress);
      }
      const collected = await x.balance(`0x${"fee0".padStart(40, "0")}`, via === "route" ? x.sold : x.bought);
      expect(collected).to.equal((via === "route" ? 10n * ONE : (9n * ONE * 10_101n) / 10_000n) / 2_000n);
    });

    it(`waits until a fill by ${via} pays`, async () => {
      const { offer, endOf, logs } = await start({ venue: { recheckMs: 50 }, strategy: { via, minProfit: ONE / 2n } });
      const decay =
        via === "route" ? { input: [x.sold, 8n * ONE, 12n * ONE] } : { outputs: [[x.bought, 11n * ONE, 8n * ONE]] };
      const [order, before] = [await x.order({ startsIn: 0, ...(decay as OrderSpec) }), await sent()];
      offer(order);
      const { detail } = await until(() => logs.find(({ cause }) => cause === "waiting"));
      const paysAt = Number(/pays at (\d+)/.exec(`${detail}`)![1]);

      await x.mineAt(paysAt - DECAY / 1_000);
      const seen = logs.length;
      await until(() => logs.length > seen + 1);
      expect(await sent()).to.equal(before);
      await x.mineAt(paysAt + DECAY / 1_000);
      const ending = await endOf(order.hash);
      expect(ending.status, ending.detail).to.equal("won");
      expect(Number(ending.realized) / 1e18).to.be.within(0.5, 0.6);
    });
  }

  it("skips each order that it should not fill, with its reason, and sends nothing", async () => {
    const orders = {
      expired: await x.order({ startsIn: -2 * DECAY }),
      "already-filled": await x.order(),
      cancelled: await x.order({ nonce: 3n }),
      unprofitable: await x.order({ outputs: [[x.bought, 11n * ONE, 10n * ONE]] }),
      "bad-signature": await x.order({ signer: x.rival }),
      "invalid-order": await x.order({ input: [ZeroAddress, 10n * ONE] }),
      "no-route": await x.order({ input: [`${x.permit2.target}`, ONE] }),
      "mixed-outputs": await x.order({
        outputs: [
          [x.bought, ONE],
          [x.weth, ONE],
        ],
      }),
      reverts: await x.order({ input: [x.sold, 5_000n * ONE] }),
    };
    await x.rivalFills(orders["already-filled"]);
    await x.permit2.connect(x.swapper).getFunction("invalidateUnorderedNonces")(0, 8);
    const [{ run, offer, logs, endings }, before] = [await start({ venue: { recheckMs: 600_000 } }), await sent()];
    for (const [cause, order] of Object.entries(orders))
      expect(await run(order)).to.include({ status: "skipped", cause });
    expect(endings.at(-1)!.detail).to.include("TRANSFER_FROM_FAILED");

    const stranger = await x.order({ reactor: x.sold });
    for (const order of [orders["already-filled"], stranger, stranger]) offer(order);
    await run(await x.order({ signer: x.rival }));
    expect(logs.filter(({ reason }) => reason === "unlisted-reactor")).to.have.length(1);
    expect(endings).to.have.length(Object.keys(orders).length + 1);
    expect(await sent()).to.equal(before);
  });

  it("fills along a split what no single pool pays for, unless its filler cannot run one", async () => {
    const chain = { accounts: { governance: x.governance }, weth: x.token(x.weth) } as never;
    const sources = [];
    for (const name of ["one", "other"]) {
      const { factory, deployPair } = await deployUniswapV2(chain);
      await deployPair([x.sold, 50n * ONE], [x.bought, 50n * ONE]);
      sources.push(uniswapV2({ factory: `${factory.target}`, name }));
    }
    const gasPrices = {
      name: "gas",
      quote: ({ tokenIn = "", amountIn = 0n }) => (tokenIn === x.weth ? [{ amountOut: amountIn, gas: 0n }] : []),
    };
    const router = createRouter({
      provider: x.provider,
      weth: x.weth,
      sources: [...sources, gasPrices],
      timeoutMs: 600_000,
    });
    const { run } = await start({ strategy: { router, via: "route" } });
    // One pair pays 8.3 for the 10 that are sold, and both 9.07.
    expect(await run(await x.order())).to.include({ status: "won" });

    const limitsOf = (contract: string) => routeLimitsOf(new Reactors(x.submitter), contract);
    const everyKind = await new UniswapXRouteFiller__factory(x.governance).deploy(x.solver, x.weth, []);
    expect(await limitsOf(`${everyKind.target}`)).to.deep.equal({ split: true, kinds: KINDS });
    expect(await limitsOf(x.sold)).to.deep.equal({ split: false, kinds: ["uniswap-v2", "uniswap-v3", "adapter"] });
  });

  it("pays nothing from inventory for an input that would not arrive in full", async () => {
    const taxed = await new FeeToken__factory(x.swapper).deploy();
    await taxed.mint(x.swapper, 10n * ONE);
    await taxed.approve(x.permit2, 10n * ONE);
    const par = { name: "par", quote: ({ amountIn = 0n }) => [{ amountOut: amountIn, gas: 0n }] };
    const router = createRouter({ provider: x.provider, weth: x.weth, sources: [par], timeoutMs: 600_000 });
    const { run } = await start({ strategy: { router } });
    expect(await run(await x.order({ input: [`${taxed.target}`, 10n * ONE] }))).to.include({ cause: "short-input" });
    expect(await run(await x.order({ input: [x.rival.address, 10n * ONE] }))).to.include({ cause: "not-a-token" });
  });

  it("gives no inventory for a token that only its own market prices, under the defaults", async () => {
    const junk = await new TestToken__factory(x.swapper).deploy("Junk", "JUNK", 18);
    await junk.mint(x.swapper, 10n * ONE);
    await junk.approve(x.permit2, 10n * ONE);
    const par = { name: "par", quote: ({ amountIn = 0n }) => [{ amountOut: amountIn, gas: 0n }] };
    const router = createRouter({ provider: x.provider, weth: x.weth, sources: [par], timeoutMs: 600_000 });
    const { run } = await start({ engine: { constraints: {}, prices: undefined }, strategy: { router } });
    const ending = await run(await x.order({ input: [`${junk.target}`, 10n * ONE] }));
    expect(ending).to.include({ status: "skipped", cause: "unpriced" });
  });

  it("fills once after a restart that came between the approval and the fill", async () => {
    const [engine, order] = [{ journal: path.join(emptyFolder(), "journal") }, await x.order()];
    const first = await start({ engine, venue: { submitter: beforeFill(() => void first.engine.kill()) } });
    expect(await first.run(order)).to.include({ status: "interrupted" });
    await first.engine.stop();

    const second = await start({ engine });
    expect(await second.endOf(order.hash)).to.include({ status: "skipped", cause: "interrupted" });
    expect(await x.token(x.bought).allowance(x.solver, x.contracts["exclusive-dutch"])).to.equal(0);
    second.endings.length = 0;
    expect(await second.run(order)).to.include({ status: "won" });
  });

  it("sends nothing in a dry run", async () => {
    const [{ run }, before] = [await start({ engine: { send: false } }), await sent()];
    expect(await run(await x.order())).to.include({ status: "dry-run" });
    expect(await sent()).to.equal(before);
  });

  it("counts a race as lost, and takes its approval back", async () => {
    const order = await x.order();
    const { run } = await start({ venue: { submitter: beforeFill(() => x.rivalFills(order)) } });
    const before = await worth();
    expect(await run(order)).to.include({
      status: "lost",
      cause: "already-filled",
      realized: (await worth()) - before,
    });
    expect(await x.token(x.bought).allowance(x.solver, x.contracts["exclusive-dutch"])).to.equal(0);
  });

  it("recovers a fill that it was killed in, and fills nothing twice, even without its journal", async () => {
    const engine = { journal: path.join(emptyFolder(), "journal") };
    const order = await x.order({ startsIn: -10, outputs: [[ZeroAddress, 9n * ONE, 8n * ONE]] });
    const [before, count] = [await worth(), await sent()];
    const submitter = beforeFill(
      () => {},
      () => void first.engine.kill(),
    );
    const first = await start({ engine, venue: { submitter } });
    expect(await first.run(order)).to.include({ status: "interrupted" });
    await first.engine.stop();

    const second = await start({ engine });
    expect(await second.run(order)).to.include({ status: "won", recovered: true, realized: (await worth()) - before });
    expect(await (await start()).run(order)).to.include({ status: "skipped", cause: "already-filled" });
    expect(await sent()).to.equal(count + 1);
  });

  it("reports a feed that throws, and starts it again", async () => {
    const order = await x.order({ signer: x.rival });
    let calls = 0;
    const watch = (sink: FeedSink) => (calls++ === 0 ? Promise.reject(new Error("down")) : sink.offer(order));
    const { endOf, logs } = await start({ venue: { feed: { watch } } });
    await endOf(order.hash);
    expect(logs.map(({ event }) => event).filter((event) => event.startsWith("feed"))).to.deep.equal([
      "feed.error",
      "feed.recovered",
    ]);
  });

  it("refuses a reactor, a filler or options that cannot work", async () => {
    await refusal("INVALID_CONFIG", () => start({ venue: { reactors: [{ address: x.sold, type: "v2-dutch" }] } }));
    await refusal("WRONG_SIGNER", () => start({ venue: { submitter: { ...x.submitter, address: x.rival.address } } }));
    for (const venue of [
      { reactors: [] },
      { reactors: [x.reactors[0], x.reactors[0]] },
      { feed: "url" },
      { submitter: x.solver },
    ]) {
      expect(await refusal("INVALID_CONFIG", () => start({ venue: venue as never }))).to.include(Object.keys(venue)[0]);
    }
    await refusal("INVALID_CONFIG", () => start({ venue: { filler: undefined }, strategy: { via: "route" } }));
  });
});
