import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { JsonRpcProvider } from "ethers";
import { type Submitter, walletSubmitter } from "../../../../src/solver";
import { ORIGIN, TEN } from "../../../support/cross-chain";
import { API_KEY, startFaultyProxy } from "../../../support/faulty-proxy";
import { QUICK, until } from "../../../support/submitting";
import { atFaceValue } from "./bot";
import { useCrossChain } from "./harness";

describe("erc7683Venue: following the origin", () => {
  const { world, start } = useCrossChain();
  const ask = (method: string, ...params: unknown[]) => world.origin.provider.send(method, params);
  const head = async () => Number(await ask("eth_blockNumber"));
  const savedFrom = () => Number([...readFileSync(world.journal, "utf8").matchAll(/"from":(\d+)/g)].at(-1)?.[1]);
  const caughtUp = (depth = 1) => until(async () => savedFrom() === (await head()) - depth + 2);
  const proxies: { stop(): void }[] = [];
  after(() => proxies.forEach((proxy) => proxy.stop()));
  const idle = () => ({ skip: "later" });

  /** Returns what replaces all blocks from here on with a longer branch. */
  async function fork() {
    const snapshot = await ask("evm_snapshot");
    return async (build?: () => Promise<unknown>) => {
      const length = await head();
      await ask("evm_revert", snapshot);
      await ask("evm_increaseTime", 5);
      await build?.();
      await ask("anvil_mine", length + 1 - (await head()));
    };
  }

  async function behindProxy() {
    const proxy = await startFaultyProxy(world.origin.url);
    proxies.push(proxy);
    return { proxy, provider: new JsonRpcProvider(proxy.url, ORIGIN, { staticNetwork: true }) };
  }

  it("waits for the depth, and never hears of an order that is gone by then", async () => {
    await ask("anvil_mine", 3);
    const [bot, reorg] = [await start({ origin: { confirmations: 3 } }), await fork()];
    const gone = await world.open(world.order());
    await caughtUp(3);
    await reorg();
    const order = await world.open(world.order());
    await ask("anvil_mine", 1);
    await caughtUp(3);
    expect(bot.endings).to.deep.equal([]);
    await ask("anvil_mine", 1);
    expect([(await bot.ended(order)).status, bot.of(gone)]).to.deep.equal(["won", []]);
  });

  it("skips an order that a deeper reorg drops, and finds those in the new branch", async () => {
    const [dropped, moved, fresh] = [world.order(), world.order(), world.order()];
    let waiting = true;
    const bot = await start({ recheckMs: 20, strategy: (intent) => (waiting ? idle() : atFaceValue(intent)) });
    const reorg = await fork();
    for (const order of [dropped, moved]) await bot.ended(await world.open(order));
    await ask("anvil_mine", 5);
    await reorg(async () => [await world.open(fresh), await world.open(moved)]);
    waiting = false;
    await Promise.all([bot.ended(fresh, "won"), bot.ended(moved, "won")]);
    await caughtUp();
    expect(bot.of(dropped).at(-1)).to.include({ status: "skipped", cause: "reorged" });
    const paid = await Promise.all([dropped, moved, fresh].map(({ recipient }) => world.balanceOf(recipient)));
    expect(paid).to.deep.equal([0n, TEN, TEN]);
  });

  it("checks again between the approval and the fill, and fills the order from its new block", async () => {
    const [real, reorg] = [await walletSubmitter(world.filler, QUICK), await fork()];
    let submissions = 0;
    const submitter: Submitter = {
      ...real,
      submit: (...args) => real.submit(...args).finally(() => (++submissions === 1 ? reorg() : undefined)),
    };
    const bot = await start({ destination: { submitter }, origin: { fromBlock: (await head()) + 1 } });
    const order = await world.open(world.order());
    expect(await bot.ended(order)).to.include({ status: "skipped", cause: "reorged" });
    expect([await world.balanceOf(order.recipient), await world.allowance(), submissions]).to.deep.equal([0n, 0n, 2]);
    await bot.ended(await world.open(order), "won");
    expect(await world.balanceOf(order.recipient)).to.equal(TEN);
  });

  it("loses no unfilled order across a restart, and fills none twice", async () => {
    const [left, filled, missed] = [world.order(), world.order(), world.order()];
    const first = await start({
      strategy: (intent) => (intent.payload.orderId === left.orderId ? idle() : atFaceValue(intent)),
    });
    await first.ended(await world.open(left));
    await first.ended(await world.open(filled), "won");
    await first.engine.stop();
    await world.open(missed);

    const second = await start();
    await Promise.all([second.ended(left, "won"), second.ended(missed, "won")]);
    await second.engine.stop();
    const paid = await Promise.all([left, filled, missed].map(({ recipient }) => world.balanceOf(recipient)));
    expect([paid, second.of(filled)]).to.deep.equal([[TEN, TEN, TEN], []]);
  });

  it("notices a reorg from while it was down", async () => {
    const origin = { fromBlock: (await head()) + 1 };
    const [first, reorg, order] = [await start({ origin }), await fork(), world.order()];
    await ask("anvil_mine", 5);
    await caughtUp();
    await first.engine.stop();
    await reorg(() => world.open(order));
    expect(await (await start({ origin })).ended(order)).to.include({ status: "won" });
  });

  it("fills once though it is killed between sending and recording", async () => {
    const order = await world.open(world.order({ takes: TEN - 1n }));
    const settings = {
      origin: { url: world.origin.url, chainId: ORIGIN, settler: world.opener.address, block: await head() },
      destination: { url: world.destination.url, settler: world.careless.address },
      key: world.filler.privateKey,
      priceRows: world.priceRows,
      journal: world.journal,
    };
    const script = ["-r", "ts-node/register/transpile-only", path.join(__dirname, "doomed-bot.ts")];
    const child = spawn(process.execPath, [...script, JSON.stringify(settings)], {
      stdio: ["ignore", "ignore", "inherit"],
    });
    expect(await once(child, "exit")).to.deep.equal([null, "SIGKILL"]);

    const bot = await start();
    expect(await bot.ended(order)).to.include({ status: "won", recovered: true });
    await bot.ended(await world.open(world.order()), "won");
    expect([await world.balanceOf(order.recipient), await world.allowance()]).to.deep.equal([TEN - 1n, 0n]);
    expect(bot.of(order)).to.have.length(1);
  });

  it("fills after a restart what was stopped between its approval and its fill", async () => {
    const real = await walletSubmitter(world.filler, QUICK);
    const submitter: Submitter = {
      ...real,
      submit: (...args) => real.submit(...args).finally(() => first.engine.kill()),
    };
    const first = await start({ destination: { submitter } });
    const order = await world.open(world.order());
    expect([(await first.ended(order)).status, await world.allowance()]).to.deep.equal(["interrupted", TEN]);

    const second = await start({ recheckMs: 20 });
    await second.ended(order, "won");
    expect(second.of(order)[0]).to.include({ status: "skipped", cause: "interrupted", recovered: true });
    expect([await world.balanceOf(order.recipient), await world.allowance()]).to.deep.equal([TEN, 0n]);
  });

  it("keeps an order that the kill file stopped between its approval and its fill", async () => {
    const [real, killFile] = [await walletSubmitter(world.filler, QUICK), `${world.journal}.stop`];
    let submissions = 0;
    const submit: Submitter["submit"] = (...args) =>
      real.submit(...args).finally(() => ++submissions === 1 && writeFileSync(killFile, ""));
    const bot = await start({ destination: { submitter: { ...real, submit } }, engine: { killFile }, recheckMs: 20 });
    const order = await world.open(world.order());
    await bot.ended(order, "interrupted");
    await ask("anvil_mine", 1);
    const tip = `"number":${await head()},`;
    await until(() => readFileSync(world.journal, "utf8").includes(tip));
    expect(savedFrom()).to.equal((await head()) - 1);
    rmSync(killFile);
    await bot.ended(order, "won");
    expect([await world.balanceOf(order.recipient), await world.allowance()]).to.deep.equal([TEN, 0n]);
  });

  it("reports a destination's outage before any order", async () => {
    const proxy = await startFaultyProxy(world.destination.url);
    proxies.push(proxy);
    const submitter = await walletSubmitter(world.filler.connect(new JsonRpcProvider(proxy.url)));
    const { engine } = await start({ destination: { submitter } });
    expect(engine.health().venues.erc7683.feed).to.equal(true);
    proxy.refuses = () => true;
    await until(() => !engine.health().venues.erc7683.feed);
  });

  it("reads a backlog from a node that limits log ranges", async () => {
    const { proxy, provider } = await behindProxy();
    const [fromBlock, orders, widths] = [(await head()) + 1, [world.order(), world.order()], [] as number[]];
    for (const order of orders) await world.open(order).then(() => ask("anvil_mine", 15));
    proxy.refuses = ({ method, params }) => {
      if (method !== "eth_getLogs") return false;
      const range = params[0] as { fromBlock: string; toBlock: string };
      widths.push(Number(range.toBlock) - Number(range.fromBlock) + 1);
      return widths.at(-1)! > 5;
    };
    const bot = await start({ origin: { provider, fromBlock, maxBlockRange: 20 } });
    await Promise.all(orders.map((order) => bot.ended(order, "won")));
    expect(widths.slice(0, 4)).to.deep.equal([20, 10, 5, 5]);
  });

  it("reports an outage without the URL, and then fills what it missed", async () => {
    const { proxy, provider } = await behindProxy();
    const records: unknown[] = [];
    const bot = await start({ origin: { provider }, engine: { log: (record) => records.push(record) } });
    proxy.refuses = () => true;
    const order = await world.open(world.order());
    await until(() => bot.engine.health().venues.erc7683.breaker === "open");
    expect(bot.engine.health().venues.erc7683.feed).to.equal(false);
    proxy.refuses = () => false;
    expect(await bot.ended(order)).to.include({ status: "won" });
    expect(JSON.stringify(records)).to.include("refused eth_blockNumber").and.not.include(API_KEY);
  });
});
