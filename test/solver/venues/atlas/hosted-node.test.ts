import { once } from "node:events";
import { expect } from "chai";
import { toQuantity, type Wallet, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { ethersProvider } from "../../../../src/adapters/ethers/rpc";
import { type Clock, sleep, systemClock } from "../../../../src/base/clock";
import { createRpc } from "../../../../src/chain/rpc";
import { blankUserOperation } from "../../../../src/protocol/blank";
import { AUCTION_NOT_FOUND, encodePartialUserOperation } from "../../../../src/protocol/gateway-wire";
import { atlasOptionsFromEnv } from "../../../../src/solver";
import { type AtlasFixture, atlasFixture, type MockModule, type MockSolver } from "../../../../src/testing";
import { DirectSolver__factory } from "../../../../typechain-types";
import { always, BID, type AtlasBotOptions, unsignedAuction, startAtlasBot } from "../../../support/atlas-bot";
import { type FaultyProxyOptions, startFaultyProxy } from "../../../support/faulty-proxy";
import { scriptedGateway } from "../../../support/scripted-gateway";

const REFRESH_PAUSES_MS = [15_000, 2_000];

describe("atlasVenue, on a hosted node", () => {
  let atlas: AtlasFixture, module: MockModule, solver: MockSolver;
  const closers: (() => unknown)[] = [];
  const call = { to: ZeroAddress, data: "0x1234" };

  async function startProxy(options: FaultyProxyOptions = {}) {
    const proxy = await startFaultyProxy(network.provider, options);
    closers.push(proxy.stop);
    return proxy;
  }
  async function open(url: string, nodeUrl: string, options: Partial<AtlasBotOptions> = {}) {
    const pauses = new Set<() => void>();
    const setTimer: Clock["setTimer"] = (ms, callback) => {
      const fire = () => (cancel(), callback());
      const cancelTimer = systemClock.setTimer(ms, fire);
      const cancel = () => (cancelTimer(), void pauses.delete(fire));
      if (REFRESH_PAUSES_MS.includes(ms)) pauses.add(fire);
      return cancel;
    };
    const rpc = createRpc(nodeUrl, { clock: { ...systemClock, setTimer } });
    const client = atlas.client.connect(ethersProvider(rpc, 31_337));
    const bot = await startAtlasBot(atlas, { url, module, solvers: [solver], client, ...options });
    closers.unshift(() => bot.engine.kill());
    const health = () => [bot.engine.health().status, ...(bot.engine.health().reasons ?? [])].join(" ");
    /** Cuts the pauses between the venue's reads of the chain short, until something holds. */
    async function refreshUntil(holds: () => unknown) {
      while (!holds()) {
        [...pauses].forEach((fire) => fire());
        await sleep(20);
      }
    }
    return {
      ...bot,
      health,
      refreshUntil,
      healthBecomes: (state: RegExp) => refreshUntil(() => state.test(health())),
    };
  }
  async function scripted() {
    const gateway = await scriptedGateway();
    closers.push(gateway.close);
    const notify = (id: string, changes = {}) =>
      gateway.notify(id, { ...unsignedAuction(atlas, module.target, id), ...changes });
    return { gateway, notify };
  }

  before(async () => {
    atlas = await atlasFixture(ethers, { release: "1.6.4" });
    [module, solver] = [await atlas.mockModule({ bidToken: atlas.weth }), await atlas.mockSolver()];
    await atlas.weth.deposit({ value: 100n * BID });
    await atlas.weth.transfer(solver, 100n * BID);
  });
  afterEach(async () => {
    for (const close of closers.splice(0)) await close();
  });

  const faults: Record<string, (proxy: Awaited<ReturnType<typeof startProxy>>) => void> = {
    "a cap of 10 blocks on eth_getLogs": (proxy) => void (proxy.traits.maxLogBlocks = 10),
    "log queries that stop short": (proxy) => void (proxy.traits.staleLogQueries = 3),
    "receipts that never come": (proxy) => {
      proxy.intercept = ({ method }) => (method === "eth_getTransactionReceipt" ? { result: null } : undefined);
    },
    "a request that hangs": (proxy) => proxy.failAt(1, "hang", "eth_getTransactionByHash"),
  };
  for (const [name, apply] of Object.entries(faults)) {
    it(`reports two wins to the wei, behind ${name}`, async () => {
      const [gateway, proxy] = [await atlas.gateway({ auctionMs: 120_000 }), await startProxy()];
      closers.push(() => gateway.close());
      const bot = await open(gateway.url, proxy.url);
      apply(proxy);

      for (let round = 0; round < 2; round++) {
        await network.provider.send("hardhat_mine", [toQuantity(60)]);
        // The deadline passes with the metacall's own block, so that a missed log would end the bid as expired.
        const userOp = { deadline: BigInt(await ethers.provider.getBlockNumber()) + 1n };
        const { auctionId, hash, solvers } = await gateway.auction({ module, call, hints: {}, bids: 1, userOp });
        expect(await bot.ended(auctionId)).to.include({ status: "won", hash, realized: -BID - solvers[0].gasCharge });
      }
    });
  }

  it("bids in at least 95 of 100 auctions with two URLs, each of which fails one request in five", async () => {
    const [{ gateway }, proxies] = [await scripted(), [await startProxy({ seed: 1 }), await startProxy({ seed: 2 })]];
    for (const proxy of proxies) proxy.failureRate = 0.2;
    const { client } = await atlasOptionsFromEnv({
      RPC_URL: proxies.map(({ url }) => url).join(", "),
      GATEWAY_URL: gateway.url,
      MODULES: String(module.target),
      SOLVERS: solver.address,
      PRIVATE_KEYS: (solver.owner as Wallet).privateKey,
    });
    const bot = await startAtlasBot(atlas, {
      url: gateway.url,
      module,
      solvers: [solver],
      client,
      openBidsPerSigner: 10,
    });
    closers.unshift(() => bot.engine.kill());
    const bids = new Set<string>();
    gateway.answer = ({ auctionId }) => (bids.add(auctionId), { error: { code: -32000, message: AUCTION_NOT_FOUND } });

    // A shown call takes three requests in a row before a bid. A hinted one takes none.
    const { callConfig } = await client.readModule(module);
    const shown = { from: atlas.accounts.user.address, dapp: solver.owner.address, control: String(module.target) };
    const userOp = {
      ...blankUserOperation(atlas.addresses.atlas),
      ...shown,
      callConfig,
      gas: 100_000n,
      maxFeePerGas: 10n ** 10n,
    };
    for (let round = 0; round < 20; round++) {
      const ids = [0, 1, 2, 3, 4].map((index) => `${round}.${index}`);
      for (const id of ids) {
        gateway.notify(id, encodePartialUserOperation(userOp, { chainId: 31_337n, userOpHash: ethers.id(id) }));
      }
      await Promise.all(ids.map(bot.ended));
    }

    expect(bids.size).to.be.at.least(95);
    expect(bot.records.filter(({ event }) => event === "intent.unsimulated")).to.deep.equal([]);
    for (const { hits } of proxies) expect(hits).to.have.length.above(0);
  });

  it("keeps its breaker closed and its health through bids that the gateway drops, until none has passed in 20", async () => {
    const [{ gateway, notify }, proxy] = [await scripted(), await startProxy()];
    const bot = await open(gateway.url, proxy.url);
    gateway.answer = () => ({ error: { code: -32000, message: "The simulation failed" } });

    for (let count = 1; count <= 20; count++) {
      notify(`dropped ${count}`);
      expect(await bot.ended(`dropped ${count}`)).to.include({ status: "failed", costless: true });
      expect(bot.engine.health().venues.atlas.breaker).to.equal("closed");
      expect(bot.engine.health().status).to.equal(count < 20 ? "ok" : "down");
    }
    gateway.answer = () => ({ error: { code: -32000, message: AUCTION_NOT_FOUND } });
    notify("late");
    await bot.ended("late");
    expect(bot.engine.health().status).to.equal("ok");
  });

  it("is down while its bond is empty or too small, and well again once it is topped up", async () => {
    const [{ gateway, notify }, proxy] = [await scripted(), await startProxy()];
    const poor = await atlas.mockSolver({ bond: 0n });
    const bot = await open(gateway.url, proxy.url, { solvers: [poor] });
    const bonding = atlas.client.connect(poor.owner);
    expect(bot.health()).to.match(/^down.*bond is empty/);
    expect(await bot.logged("bond.empty")).to.include({ level: "warn" });

    await bonding.bond(1n);
    await bot.healthBecomes(/^ok$/);
    notify("dear");
    await bot.ended("dear");
    expect(bot.health()).to.match(/^down.*that a bid needs/);

    await bonding.bond(10n ** 18n);
    await bot.healthBecomes(/^ok$/);
  });

  it("is down while its node or its gateway is, and names which", async () => {
    const [{ gateway }, proxy] = [await scripted(), await startProxy()];
    const bot = await open(gateway.url, proxy.url);

    proxy.traits.status = 401;
    await bot.healthBecomes(/^down.*denied access/);
    delete proxy.traits.status;
    await bot.healthBecomes(/^ok$/);

    gateway.close();
    expect(await bot.logged("feed.disconnected")).to.include({ level: "warn" });
    expect(bot.health()).to.match(/^down.*No connection to the gateway/);
  });

  it("is down once five bids in a row fail their simulation", async () => {
    const [gateway, proxy] = [await atlas.gateway({ auctionMs: 120_000 }), await startProxy()];
    closers.push(() => gateway.close());
    const bot = await open(gateway.url, proxy.url, { strategy: await always(solver, BID, { fault: "revert" }) });

    for (let count = 1; count <= 5; count++) {
      expect(bot.engine.health().status).to.equal("ok");
      void gateway.auction({ module, call, bids: 1 });
      await bot.until(() => bot.endings.length === count);
    }

    expect(bot.health()).to.match(/^down.*SolverOpReverted/);
  });

  it("stops bidding with a key that the owner revokes, and is down when none is left", async () => {
    const [{ gateway, notify }, proxy] = [await scripted(), await startProxy()];
    const deployed = await atlas.deploySolver(new DirectSolver__factory());
    const keys = [(await deployed.addBidder()).bidder, (await deployed.addBidder()).bidder];
    const bidders = keys.map((signer) => ({ signer, contract: deployed.address }));
    const bot = await open(gateway.url, proxy.url, { bidders });

    await deployed.contract.setBidder(keys[0], false);
    await bot.refreshUntil(() => bot.records.some(({ event }) => event === "bidder.revoked"));
    expect(bot.health()).to.equal("ok");
    notify("after");
    expect((await once(gateway.events, "bid"))[0].solverOp.from).to.equal(keys[1].address);

    await deployed.contract.setBidder(keys[1], false);
    await bot.healthBecomes(/^down.*revoked/);
  });
});
