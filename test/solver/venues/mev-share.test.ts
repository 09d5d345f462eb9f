import path from "node:path";
import { expect } from "chai";
import { AbiCoder, HDNodeWallet, id, Interface, MaxUint256, parseEther, Wallet, ZeroAddress, ZeroHash } from "ethers";
import fc from "fast-check";
import { hintsOfForwardData } from "../../../src/protocol/svr";
import { type AtlasAuction, type Intent, mevShareVenue, planBid, walletSubmitter } from "../../../src/solver";
import { checkBot } from "../../../src/solver/bot/check";
import { prepareBot } from "../../../src/solver/bot/run";
import { readEvent } from "../../../src/solver/venues/mev-share/events";
import type { AtlasFixture } from "../../../src/testing";
import { Bounty__factory, TestPriceFeed__factory, UpkeptSolver__factory } from "../../../typechain-types";
import { type AnvilFixture, anvilFixture } from "../../support/anvil-fixture";
import { journalPath, useEngines } from "../../support/desk";
import { type Bundle, startMevShare } from "../../support/mev-share";
import { requireReal } from "../../support/real";
import { refusal } from "../../support/refusal";
import { emptyFolder } from "../../support/scratch";

const PRIZE = parseEther("1");
const authSigner = new Wallet(id("reputation"));
const CALLS = new Interface([
  "function forward(address, bytes)",
  "function transmitSecondary(bytes32[3], bytes, bytes32[], bytes32[], bytes32)",
]);

function forwardData(aggregator: string, observations: bigint[]) {
  const report = AbiCoder.defaultAbiCoder().encode(
    ["uint32", "bytes32", "int192[]", "int192"],
    [1, ZeroHash, observations, 0],
  );
  const transmission = CALLS.encodeFunctionData("transmitSecondary", [
    Array(3).fill(ZeroHash),
    report,
    [],
    [],
    ZeroHash,
  ]);
  return CALLS.encodeFunctionData("forward", [aggregator, transmission]);
}

