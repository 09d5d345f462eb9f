import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import type { AtlasFixture } from "../../src/testing";
import { type HostedNetwork, startHostedNetwork } from "../deploy/hosted-network";
import { type AnvilFixture, anvilFixture } from "../support/anvil-fixture";
import { API_KEY, PASSING_FAULTS } from "../support/faulty-proxy";
import { testHost } from "../support/tasks";
import { reportOn } from "./support";

describe("the report's index, behind a hosted node", () => {
  let node: AnvilFixture, atlas: AtlasFixture, hosted: HostedNetwork, host: ReturnType<typeof testHost>;
  let module: string, solver: Awaited<ReturnType<AtlasFixture["mockSolver"]>>;
  let paid = 0n;

  const win = async (bid: bigint) => {
    paid += bid;
    return atlas.metacall({ module, call: { to: atlas.accounts.user.address }, solvers: [solver.bid(bid)] });
  };
  const total = async (options = {}) => (await reportOn(host, module, options)).tokens[0]?.total;
  const asked = (method: string) => hosted.proxy.requests.flat().filter((each) => each === method).length;
  const files = () =>
    readdirSync(host.cacheFolder, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".jsonl"))
      .map((name) => path.join(host.cacheFolder, name));

  before(async () => {
    node = await anvilFixture();
    atlas = node.atlas;
    [module, solver] = [await (await atlas.mockModule()).getAddress(), await atlas.mockSolver()];
    for (const bid of [1n, 2n, 4n]) {
      await win(bid);
      await node.provider.send("anvil_mine", [12, 10]);
    }
    hosted = await startHostedNetwork(node.rpcUrl, []);
  });
  beforeEach(() => {
    host = testHost({ connect: hosted.connect });
    Object.assign(hosted.proxy, { failureRate: 0, intercept: undefined }).reset();
    for (const trait of Object.keys(hosted.proxy.traits)) delete hosted.proxy.traits[trait as "batch"];
  });
  after(async () => {
    hosted.stop();
    await node.stop();
  });

  it("reads only new blocks the next time, into the same file", async () => {
    expect(await total()).to.equal(paid);
    hosted.proxy.reset();
    expect(await total()).to.equal(paid);
    expect([asked("eth_getLogs"), asked("eth_getTransactionReceipt")]).to.deep.equal([0, 0]);

    const { receipt } = await win(8n);
    const starts: number[] = [];
    hosted.proxy.intercept = ({ method, params }) =>
      void (method === "eth_getLogs" && starts.push(+params[0].fromBlock));
    expect(await total()).to.equal(paid);
    expect([starts, asked("eth_getTransactionReceipt"), files().length]).to.deep.equal([[receipt.blockNumber], 1, 1]);
  });

  it("reads only the older blocks when the range grows back", async () => {
    const { receipt } = await win(16n);
    expect(await total({ fromBlock: String(receipt.blockNumber) })).to.equal(16n);
    hosted.proxy.reset();
    const { auctions, tokens } = await reportOn(host, module);
    expect([tokens[0].total, asked("eth_getTransactionReceipt")]).to.deep.equal([paid, auctions.total - 1]);
  });

  it("holds with a cap of 10 blocks, no batches and passing faults", async () => {
    Object.assign(hosted.proxy.traits, { maxLogBlocks: 10, batch: { max: 0, refusal: "null-id" } });
    hosted.proxy.faults = PASSING_FAULTS;
    hosted.proxy.failureRate = 0.1;
    hosted.proxy.failAt(2, "hang", "eth_getLogs");
    expect(await total()).to.equal(paid);
    expect(hosted.proxy.hits).not.to.be.empty;
    expect(host.reported.join("\n")).to.match(/^\d+% of the blocks read/m);
    for (const file of files()) expect(readFileSync(file, "utf8")).not.to.include(API_KEY);
  });

  it("finds a log that a lagging replica left out with no error", async () => {
    const { receipt } = await win(32n);
    await node.provider.send("evm_mine", []);
    hosted.proxy.traits.staleLogQueries = 1;
    expect(await total({ fromBlock: String(receipt.blockNumber - 1) })).to.be.at.least(32n);
    expect(hosted.proxy.traits.staleLogQueries).to.equal(0);
    expect(await total()).to.equal(paid);
  });

  it("keeps what it has read when the node fails, and goes on from there", async () => {
    hosted.proxy.traits.maxLogBlocks = 10;
    let answered = 0;
    hosted.proxy.intercept = ({ method }) =>
      method === "eth_getTransactionReceipt" && ++answered > 2 ? { error: { code: -32000, message: "no" } } : undefined;
    await expect(total()).to.be.rejectedWith("eth_getTransactionReceipt");
    Object.assign(hosted.proxy, { intercept: undefined }).reset();
    const { auctions, tokens } = await reportOn(host, module);
    expect([tokens[0].total, asked("eth_getTransactionReceipt")]).to.deep.equal([paid, auctions.total - 2]);
  });

  it("reads again what is damaged, cut short or gone, and lets two reports run at once", async () => {
    expect(await Promise.all([total(), total()])).to.deep.equal([paid, paid]);
    const whole = readFileSync(files()[0], "utf8");
    const lastLine = whole.lastIndexOf("\n", whole.length - 2) + 1;
    for (const text of [whole.replace('"amount":"1"', '"amount":"9"'), whole.slice(0, lastLine), "", undefined]) {
      if (text === undefined) rmSync(host.cacheFolder, { recursive: true });
      else writeFileSync(files()[0], text);
      expect(await total()).to.equal(paid);
    }
  });

  it("drops what a reorg took, and keeps the blocks before it", async () => {
    await node.provider.send("anvil_mine", [10]);
    await win(64n);
    expect(await total()).to.equal(paid);
    await hosted.proxy.reorg(2);
    paid -= 64n;
    hosted.proxy.reset();
    expect(await total()).to.equal(paid);
    expect(asked("eth_getTransactionReceipt")).to.equal(0);
    expect(host.reported.join("\n")).to.include("The chain has changed");
  });

  it("stores nothing of a chain that a reorg replaces while it is being read", async () => {
    await win(128n);
    await node.provider.send("evm_mine", []);
    paid -= 128n;
    hosted.proxy.intercept = async ({ method }, pass) => {
      if (method !== "eth_getLogs") return undefined;
      hosted.proxy.intercept = undefined;
      const answer = await pass();
      await hosted.proxy.reorg(2);
      return answer;
    };
    expect(await total()).to.equal(paid);
  });
});
