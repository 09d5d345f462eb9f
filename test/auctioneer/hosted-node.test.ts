import { inspect } from "node:util";
import { expect } from "chai";
import { JsonRpcProvider, Wallet } from "ethers";
import { ethersAccount } from "../../src/adapters/ethers/account";
import { ethersProvider, ethersRpc } from "../../src/adapters/ethers/rpc";
import { AUCTION_LIMITS, Auctioneer } from "../../src/auctioneer";
import { createRpc } from "../../src/chain/rpc";
import { explainTransaction } from "../../src/explain";
import { connectAtlas } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MockModule, type MockSolver } from "../../src/testing";
import { type Anvil, startAnvil } from "../support/anvil";
import { fastClock } from "../support/clock";
import { API_KEY, type FaultyProxy, type FaultyProxyOptions, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";

describe("the auctioneer and explain behind a hosted node", () => {
  const call = { to: Wallet.createRandom().address };
  let anvil: Anvil, direct: JsonRpcProvider, proxy: FaultyProxy, auctioneer: Auctioneer;
  let atlas: AtlasFixture, module: MockModule, solver: MockSolver;
  let nonce = 1n;

  before(async () => {
    anvil = await startAnvil();
    direct = new JsonRpcProvider(anvil.url, 31_337, { cacheTimeout: -1, batchMaxCount: 1, pollingInterval: 20 });
    atlas = await atlasFixture({ provider: direct, getSigners: () => direct.listAccounts() }, { like: "base" });
    [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
  });
  afterEach(async () => {
    await auctioneer.close();
    proxy.stop();
  });
  after(() => {
    direct.destroy();
    return anvil.stop();
  });

  /** An auctioneer with no gateway, whose keys reach the chain only through the proxy. */
  async function behindProxy(traits: FaultyProxyOptions = {}) {
    const clock = fastClock(5);
    proxy = await startFaultyProxy(anvil.url, { ...traits, clock });
    const provider = ethersProvider(createRpc(proxy.url, { clock, timeoutMs: 3_000_000 }), 31_337);
    const client = await connectAtlas(provider, atlas.addresses);
    const [signatory, bundler] = await Promise.all(
      [0, 2].map((index) => ethersAccount(anvil.wallet(index).connect(provider))),
    );
    auctioneer = new Auctioneer({ limits: AUCTION_LIMITS, announce: () => 0, log: () => {} });

    async function auction(send = {}) {
      const request = { module, call, solvers: [solver.bid(5n)], userOp: { nonce: nonce++ } };
      const { userOp, solverOps } = await atlas.buildBundle(request);
      const params = { context: client, userOp, auctioneer: signatory, bundler, send, bids: 1, auctionMs: 600_000 };
      const { auction, settled } = await auctioneer.open(async () => params);
      auction.receive(solverOps[0], {});
      return { id: auction.id, settled };
    }
    return { provider, auction };
  }

  const TRAITS: FaultyProxyOptions[] = [
    { replica: { ms: 4_000, share: 0.5 } },
    { earlyReceiptsMs: 2_000 },
    { batch: { max: 0, refusal: "http-500" }, maxLogBlocks: 10, staleLogQueries: 1 },
    { reverts: "parity" },
    { reverts: "hardhat3" },
    { l1Gas: 200_000n },
  ];
  for (const traits of TRAITS) {
    it(`settles two auctions in a row, each once, behind ${inspect(traits, { breakLength: Infinity })}`, async () => {
      const { auction } = await behindProxy(traits);

      for (let i = 0; i < 2; i++) expect((await (await auction()).settled).result).to.be.wonBy(solver);

      expect(new Set(proxy.sent).size).to.equal(2);
    });
  }

  it("gives up a metacall that the node drops, and settles the auction that waits behind it", async () => {
    const { auction } = await behindProxy();
    let lost: unknown;
    proxy.intercept = ({ method, params }) => {
      if (method === "eth_sendRawTransaction") proxy.traits.dropsSends = (lost ??= params[0]) === params[0];
      return undefined;
    };
    const [first, second] = [await auction(), await auction()];

    await refusal("TRANSACTION_LOST", () => first.settled);
    expect(auctioneer.outcome(first.id)).to.nested.include({ status: "error", "reason.code": "TRANSACTION_LOST" });
    expect((await second.settled).result).to.be.wonBy(solver);
    expect(proxy.sent).to.have.length(1);
  });

  it("cancels a metacall that stays in the pool, so that its nonce holds up no later one", async () => {
    const { auction } = await behindProxy();
    await direct.send("evm_setAutomine", [false]);
    let stuck: unknown;
    proxy.intercept = async ({ method, params }, pass) => {
      if (method !== "eth_sendRawTransaction" || (stuck ??= params[0]) === params[0]) return undefined;
      const answer = await pass();
      await direct.send("evm_mine", []);
      await direct.send("evm_setAutomine", [true]);
      return answer;
    };

    const first = await auction({ timeoutMs: 5_000 });
    expect(await refusal("TRANSACTION_LOST", () => first.settled)).to.include("cancelled");
    expect((await (await auction()).settled).result).to.be.wonBy(solver);
  });

  it("sends once and explains the result when requests fail, replies are lost and receipts trail", async () => {
    const { provider, auction } = await behindProxy({ receiptDelayMs: 3_000, batch: { max: 3, refusal: "null-id" } });
    proxy.faults = ["503", "cut", "rate-limit"];
    proxy.failureRate = 0.1;
    proxy.failAt(1, "lost-502", "eth_sendRawTransaction");

    const { result } = await (await auction()).settled;
    expect(result).to.be.wonBy(solver);
    expect(new Set(proxy.sent).size).to.equal(1);
    expect(await explainTransaction(ethersRpc(provider), result!.hash)).to.deep.equal(
      await explainTransaction(ethersRpc(direct), result!.hash),
    );
    expect(proxy.hits.length).to.be.above(1);

    proxy.traits.status = 401;
    const message = await refusal("NODE_REFUSED", () => explainTransaction(ethersRpc(provider), result!.hash));
    expect(message).to.include("API key").and.not.include(API_KEY);
  });
});
