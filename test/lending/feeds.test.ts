import { expect } from "chai";
import { type AddressLike, type Contract, ContractFactory, MaxInt256, parseEther, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { type LendingMarket, type LendingMarketOptions, openLendingMarket } from "../../src/markets";
import { constantsIn } from "../../src/markets/lending/find-feeds";
import { answersAround, fitCurve } from "../../src/markets/lending/price-curve";
import { type Aave, type AtlasFixture, atlasFixture, type TestPriceFeed, type TestToken } from "../../src/testing";
import { type PriceAdapter, PriceAdapter__factory } from "../../typechain-types";
import { realJson } from "../support/real";
import { refusal } from "../support/refusal";
import { lower, usd, usdc } from "./helpers";

describe("from an aggregator to a market's prices", () => {
  let atlas: AtlasFixture;
  let aave: Aave;
  let market: LendingMarket;
  let borrower: string;
  let ethProxy: Contract;
  let staked: PriceAdapter;
  const feeds = {} as Record<"eth" | "usdc" | "btc" | "peg" | "hidden" | "unused", TestPriceFeed>;
  const tokens = {} as Record<"staked" | "wbtc" | "inverse", TestToken>;
  const open = (options: Partial<LendingMarketOptions>) =>
    openLendingMarket(ethers.provider, { protocol: "aave", address: aave.address, ...options });

  async function proxyOf(feed: AddressLike) {
    const { compilerOutput, ...plain } = realJson("@chainlink/abi", "v0.6/EACAggregatorProxy.json");
    const factory = ContractFactory.fromSolidity(compilerOutput ?? plain, atlas.accounts.governance);
    return (await factory.deploy(feed, ZeroAddress)) as Contract;
  }
  const adapterOf = (base: AddressLike, multiplier: AddressLike = ZeroAddress, divisor: AddressLike = ZeroAddress) =>
    new PriceAdapter__factory(atlas.accounts.governance).deploy(base, multiplier, divisor);

  /** What the market foresees of an update is what a call under its overrides sees, and what comes true. */
  async function expectForeseen(feed: TestPriceFeed, dollars: number) {
    const update = { aggregator: String(feed.target), price: usd(dollars) };
    const { health } = market.at(update).position(borrower)!;
    const request = await aave.pool.getUserAccountData.populateTransaction(borrower);
    const simulated = await ethers.provider.send("eth_call", [request, "latest", market.overrides(update)]);
    expect(health).to.not.equal(await aave.healthOf(borrower));
    await feed.update(update.price);
    expect(health)
      .to.equal(await aave.healthOf(borrower))
      .and.equal(BigInt(`0x${simulated.slice(-64)}`));
    await market.sync();
  }

  before(async () => {
    atlas = await atlasFixture(ethers);
    const prices = { eth: 2_000.123, usdc: 1.01, btc: 60_000.7, peg: 0.9991, hidden: 1.27, unused: 2_000 };
    for (const [name, price] of Object.entries(prices))
      Object.assign(feeds, { [name]: await atlas.deployPriceFeed({ price: usd(price) }) });
    for (const name of ["staked", "wbtc", "inverse"] as const) tokens[name] = await atlas.deployToken();
    ethProxy = await proxyOf(feeds.eth);
    staked = await adapterOf(ethProxy);
    await staked.set(1_187654321987654321n, MaxInt256);
    const capped = await adapterOf(await proxyOf(feeds.usdc));
    await capped.set(parseEther("1"), usd(1.04));
    const debt = await atlas.deployToken({ decimals: 6 });
    aave = await atlas.deployAave({
      feed: ethProxy,
      debt,
      reserves: [
        { token: debt, feed: capped },
        { token: tokens.staked, feed: await adapterOf(staked) },
        { token: tokens.wbtc, feed: await adapterOf(await proxyOf(feeds.btc), await proxyOf(feeds.peg)) },
        { token: tokens.inverse, feed: await adapterOf(feeds.peg, ZeroAddress, feeds.hidden) },
      ],
    });
    const collateral = [atlas.weth, ...Object.values(tokens)].map((token) => [token, parseEther("3")] as const);
    borrower = await aave.openPosition({ collateral, debt: usdc(100_000) });
    market = await open({});
  });

  it("finds the aggregators behind Chainlink's proxies and nested adapters", () => {
    expect(market.aggregators).to.have.members([feeds.eth, feeds.usdc, feeds.btc, feeds.peg].map(lower));
    expect(market.movedBy(String(feeds.eth.target))).to.have.members([atlas.weth, tokens.staked].map(lower));
    expect(market.movedBy(lower(feeds.peg))).to.have.members([tokens.wbtc, tokens.inverse].map(lower));
  });

  it("foresees rates, caps and products to the wei, also after their other parts have moved", async () => {
    await expectForeseen(feeds.eth, 1_777.7777);
    for (const dollars of [1.3, 0.87]) await expectForeseen(feeds.usdc, dollars);
    await expectForeseen(feeds.btc, 51_234.56789);
    await expectForeseen(feeds.peg, 0.9512);
    await staked.set(1_191111111111111117n, MaxInt256);
    await market.sync();
    await expectForeseen(feeds.eth, 1_650.01);
  });

  it("learns from a hint of an aggregator that no getter names, and is not moved by a stranger's", async () => {
    for (const feed of [feeds.hidden, feeds.unused]) expect(market.movedBy(lower(feed))).to.eql([]);
    await market.sync();
    expect(market.movedBy(lower(feeds.hidden))).to.eql([lower(tokens.inverse)]);
    await expectForeseen(feeds.hidden, 1.41);
    expect(market.at({ aggregator: lower(feeds.unused), price: 1n }).position(borrower)).to.eql(
      market.at().position(borrower),
    );
  });

  it("follows a proxy to its new aggregator, and an asset to its new source", async () => {
    const [next, direct] = [
      await atlas.deployPriceFeed({ price: usd(1_900) }),
      await atlas.deployPriceFeed({ price: usd(5e4) }),
    ];
    await ethProxy.proposeAggregator(next);
    await ethProxy.confirmAggregator(next);
    await market.sync();
    expect(market.aggregators).to.include(lower(next)).and.not.include(lower(feeds.eth));
    expect(market.aggregators).to.include(lower(feeds.hidden));
    await expectForeseen(next, 1_800);
    await aave.oracle.setAssetSources([tokens.wbtc], [direct]);
    await market.sync();
    expect(market.aggregators).to.include(lower(direct)).and.not.include(lower(feeds.btc));
  });

  it("refuses a wrong market or feed at the start, with the cause", async () => {
    const morpho = await atlas.deployMorpho({ feed: ethProxy });
    const onMorpho = { protocol: "morpho", address: morpho.address, ids: [morpho.id] } as const;
    expect((await open({ ...onMorpho, feeds: [lower(ethProxy)] })).aggregators).to.eql([
      lower(await ethProxy.aggregator()),
    ]);
    const cases: [Partial<LendingMarketOptions>, string][] = [
      [{ address: borrower }, "has no code on chain 31337"],
      [{ address: morpho.address }, "does not answer as an Aave pool does"],
      [{ ...onMorpho, address: aave.address }, "does not answer as Morpho Blue does"],
      [{ protocol: "test" }, "does not answer as a TestLendingMarket does"],
      [{ ...onMorpho, ids: [`0x${"1".repeat(64)}`] }, "has no market with the id 0x1111"],
      [{ ...onMorpho, ids: [] }, "must list at least one market"],
      [{ feeds: [lower(feeds.unused)] }, `${lower(feeds.unused)} moves no price`],
      [{ feeds: [lower(tokens.wbtc)] }, "does not answer as a price feed does"],
      [{ fromBlock: 1e9 }, "fromBlock is past the chain's latest block"],
      [{ fromblock: 1 } as never, "fromblock"],
    ];
    for (const [options, cause] of cases)
      expect(await refusal("INVALID_CONFIG", () => open(options))).to.include(cause);
    await feeds.usdc.update(0);
    expect(await refusal("INVALID_CONFIG", () => open({}))).to.include(`gets no price for ${lower(aave.debt)}`);
    await market.sync();
    expect(market.at({ aggregator: lower(feeds.peg), price: 1n }).liquidatable()).to.eql([]);
    await refusal("INVALID_ARGUMENT", () => market.at({ aggregator: lower(feeds.peg), price: 0n }));
  });

  it("reads SVR's secondary proxy, which gets an unsold price at the cutoff with no event", async () => {
    const svr = await atlas.svr({ price: usd(2_000) });
    try {
      const [onAave, morpho] = [
        await atlas.deployAave({ feed: svr.feed }),
        await atlas.deployMorpho({ feed: svr.feed }),
      ];
      const markets: LendingMarket[] = [];
      for (const { openPosition } of [onAave, morpho])
        await openPosition({ collateral: parseEther("100"), debt: usdc(155_000) });
      for (const options of [
        { address: onAave.address },
        { protocol: "morpho", address: morpho.address, ids: [morpho.id] } as const,
      ]) {
        markets.push(await open({ ...options, feeds: [svr.standardFeed] }));
      }
      const sunk = async (updates: { aggregator: string; price: bigint }[] = []) => {
        for (const each of markets) await each.sync();
        return markets.map((each) => each.at(updates).liquidatable().length);
      };
      expect(await sunk([{ aggregator: svr.aggregator, price: usd(1_700) }])).to.eql([1, 1]);
      await svr.update(usd(1_700), { auctionMs: 1 });
      expect(await sunk()).to.eql([0, 0]);
      await svr.passCutoff();
      expect(await sunk()).to.eql([1, 1]);
      await refusal("INVALID_ARGUMENT", () => onAave.setPrice(1));
    } finally {
      await svr.close();
    }
  });

  it("follows a formula that it does not know between its samples", () => {
    const answers = answersAround(usd(2_000));
    const formula = (answer: bigint) => usd(100) + answer / 3n;
    const curve = fitCurve(answers, answers.map(formula))!;
    expect(curve(usd(1_723.45))).to.be.closeTo(formula(usd(1_723.45)), 1n);
  });

  it("reads constants from any bytes", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 80 }), (code) => {
      for (const selector of constantsIn(ethers.hexlify(code)).selectors) expect(selector).to.match(/^0x[\da-f]{8}$/);
    });
    fc.assert(property, { seed: 19, numRuns: 500 });
  });
});
