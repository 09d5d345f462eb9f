import { expect } from "chai";
import { BrowserProvider, parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import { RELEASES } from "../../src/protocol/releases";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { gateways, inHex, post, solution } from "../gateway/bot";
import { privateNetwork } from "../support/network";
import { refusal } from "../support/refusal";

const call = { to: Wallet.createRandom().address };

describe("the fixture's releases and rollups", () => {
  const start = gateways();
  const suiteRelease = process.env.ATLAS_RELEASE;
  beforeEach(() => delete process.env.ATLAS_RELEASE);
  afterEach(() => {
    if (suiteRelease === undefined) delete process.env.ATLAS_RELEASE;
    else process.env.ATLAS_RELEASE = suiteRelease;
  });

  /** A network of its own, whose plugin gives this answer. */
  async function configured(answer: object) {
    const network = await privateNetwork({ throwOnTransactionFailures: false });
    const request = async (rpc: { method: string }) =>
      rpc.method === "atlas_deployment" ? answer : network.request(rpc);
    const provider = new BrowserProvider({ request }, undefined, { cacheTimeout: -1 });
    return { provider, getSigners: () => provider.listAccounts() };
  }
  const escrowOf = (atlas: AtlasFixture) => atlas.client.contracts.atlas.ESCROW_DURATION();

  it("reuses one runtime for each setting", async () => {
    const settings = [undefined, { release: "1.6.4" }, { like: "base" }, { like: "base", l1Fee: 5n }] as const;
    const fixtures = await Promise.all(settings.map((options) => atlasFixture(ethers, options)));

    expect(fixtures.map(({ client }) => client.release)).to.deep.equal(["1.6.3", "1.6.4", "1.6.4", "1.6.4"]);
    expect(new Set(fixtures.map(({ addresses }) => addresses.atlas)).size).to.equal(4);
    expect(await atlasFixture(ethers, { release: undefined })).to.equal(fixtures[0]);
    expect(await atlasFixture(ethers, { release: "1.6.4" })).to.equal(fixtures[1]);
    expect(await atlasFixture(ethers, { like: "BASE" as "base", release: "1.6.4" })).to.equal(fixtures[2]);
    expect(await atlasFixture(ethers, { like: "base", l1Fee: "5" })).to.equal(fixtures[3]);
    expect(await atlasFixture(ethers, { release: "1.6.4", escrowDuration: 5 })).not.to.equal(fixtures[1]);
    for (const wrong of [{ release: "1.6" }, { like: "optimism" }, { relase: "1.6.4" }, { l1Fee: 1n }, "1.6.4"]) {
      await refusal("INVALID_ARGUMENT", () => atlasFixture(ethers, wrong as never));
    }
  });

  it("puts an existing Atlas over ATLAS_RELEASE, that over the call, and that over the config", async () => {
    const answer = { defaults: { release: "1.6.2", like: "base", l1Fee: 7n } };
    const network = await configured(answer);
    const [plain, named] = [await atlasFixture(network), await atlasFixture(network, { release: "1.6.3" })];
    expect([plain.client.release, named.client.release]).to.deep.equal(["1.6.2", "1.6.3"]);
    expect(await escrowOf(named)).to.equal(128n);
    expect((await atlasFixture(network, { escrowDuration: 5 })).client.release).to.equal("1.6.2");

    process.env.ATLAS_RELEASE = "1.6.2";
    expect(await atlasFixture(network, { release: "1.6.3" })).to.equal(plain);

    Object.assign(answer, { addresses: named.addresses });
    const onNode = {
      ...network,
      provider: new BrowserProvider({ request: (rpc) => network.provider.send(rpc.method, rpc.params ?? []) }),
    };
    const existing = await atlasFixture(onNode, { release: "1.6.4" });
    expect([existing.addresses, existing.client.release]).to.deep.equal([named.addresses, "1.6.3"]);
    expect(await atlasFixture(onNode, { like: "arbitrum" })).to.equal(existing);
  });

  const settings = [...RELEASES.map((release) => ({ release })), { like: "base" }, { like: "arbitrum" }] as const;
  for (const options of settings) {
    it(`runs a metacall and both kinds of gateway auction with ${JSON.stringify(options)}`, async () => {
      const atlas = await atlasFixture(ethers, options);
      const [module, solver, rival] = [await atlas.mockModule(), await atlas.mockSolver(), await atlas.mockSolver()];
      const poor = await atlas.mockSolver({ bond: 1n });
      const result = await atlas.metacall({ module, call, solvers: [poor.bid(9n), solver.bid(5n)] });
      expect(result).to.be.wonBy(solver);
      expect(await result.explain()).to.match(/InsufficientEscrow.*Its bond is 1 wei, and it needs about/);

      const { gateway, bot } = await start(atlas);
      const ended = gateway.auction({ module, call, bids: 2 });
      const notice = await bot.notice();
      for (const bid of [rival.bid(9n, { fault: "underpay" }), solver.bid(5n)]) {
        await bot.submit(await solution(atlas, notice, bid));
      }
      expect((await ended).bids.map(({ status, reason }) => reason?.code ?? status)).to.deep.equal([
        "BidNotPaid",
        "won",
      ]);

      const userOperation = inHex((await atlas.buildBundle({ module, call })).userOp);
      const { auctionId } = (await post(gateway.httpUrl, "gateway_openAuction", { userOperation, bids: 1 })).result;
      await bot.submit(await solution(atlas, await bot.notice(), solver.bid(7n)));
      expect((await post(gateway.httpUrl, "gateway_getAuction", { auctionId, wait: true })).result.status).to.equal(
        "won",
      );
    });
  }

  it("cuts the mocks' gas to leave room for a rollup's calldata", async () => {
    const atlas = await atlasFixture(ethers, { like: "base", l1Fee: parseEther("0.0000003") });
    const [module, solver] = [await atlas.mockModule(), await atlas.mockSolver()];
    const solvers = Array.from({ length: 12 }, (_, index) => solver.bid(index + 1));
    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
  });

  it("refuses an auction on 1.6.4 that no signatory can sign, and says why", async () => {
    const atlas = await atlasFixture(ethers, { release: "1.6.4" });
    const module = await atlas.mockModule();
    await atlas.client.connect(atlas.accounts.governance).contracts.verification.disableDApp(module);
    const { gateway } = await start(atlas);
    const userOperation = inHex((await atlas.buildBundle({ module, call })).userOp);

    const { error } = await post(gateway.httpUrl, "gateway_openAuction", { userOperation });
    expect(error.message).to.include("DAppNotEnabled").and.include("1.6.4").and.include("initializeGovernance");
  });
});
