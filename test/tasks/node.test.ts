import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { connect } from "node:net";
import { expect } from "chai";
import { BrowserProvider } from "ethers";
import hre from "hardhat";
import type { RunningNode } from "../../src/node/node";
import { recordFile } from "../../src/deploy/record/file";
import { answerDeployment, DEPLOYMENT_METHOD } from "../../src/hardhat/deployment-method";
import { createHost } from "../../src/hardhat/v2/host";
import { atlasFixture } from "../../src/testing";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { node } from "../../tasks/node";
import { status } from "../../tasks/status";
import { inHex, post, solution, subscribedBot } from "../gateway/bot";
import { API_KEY, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { startRemoteChain } from "../support/remote-chain";
import { httpNetwork, runWith, testHost } from "../support/tasks";

/** What `--network localhost` gives a test in the host's project. */
async function fixtureOn(host: Host) {
  const network = await host.connect();
  const request = (call: { method: string }) =>
    call.method === DEPLOYMENT_METHOD ? answerDeployment(host) : network.provider.request(call);
  const provider = new BrowserProvider({ request }, undefined, { cacheTimeout: -1 });
  return atlasFixture({ provider, getSigners: () => provider.listAccounts() });
}

describe("atlas:node", () => {
  const stops: (() => unknown)[] = [];
  async function start(host: Host, options = {}): Promise<[RunningNode, Host]> {
    const running = await runWith(node, host, { port: "0", ...options });
    stops.push(running.close);
    return [running, { ...host, ...httpNetwork(running.url, {}, "localhost") }];
  }
  afterEach(async () => {
    for (const stop of stops.splice(0).reverse()) await stop();
  });

  it("serves an Atlas that deployments and tests find, and keeps its port and record from a second node", async () => {
    const [running, localhost] = await start(testHost());
    expect(running.url).to.match(/^http:\/\/127\.0\.0\.1:\d+$/);
    const deployed = await runWith(deploy, localhost, { name: "SoundModule" });
    expect(deployed).to.deep.include({ atlas: running.atlas, atlasSource: "record", enabled: true });
    const atlas = await fixtureOn(localhost);
    expect([atlas.addresses, atlas.weth.target]).to.deep.equal([running.atlas, running.weth]);

    const record = readFileSync(running.record, "utf8");
    await refusal("PORT_UNAVAILABLE", () => start(localhost, { port: new URL(running.url).port }));
    expect(readFileSync(running.record, "utf8")).to.equal(record);
  });

  it("takes no public chain's id from the config, and closes while a client is connected", async () => {
    const hardhat = { ...hre.config.networks.hardhat, chainId: 8453 };
    const config = { ...hre.config, networks: { ...hre.config.networks, hardhat } };
    const artifacts = Object.create(hre.artifacts, { getBuildInfoPaths: { value: async () => [] } });
    const host = testHost({ startChain: createHost({ ...hre, config, artifacts }).startChain });
    const running = await runWith(node, host, { port: "0" });
    expect(running.record).to.equal(recordFile(host.layout.root, 31337));

    const client = connect(Number(new URL(running.url).port), "127.0.0.1").on("error", () => {});
    await once(client.resume(), "connect");
    await Promise.all([running.close(), new Promise((resolve) => client.once("close", resolve))]);
  });

  it("serves a fork under a record of its own, and shows its clients nothing of the URL", async () => {
    const remote = await startRemoteChain(42161);
    const front = await startFaultyProxy(remote.url);
    stops.push(remote.stop, front.stop);
    const head = await remote.head();
    const [running, localhost] = await start(testHost(), { fork: front.url, atlas: remote.atlas.atlas });
    expect(running).to.deep.include({ chainId: 42161, fork: { chainId: 42161, block: head }, weth: remote.weth });

    const deployed = await runWith(deploy, localhost, { name: "SoundModule" });
    expect(deployed).to.include({ enabled: true, record: running.record, verify: undefined });
    expect(existsSync(recordFile(localhost.layout.root, 42161))).to.equal(false);
    const atlas = await fixtureOn(localhost);
    expect(atlas.addresses.atlas).to.equal(remote.atlas.atlas);
    expect(await remote.head()).to.equal(head);

    front.intercept = () => ({ error: { code: -32000, message: `not on the plan of ${API_KEY}, see ${front.url}` } });
    const call = { jsonrpc: "2.0", id: 1, method: "eth_getBalance", params: [`0x${"ab".repeat(20)}`, "latest"] };
    const answer = await (await fetch(running.url, { method: "POST", body: JSON.stringify(call) })).text();
    expect(answer).to.include("not on the plan");
    const shown = [answer, JSON.stringify(running), readFileSync(running.record), ...node.describe(running, localhost)];
    expect(shown.join()).not.to.include(API_KEY).and.not.include(new URL(front.url).host);
  });

  it("serves a gateway, logs its auctions, and keeps its port from a second node", async () => {
    const host = testHost();
    const [running, localhost] = await start(host, { gatewayPort: "0", auctionMs: "60000" });
    const { url, httpUrl } = JSON.parse(JSON.stringify(running)).gateway;
    expect(node.describe(running, host).join()).to.include(url).and.include(httpUrl);
    const atlas = await fixtureOn(localhost);
    const [module, solver, bot] = [await atlas.mockModule(), await atlas.mockSolver(), await subscribedBot(url)];
    const { userOp } = await atlas.buildBundle({ module, call: { to: running.accounts[5] } });

    const { auctionId } = (await post(httpUrl, "gateway_openAuction", { userOperation: inHex(userOp), bids: 2 }))
      .result;
    const notice = await bot.notice();
    for (const bid of [solver.bid(2n, { fault: "revert" }), solver.bid(1n)]) {
      await bot.submit(await solution(atlas, notice, bid));
    }
    expect((await post(httpUrl, "gateway_getAuction", { auctionId, wait: true })).result.status).to.equal("won");
    expect(host.reported.join()).to.include("60000 ms").and.include("SolverOpReverted").and.include(": won, in 0x");

    const record = readFileSync(running.record, "utf8");
    await refusal("PORT_UNAVAILABLE", () => start(host, { gatewayPort: new URL(url).port }));
    expect(readFileSync(running.record, "utf8")).to.equal(record);
    await Promise.all([stops.pop()!(), bot.closed]);
  });

  it("takes its release from the environment, the option, the config or the rollup, in that order", async () => {
    async function served(options: object, config: Partial<Host["config"]> = {}) {
      const host = testHost();
      const [running, localhost] = await start({ ...host, config: { ...host.config, ...config } }, options);
      const seen = await runWith(status, localhost, {});
      expect(status.describe(seen, host).join("\n")).to.match(new RegExp(`release +${running.release}`));
      return seen;
    }
    expect(await served({ like: "Base" })).to.include({ release: "1.6.4", escrowDuration: 128n });
    expect(await served({ like: "base" }, { release: "1.6.2" })).to.include({ release: "1.6.2", escrowDuration: 128n });
    expect(await served({ release: "1.6.4" }, { release: "1.6.2" })).to.include({ release: "1.6.4" });
    process.env.ATLAS_RELEASE = "1.6.2";
    const overridden = served({ release: "1.6.4" }).finally(() => delete process.env.ATLAS_RELEASE);
    expect(await overridden).to.include({ release: "1.6.2" });
    for (const options of [{ release: "1.6" }, { like: "op" }, { l1Fee: "1" }, { like: "base", l1Fee: "-1" }])
      await refusal("INVALID_ARGUMENT", () => start(testHost(), options));
  });

  it("refuses a bad port or host name", async () => {
    for (const port of ["", "http", "65536", "-1"])
      await refusal("INVALID_ARGUMENT", () => start(testHost(), { port }));
    await refusal("INVALID_ARGUMENT", () => start(testHost(), { hostname: "http://127.0.0.1" }));
    for (const options of [{ gatewayPort: "" }, { auctionMs: "500" }, { gatewayPort: "0", auctionMs: "2s" }])
      await refusal("INVALID_ARGUMENT", () => start(testHost(), options));
  });
});
