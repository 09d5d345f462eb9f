import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { JsonRpcProvider, Wallet } from "ethers";
import { submitOperation } from "../../src/core";
import { connectAtlas } from "../../src/sdk";
import { auctioneer, type RunningAuctioneer } from "../../tasks/auctioneer";
import { deploy } from "../../tasks/deploy";
import { startAnvil } from "../support/anvil";
import { startFaultyProxy } from "../support/faulty-proxy";
import { CALL } from "../support/live-auctioneer";
import { refusal } from "../support/refusal";
import { httpNetwork, runWith, testHost } from "../support/tasks";

describe("atlas:auctioneer", () => {
  let running: RunningAuctioneer | undefined;
  afterEach(() => running?.close());

  /** A host whose options file keeps the log out of the test's output. */
  function quiet(changes = {}, more = {}) {
    const host = testHost(changes);
    const options = path.join(host.layout.root, "options.json");
    writeFileSync(options, `\uFEFF${JSON.stringify({ log: false, ...more })}\r\n`, "utf16le");
    return { host, args: { options, port: "0" } };
  }

  async function submitTo({ httpUrl, modules, chainId }: RunningAuctioneer, url: string, request = {}) {
    const provider = new JsonRpcProvider(url, chainId, { staticNetwork: true, cacheTimeout: -1 });
    const [user, module] = [Wallet.createRandom(), modules[0].address];
    const client = await connectAtlas(provider, { module });
    const deadline = (await provider.getBlockNumber()) + 50;
    const userOp = await client.signUserOperation(
      await client.buildUserOperation({ from: user, module, call: CALL, deadline }),
      user,
    );
    const { transactionHash } = await submitOperation(httpUrl, { userOp, chainId, ...request });
    const earned = await provider.getBalance(user);
    provider.destroy();
    return { transactionHash, earned };
  }

  it("starts a local chain with no network, whose demonstration solver wins", async () => {
    const { host, args } = quiet();
    running = await runWith(auctioneer, host, args);
    // The solver is in this process, so a machine that is too loaded for one auction gets a longer one.
    let earned = 0n;
    for (let ms = 500; earned === 0n && ms < 10_000; ms *= 4) {
      ({ earned } = await submitTo(running, running.local!.url, { auctionDurationInMillis: ms }));
    }
    expect(earned).to.equal(10n ** 15n);
    expect(auctioneer.describe(running, host).join("\n")).to.include(running.local!.url).and.include("demonstration");
    expect(["deployments", ".atlas"].filter((name) => existsSync(path.join(host.layout.root, name)))).to.deep.equal([]);
  });

  it("deploys the modules that it is given on that chain", async () => {
    const { host, args } = quiet();
    running = await runWith(auctioneer, host, { ...args, modules: ["BackrunModule", "SoundModule"], dryRun: true });
    expect(running.modules.map(({ name }) => name)).to.deep.equal(["BackrunModule", "SoundModule"]);
    expect(await running.health()).to.include({ status: "ok", dryRun: true, solvers: 1 });
  });

  it("takes the record's module and the config's keys, and can then use a private RPC", async () => {
    const anvil = await startAnvil();
    const relay = await startFaultyProxy(anvil.url);
    const mnemonic = "test test test test test test test test test test test junk";
    const accounts = { mnemonic, path: "m/44'/60'/0'/0", initialIndex: 1, count: 3, passphrase: "" };
    const [first, signatory, third] = [1, 2, 3].map((index) => anvil.wallet(index).address);
    const { host, args } = quiet(httpNetwork(anvil.url), { policy: { userShare: 1 } });
    try {
      await runWith(deploy, host, { name: "MinimalModule", skipCheck: true, signatory });
      const service = { ...host, ...httpNetwork(anvil.url, { accounts }) };
      const given = { ...args, modules: ["minimalmodule"], auctionMs: "1", gasBudget: "0.5", privateRpc: relay.url };
      await refusal("INVALID_ARGUMENT", () => runWith(auctioneer, service, { ...given, modules: [] }));
      await refusal("UNKNOWN_CONTRACT", () => runWith(auctioneer, service, { ...given, modules: ["Other"] }));
      await refusal("NO_ACCOUNT", () => runWith(auctioneer, service, { ...given, bundlers: CALL.to }));
      await refusal("NOT_GOVERNANCE", () => runWith(auctioneer, service, { ...given, signatory: third }));

      running = await runWith(auctioneer, service, given);
      expect(running).to.deep.include({ auctioneer: signatory, bundlers: [first, third] });
      expect([(await submitTo(running, anvil.url)).transactionHash]).to.deep.equal(relay.sent);
      expect((await running.health()).gasBudget.limit).to.equal(5n * 10n ** 17n);
      expect(existsSync(path.join(host.layout.root, ".atlas/auctioneer/31337/books.jsonl"))).to.equal(true);
      expect(JSON.stringify(running)).to.not.include(anvil.wallet(2).privateKey.slice(2));
    } finally {
      await running?.close();
      relay.stop();
      await anvil.stop();
    }
  });
});
