import { once } from "node:events";
import { expect } from "chai";
import { BrowserProvider, NonceManager, parseEther, toQuantity, Wallet, ZeroAddress } from "ethers";
import { MockModule__factory } from "../../src/generated";
import { deployAtlas, encodeCallConfig } from "../../src/sdk";
import { atlasFixture } from "../../src/testing";
import { gateways, inHex, post, solution } from "../gateway/bot";
import { privateNetwork } from "../support/network";
import { refusal } from "../support/refusal";
import { type RemoteChain, startRemoteChain } from "../support/remote-chain";

describe("atlasFixture on a fork", () => {
  const start = gateways();
  let remote: RemoteChain;

  /** A fork as the config starts one. `answer` is the plugin's, if there is a plugin. */
  async function fork(answer?: object, chainId = 31337) {
    const forking = { enabled: true, url: remote.url, blockNumber: await remote.head() };
    const network = await privateNetwork({ forking, chainId, throwOnTransactionFailures: false });
    const request = async (call: { method: string }) =>
      call.method === "atlas_deployment" && answer ? answer : network.request(call);
    const provider = new BrowserProvider({ request }, undefined, { cacheTimeout: -1 });
    return { provider, getSigners: () => provider.listAccounts() };
  }

  before(async () => {
    remote = await startRemoteChain(42161);
    await remote.provider.send("anvil_setNextBlockBaseFeePerGas", [5e12]);
    await remote.provider.send("evm_mine", []);
  });
  after(() => remote.stop());

  it("runs an auction despite a high base fee, swept accounts, an unknown Sorter and a revert to the start", async () => {
    const ethers = await fork({ addresses: { ...remote.atlas, sorter: undefined }, weth: remote.weth }, 42161);
    await ethers.provider.send("hardhat_setCode", [remote.wallet(1).address, `0xef0100${remote.weth.slice(2)}`]);
    const snapshot = await ethers.provider.send("evm_snapshot", []);
    const stale = await atlasFixture(ethers);
    await ethers.provider.send("evm_revert", [snapshot]);
    await refusal("ATLAS_NOT_FOUND", () => stale.mockSolver());

    const atlas = await atlasFixture(ethers);
    expect([atlas.addresses.atlas, atlas.weth.target]).to.deep.equal([remote.atlas.atlas, remote.weth]);
    const [module, solver] = [await atlas.mockModule(), await atlas.mockSolver({ bond: parseEther("0.1") })];
    const request = { module, call: { to: ZeroAddress, data: "0x" }, solvers: [solver.bid(100n)] };
    const { userOp, solverOps } = await atlas.buildBundle(request);
    expect(await atlas.client.sortBids(userOp, solverOps)).to.have.length(1);
    const before = await atlas.balanceOf(atlas.accounts.user);
    expect(await atlas.metacall(request)).to.be.wonBy(solver);
    expect(await atlas.balanceOf(atlas.accounts.user)).to.equal(before + 100n);
    expect((await atlas.drill(request)).scenarios.filter(({ status }) => status === "won").length).to.be.at.least(10);
  });

  it("auctions somebody else's module on 1.6.4, with and without the chain's id", async () => {
    const owner = remote.wallet(8);
    const stranger = new NonceManager(Wallet.createRandom(remote.provider));
    await remote.provider.send("anvil_setBalance", [await stranger.getAddress(), toQuantity(parseEther("1000"))]);
    const { addresses, contracts } = await deployAtlas(owner, { like: "arbitrum" });
    const factory = new MockModule__factory(stranger);
    const flags = encodeCallConfig(["zeroSolvers"]);
    const [module, disabled] = [
      await (await factory.deploy(addresses.atlas, flags, ZeroAddress)).waitForDeployment(),
      await (await factory.deploy(addresses.atlas, flags, ZeroAddress)).waitForDeployment(),
    ].map(({ target }) => target as string);
    await (await contracts.verification.connect(stranger).initializeGovernance(module)).wait();

    for (const chainId of [31337, 42161]) {
      const atlas = await atlasFixture(await fork({ addresses, weth: remote.weth }, chainId), { release: "1.6.3" });
      const [solver, { gateway, bot }] = [await atlas.mockSolver(), await start(atlas)];
      const call = { to: ZeroAddress };
      const open = async (target: string, named = {}) => {
        const userOperation = inHex((await atlas.buildBundle({ module: target, call })).userOp);
        return post(gateway.httpUrl, "gateway_openAuction", { userOperation, bids: 1, ...named });
      };
      const bid = async () => bot.submit(await solution(atlas, await bot.notice(), solver.bid(5n)));
      const overHttp = async (named = {}) => {
        const { auctionId } = (await open(module, named)).result;
        await bid();
        return (await post(gateway.httpUrl, "gateway_getAuction", { auctionId, wait: true })).result;
      };
      const inTest = async () => (await Promise.all([gateway.auction({ module, call, bids: 1 }), bid()]))[0];

      for (const auction of chainId === 31337 ? [overHttp, inTest] : [inTest, overHttp]) {
        expect((await auction()).status).to.equal("won");
      }
      const bundler = Wallet.createRandom().address;
      const { transactionHash } = await overHttp({ bundler });
      expect((await atlas.client.provider.getTransactionReceipt(transactionHash))!.from).to.equal(bundler);
      expect((await open(disabled)).error.message).to.include("DAppNotEnabled");
      expect(await atlas.metacall({ module, call })).to.be.rejectedAs("DAppNotEnabled");
    }
  });

  it("says so when it deploys an Atlas of its own, and outlives the loss of the chain's WETH", async () => {
    const warning = once(process, "warning");
    const atlas = await atlasFixture(await fork());
    expect(String(await warning)).to.include("No Atlas is known on chain 42161");
    expect(atlas.addresses.atlas).not.to.equal(remote.atlas.atlas);
    expect(atlas.weth.target).to.equal(remote.weth);

    await atlas.deployToken({ at: remote.weth });
    await atlas.weth.deposit({ value: 5 });
    expect(await atlas.balanceOf(atlas.accounts.governance, atlas.weth)).to.equal(5n);
  });
});
