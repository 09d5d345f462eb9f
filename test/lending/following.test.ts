import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { mine, takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { parseEther } from "ethers";
import { ethers, network } from "hardhat";
import { createRpc } from "../../src/chain/rpc";
import {
  type IndexProgress,
  type LendingMarket,
  type LendingMarketOptions,
  openLendingMarket,
} from "../../src/markets";
import { type Aave, type AtlasFixture, atlasFixture } from "../../src/testing";
import { fastClock } from "../support/clock";
import { type FaultyProxy, type FaultyProxyOptions, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { emptyFolder } from "../support/scratch";
import { accepted, lower, stock, usd, usdc } from "./helpers";

describe("following a lending market", () => {
  let atlas: AtlasFixture;
  let aave: Aave;
  let borrowers: string[];
  let directory: string;
  let proxy: FaultyProxy | undefined;
  const opened: LendingMarket[] = [];
  let restore: () => Promise<void>;

  const borrow = async () =>
    borrowers[borrowers.push(await aave.openPosition({ collateral: parseEther("10"), debt: usdc(9_000) })) - 1];
  const repay = (borrower: string, dollars: number) => aave.pool.repay(aave.debt, usdc(dollars), 2, borrower);
  const storedFile = () =>
    path.join(
      directory,
      readdirSync(directory).find((name) => name.endsWith(".jsonl"))!,
    );

  async function open(
    options: Partial<LendingMarketOptions> = {},
    chain: Parameters<typeof openLendingMarket>[0] = ethers.provider,
  ) {
    opened.push(await openLendingMarket(chain, { protocol: "aave", address: aave.address, directory, ...options }));
    return opened.at(-1)!;
  }
  async function hosted(traits: FaultyProxyOptions = {}) {
    const clock = fastClock(100);
    proxy = await startFaultyProxy(network.provider, { ...traits, clock });
    return createRpc(proxy.url, { clock, timeoutMs: 2 ** 30 });
  }
  async function expectCurrent(market: LendingMarket) {
    const healths = await Promise.all(borrowers.map((borrower) => aave.healthOf(borrower)));
    expect(borrowers.map((borrower) => market.at().position(borrower)?.health ?? ethers.MaxUint256)).to.eql(healths);
    expect(market.size).to.equal(healths.filter((health) => health !== ethers.MaxUint256).length);
  }

  before(async () => {
    atlas = await atlasFixture(ethers);
    aave = await atlas.deployAave();
    await stock(aave.debt, aave.address);
    borrowers = [];
    for (let count = 0; count < 3; count++) await borrow();
    ({ restore } = await takeSnapshot());
  });
  beforeEach(() => (directory = emptyFolder()));
  afterEach(async () => {
    for (const market of opened.splice(0)) await market.close();
    proxy?.stop();
    borrowers.length = 3;
    await restore();
  });

  it("builds in pages behind a 10-block cap, no batches and passing faults, and restarts where it stopped", async () => {
    const rpc = await hosted({ maxLogBlocks: 10, batch: { max: 0, refusal: "http-500" }, seed: 2 });
    Object.assign(proxy!, { failureRate: 0.1, faults: ["503", "cut", "rate-limit", "not-json"] });
    const progress: IndexProgress[] = [];
    const market = await open({ onProgress: (step) => progress.push(step) }, rpc);
    await expectCurrent(market);
    expect(proxy!.hits).to.not.be.empty;
    const pages = progress.filter(({ stage }) => stage === "logs");
    expect(new Set(pages.map(({ done }) => done)).size).to.be.above(4);
    expect(pages.at(-1)!.done).to.equal(pages.at(-1)!.total);
    expect(progress.at(-1)).to.eql({ stage: "positions", done: 3, total: 3 });
    await refusal("RECORD_LOCKED", () => open());
    await market.close();

    await (await open()).close();
    const stoppedAt = await ethers.provider.getBlockNumber();
    await repay(borrowers[0], 9_000);
    await borrow();
    const starts: number[] = [];
    proxy!.intercept = ({ method, params }) =>
      void (method === "eth_getLogs" && starts.push(Number(params[0].fromBlock)));
    await expectCurrent(await open({}, rpc));
    expect(Math.min(...starts)).to.equal(stoppedAt + 1);
  });

  it("makes one eth_call for a block in which no position changed", async () => {
    const market = await open({}, await hosted());
    await aave.setPrice(usd(1_000));
    proxy!.reset();
    await market.sync();
    expect(proxy!.requests.flat().filter((method) => method === "eth_call")).to.have.length(1);
    expect(market.at().liquidatable()).to.have.length(3);
  });

  it("gets the log that a stale replica left out", async () => {
    const rpc = await hosted();
    const market = await open({}, rpc);
    await borrow();
    proxy!.traits.staleLogQueries = 1;
    while (market.size < 4) await market.sync();
    expect(proxy!.traits.staleLogQueries).to.equal(0);
    await expectCurrent(market);
  });

  for (const [name, blocks, restarts] of [
    ["longer", 40, false],
    ["shorter", 0, false],
    ["longer", 40, true],
    ["shorter", 0, true],
  ] as const) {
    it(`undoes a loan and repayments that a ${name} chain replaced${restarts ? ", while it was stopped" : ""}`, async () => {
      let market = await open();
      const fork = await takeSnapshot();
      await borrow();
      await repay(borrowers[0], 9_000);
      await market.sync();
      await repay(borrowers[1], 1_000);
      await market.sync();
      await expectCurrent(market);
      if (restarts) await market.close();
      await fork.restore();
      await repay(borrowers[2], 500);
      if (blocks > 0) await mine(blocks);
      if (restarts) market = await open();
      else await market.sync();
      await expectCurrent(market);
      expect(market.at().position(borrowers[0])!.debts[0].amount).to.equal(usdc(9_000));
    });
  }

  it("builds anew when the chain has none of the blocks that it knows", async () => {
    const fork = await takeSnapshot();
    await borrow();
    await (await open()).close();
    await fork.restore();
    await mine(20);
    await expectCurrent(await open());
  });

  it("is right after a crash at any point of its file, with or without a reorg since", async () => {
    const market = await open();
    const fork = await takeSnapshot();
    for (const step of [borrow, () => repay(borrowers[0], 9_000)]) {
      await step();
      await market.sync();
    }
    const [file, whole] = [storedFile(), readFileSync(storedFile(), "utf8")];
    await market.close();
    const ends = [...whole.matchAll(/\n/g)].map(({ index }) => index + 1);
    for (const isReorged of [false, true]) {
      if (isReorged) await fork.restore().then(() => mine(30));
      for (const end of ends) {
        writeFileSync(file, whole.slice(0, end + 25));
        const again = await open();
        await expectCurrent(again);
        await again.close();
      }
    }
  });

  it("refuses a file that is damaged or from a later version, and leaves it", async () => {
    await (await open()).close();
    const whole = readFileSync(storedFile(), "utf8");
    for (const [code, text] of [
      ["RECORD_DAMAGED", whole.replace("9000000000", "9000000001")],
      ["RECORD_TOO_NEW", whole.replace('"version":1', '"version":2')],
    ] as const) {
      writeFileSync(storedFile(), text);
      await refusal(code, () => open());
      expect(readFileSync(storedFile(), "utf8")).to.equal(text);
    }
  });

  it("keeps what an aborted build found, and asks only for loans in old blocks", async () => {
    await mine(45_000);
    await repay(borrowers[0], 100);
    const [rpc, stop] = [await hosted(), new AbortController()];
    const queries: { fromBlock: string; topics: unknown[] }[] = [];
    proxy!.intercept = ({ method, params }) => void (method === "eth_getLogs" && queries.push(params[0]));
    await expect(
      open({ fromBlock: 0, signal: stop.signal, onProgress: () => stop.abort(new Error("Stop")) }, rpc),
    ).to.be.rejectedWith("Stop");
    await expectCurrent(await open({ fromBlock: 0 }, rpc));
    expect(queries.filter(({ fromBlock }) => Number(fromBlock) === 0)).to.have.length(1);
    expect([queries[0].topics[0], queries.at(-1)!.topics[0]].map(Array.isArray)).to.eql([false, true]);
  });

  it("asks for fromBlock of a node with no old state, and follows a direct feed with no state overrides", async () => {
    const rpc = await hosted();
    const head = await ethers.provider.getBlockNumber();
    proxy!.intercept = ({ method, params }) => {
      if (method === "eth_getCode" && Number(params[1]) < head)
        return { error: { code: -32000, message: "missing trie node" } };
      if (method === "eth_call" && params[2])
        return { error: { code: -32602, message: "too many arguments, want at most 2" } };
    };
    expect(await refusal("INVALID_CONFIG", () => open({}, rpc))).to.include("Give that block as fromBlock");
    const market = await open({ fromBlock: 0 }, rpc);
    expect(market.at({ aggregator: aave.feed, price: usd(1_000) }).liquidatable()).to.have.length(3);
  });

  it("serves the test market in the same way", async () => {
    const [collateral, debt] = [await atlas.deployToken(), await atlas.deployToken({ decimals: 6 })];
    const feed = await atlas.deployPriceFeed({ price: usd(2_000) });
    const test = await atlas.deployLendingMarket({ collateral, debt, feed });
    for (const token of [collateral, debt]) await stock(token, test);
    const market = await open({ protocol: "test", address: lower(test) });
    await test.borrow(parseEther("10"), usdc(15_000));
    await market.sync();
    expect(market.at({ aggregator: lower(feed), price: usd(1_875) }).liquidatable()).to.eql([]);
    const snapshot = market.at({ aggregator: lower(feed), price: usd(1_875) - 1n });
    const [position] = snapshot.liquidatable();
    const { received } = accepted(snapshot.largest(position, { collateral: lower(collateral), debt: lower(debt) }));
    await feed.update(usd(1_875) - 1n);
    await expect(test.liquidate(position.borrower)).to.changeTokenBalance(collateral, position.borrower, received);
    await market.sync();
    expect(market.size).to.equal(0);
  });
});