describe("turns outside Atlas", () => {
  const { build } = useEngines();
  let node: AnvilFixture, atlas: AtlasFixture, share: Awaited<ReturnType<typeof startMevShare>>;
  let keys = 0;
  before(async () => void ({ atlas } = node = await anvilFixture()));
  beforeEach(async () => void (share = await startMevShare(() => node.provider.getBlockNumber())));
  afterEach(() => share.stop());
  after(() => node.stop());

  /** A prize that a price under 1,000 opens, and a solver with a strategy for it. */
  async function setUp(atlasAddress = atlas.addresses.atlas) {
    const owner = atlas.accounts.governance;
    const wallet = HDNodeWallet.fromSeed(id(`key ${keys++}`)).connect(node.provider);
    const feed = await (await new TestPriceFeed__factory(owner).deploy(2_000n, 8)).waitForDeployment();
    const bounty = await (await new Bounty__factory(owner).deploy(feed, { value: PRIZE })).waitForDeployment();
    const contract = await new UpkeptSolver__factory(owner).deploy(atlas.weth, atlasAddress, owner);
    await (await (await contract.waitForDeployment()).setBidder(wallet, true)).wait();
    await (await owner.sendTransaction({ to: wallet, value: parseEther("0.1") })).wait();
    const [solver, data] = [String(contract.target), contract.interface.encodeFunctionData("claim", [bounty.target])];
    const strategy = ({ payload }: Intent<AtlasAuction>) =>
      planBid(payload, { data, profit: PRIZE, gas: 100_000n }, 90);
    const options = { wallet, solver, authSigner, streamUrl: share.url, relayUrl: share.url, pollMs: 20 };
    const announce = (seed: string, price: bigint) =>
      share.publish(id(seed), { txs: [{ callData: forwardData(String(feed.target), [1n, price, 9_000n]) }] });
    const held = async () => (await node.provider.getBalance(solver)) + (await node.provider.getBalance(wallet));
    return { wallet, feed, contract, solver, data, strategy, options, announce, held };
  }
  const include = ({ body }: Bundle) => node.provider.send("eth_sendRawTransaction", [body.at(-1)!.tx]);

  it("has a stand-in that Flashbots' own client works with", async () => {
    const MevShareClient = requireReal("@flashbots/mev-share-client").default;
    const client = new MevShareClient(authSigner, {
      name: "test",
      chainId: 1,
      streamUrl: share.url,
      apiUrl: share.url,
    });
    let handle: { close(): void };
    const heard = new Promise<{ hash: string; callData: string }>(
      (resolve) => (handle = client.on("transaction", resolve)),
    );
    await share.connected();
    const hash = share.publish(id("update"), { txs: [{ callData: "0x1234" }] });
    expect(await heard).to.include({ hash, callData: "0x1234" });
    handle!.close();

    const block = (await node.provider.getBlockNumber()) + 1;
    await client.sendBundle({ inclusion: { block }, body: [{ hash }, { tx: "0x02", canRevert: false }] });
    expect(share.bundles[0]).to.deep.include({
      signer: authSigner.address,
      body: [{ hash }, { tx: "0x02", canRevert: false }],
    });
    await expect(client.sendBundle({ inclusion: { block }, body: [{ hash }] })).to.be.rejectedWith(
      "invalid bundle body",
    );
  });

  it("backruns an SVR update, pays the builder, and books what the chain shows", async () => {
    const { feed, strategy, options, announce, held } = await setUp();
    const { engine, end } = build({ prices: ({ amount }) => amount });
    await engine.add(mevShareVenue(options), strategy).start();
    expect(await end(announce("too high", 1_500n))).to.include({ status: "skipped", cause: "simulation" });

    const [builder, before] = [Wallet.createRandom().address, await held()];
    await node.provider.send("anvil_setCoinbase", [builder]);
    const hashes = [announce("node a", 900n), announce("node b", 900n)];
    const endings = hashes.map(end);
    await share.bundle(1);
    const bundle = share.bundles.find(({ body }) => body[0].hash === hashes[0])!;
    expect(bundle).to.include({ signer: authSigner.address });
    await (await feed.update(900n, { gasPrice: 2n * 10n ** 9n })).wait();
    const paid = await node.provider.getBalance(builder);
    await node.provider.waitForTransaction(await include(bundle));
    await node.provider.send("anvil_mine", [2]);

    const results = await Promise.all(endings);
    expect(results.map(({ status }) => status).sort()).to.deep.equal(["lost", "won"]);
    expect(results.reduce((sum, { realized }) => sum + realized!, 0n)).to.equal((await held()) - before);
    expect((await node.provider.getBalance(builder)) - paid).to.be.within(parseEther("0.89"), parseEther("0.9"));
  });

  it("connects again, passes over garbage, and finds a bundle's end after a kill", async () => {
    const { feed, strategy, options, announce } = await setUp();
    const journal = journalPath();
    const first = build({ journal });
    await first.engine.add(mevShareVenue(options), strategy).start();
    share.disconnect();
    await share.connected();
    share.write("{not json");
    const hash = announce("update", 900n);
    const bundle = await share.bundle(0);
    await first.engine.kill();
    expect(first.logs.map(({ event }) => event)).to.include.members(["feed.disconnected", "feed.garbage"]);

    await (await feed.update(900n)).wait();
    await include(bundle);
    const second = build({ journal });
    const ended = second.end(hash);
    await second.engine.add(mevShareVenue(options), strategy).start();
    expect(await ended).to.include({ status: "won", recovered: true });
    expect(share.bundles).to.have.length(1);
  });

  it("refuses a solver that has no direct turns, or a key that it does not take", async () => {
    const { strategy, options } = await setUp();
    const start = (changes: object) =>
      build()
        .engine.add(mevShareVenue({ ...options, ...changes }), strategy)
        .start();
    expect(await refusal("INVALID_CONFIG", () => start({ solver: String(atlas.weth.target) }))).to.include("runDirect");
    expect(await refusal("INVALID_CONFIG", () => start({ wallet: authSigner.connect(node.provider) }))).to.include(
      "setBidder",
    );
  });

  it("lets a stolen key take nothing that the turn did not earn", async () => {
    const { wallet, contract, solver } = await setUp();
    await (await atlas.accounts.governance.sendTransaction({ to: solver, value: PRIZE })).wait();
    const give = (amount: bigint) =>
      contract.interface.encodeFunctionData("give", [ZeroAddress, wallet.address, amount]);
    const run = (...args: [string, bigint, bigint, bigint]) => contract.connect(wallet).runDirect.staticCall(...args);
    await expect(run(give(1n), 0n, 0n, MaxUint256)).to.be.revertedWithCustomError(contract, "MadeALoss");
    await expect(run(give(0n), 1n, 0n, MaxUint256)).to.be.revertedWithCustomError(contract, "BidNotEarned");
    await expect(run(give(0n), 0n, 1n, MaxUint256)).to.be.revertedWithCustomError(contract, "BidNotEarned");
    await expect(run(give(0n), 0n, 0n, 1n)).to.be.revertedWithCustomError(contract, "TooLate");
  });

  it("sends any transaction as a private bundle", async () => {
    const { wallet } = await setUp();
    const submitter = await walletSubmitter(wallet, { bundles: { authSigner, relayUrl: share.url }, pollMs: 20 });
    const hooks = { checkpoint: async () => {}, sent() {}, signal: new AbortController().signal };
    const submitted = submitter.submit(
      { to: ZeroAddress, data: "0x", value: 1n, gasLimit: 21_000n, deadline: Infinity },
      hooks,
    );
    const bundle = await share.bundle(0);
    expect([bundle.body.length, await node.provider.getTransactionCount(wallet, "pending")]).to.deep.equal([1, 0]);
    await include(bundle);
    expect(await submitted).to.include({ status: "succeeded" });
  });

  it("has a bot take directly what an update has left open", async () => {
    const { wallet, feed, solver, strategy, held } = await setUp();
    const gateway = await atlas.gateway();
    let isOpen = false;
    const bot = await prepareBot(
      {
        name: "Mine",
        readConfig: () => ({ minProfit: 0n, engine: { log: false } }),
        setUp: async () => ({ strategy, opportunity: () => (isOpen ? "the prize" : undefined) }),
      },
      {
        ...{ RPC_URL: node.rpcUrl, GATEWAY_URL: gateway.url, MODULES: await (await atlas.mockModule()).getAddress() },
        ...{ SOLVERS: solver, PRIVATE_KEYS: wallet.privateKey, SEND: "true", METRICS_PORT: "off" },
        JOURNAL: path.join(emptyFolder(), "journal"),
      },
    );
    try {
      const ended = new Promise<{ realized?: bigint }>((resolve) => bot.engine.on("ended", resolve));
      await bot.engine.start();
      const [before, gasMoney] = [await held(), await node.provider.getBalance(wallet)];
      await (await feed.update(900n)).wait();
      isOpen = true;
      expect(await ended).to.include({ venue: "direct", status: "won", realized: (await held()) - before });
      expect(await node.provider.getBalance(wallet)).to.be.at.least(gasMoney);
    } finally {
      await Promise.all([bot.stop(), gateway.close()]);
    }
  });

  it("has a bot check its set-up and bid on MEV-Share, with no Atlas", async () => {
    const { wallet, solver, strategy, announce } = await setUp(String(atlas.weth.target));
    const readConfig = () => ({ minProfit: 0n, engine: { log: false as const } });
    const definition = { name: "Mine", readConfig, setUp: async () => ({ strategy }) };
    const env = {
      ...{ RPC_URL: node.rpcUrl, MEV_SHARE_URL: share.url, RELAY_URL: share.url, RELAY_KEY: authSigner.privateKey },
      ...{ SOLVERS: solver, PRIVATE_KEYS: wallet.privateKey, SEND: "true", METRICS_PORT: "off" },
      JOURNAL: path.join(emptyFolder(), "journal"),
    };
    const found: string[] = [];
    await checkBot(definition, env, ({ level, subject }) => found.push(`${level} ${subject}`));
    expect(found).to.include.members(["ok stream", "ok direct turns"]);
    expect(found.filter((line) => !line.startsWith("ok"))).to.deep.equal([]);

    const { engine, stop } = await prepareBot(definition, env);
    try {
      await engine.start();
      const hash = announce("update", 900n);
      expect((await share.bundle(0)).body[0]).to.deep.equal({ hash });
    } finally {
      await engine.kill().then(stop);
    }
  });

  it("reads the median of an update, and never throws on a damaged one", () => {
    const data = forwardData(authSigner.address, [1n, 2n, 30n, 40n]);
    expect(hintsOfForwardData(data)).to.include({ aggregator: authSigner.address, medianPrice: "0x1e" });
    expect(hintsOfForwardData(forwardData(authSigner.address, []))).to.equal(undefined);
    const survives = (at: number, digits: string, end: number) => {
      const callData = (data.slice(0, at) + digits + data.slice(at + digits.length)).slice(0, end);
      return readEvent(JSON.stringify({ hash: ZeroHash, txs: [{ callData }] }))!.length <= 1;
    };
    const damage = [fc.nat(data.length), fc.stringMatching(/^[0-9a-fx]{1,8}$/), fc.nat(3 * data.length)] as const;
    fc.assert(fc.property(...damage, survives), { seed: 19, numRuns: 300 });
  });
});
