import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { expect } from "chai";
import { JsonRpcProvider, type Provider } from "ethers";
import { failoverProvider, walletSubmitter } from "../../../../src/solver";
import { DESTINATION, ORIGIN, TEN } from "../../../support/cross-chain";
import {
  type FaultyProxy,
  type FaultyProxyOptions,
  PASSING_FAULTS,
  startFaultyProxy,
} from "../../../support/faulty-proxy";
import { QUICK, until } from "../../../support/submitting";
import { useCrossChain } from "./harness";

describe("erc7683Venue: behind hosted nodes", () => {
  const proxies: FaultyProxy[] = [];
  const { world, start } = useCrossChain();
  const engine = { limits: { stepMs: 600_000 } };
  after(() => proxies.forEach((proxy) => proxy.stop()));

  const hosted = async (chain: "origin" | "destination", traits?: FaultyProxyOptions) =>
    proxies[proxies.push(await startFaultyProxy(world[chain].url, traits)) - 1];
  const plain = ({ url }: FaultyProxy, chainId: number) => new JsonRpcProvider(url, chainId, { staticNetwork: true });
  const through = async (provider: Provider) => ({
    submitter: await walletSubmitter(world.filler.connect(provider), QUICK),
  });

  it("fills an order that a stale log query left out, under a cap on blocks and on batches", async () => {
    const proxy = await hosted("origin", {
      staleLogQueries: 1,
      maxLogBlocks: 10,
      batch: { max: 0, refusal: "null-id" },
    });
    const bot = await start({ origin: { provider: plain(proxy, ORIGIN) }, engine });
    await world.origin.provider.send("anvil_mine", [30]);
    await bot.ended(await world.open(world.order()), "won");
    expect(proxy.traits.staleLogQueries).to.equal(0);
  });

  it("finds after a restart an order that the last query before it left out", async () => {
    const proxy = await hosted("origin", { staleLogQueries: 1e9 });
    const first = await start({ origin: { provider: plain(proxy, ORIGIN) }, engine });
    const order = await world.open(world.order());
    await until(() => proxy.traits.staleLogQueries! < 1e9 - 2);
    await first.engine.stop();
    await (await start({ engine })).ended(order, "won");
  });

  it("calls a fill won however long its receipts trail", async () => {
    const proxy = await hosted("destination");
    const asked = new Map<string, number>();
    proxy.intercept = ({ method, params: [hash] }) => {
      if (method !== "eth_getTransactionReceipt") return undefined;
      asked.set(hash, (asked.get(hash) ?? 0) + 1);
      return asked.get(hash)! < 60 ? { result: null } : undefined;
    };
    const bot = await start({ destination: await through(plain(proxy, DESTINATION)), engine });
    expect(await bot.ended(await world.open(world.order()))).to.include({ status: "won", hash: proxy.sent[1] });
  });

  it("fills behind replicas that lag, and leaves no allowance", async () => {
    const proxy = await hosted("destination", { replica: { ms: 3_000, share: 0.4 } });
    const bot = await start({ destination: await through(plain(proxy, DESTINATION)), engine });
    const order = await world.open(world.order({ takes: TEN - 1n }));
    expect(await bot.ended(order)).to.include({ status: "won" });
    expect([await world.allowance(), await world.balanceOf(order.recipient), proxy.sent.length]).to.deep.equal([
      0n,
      TEN - 1n,
      3,
    ]);
  });

  it("prices Arbitrum's L1 gas, and does not take it for growth", async () => {
    const quotes: bigint[] = [];
    for (const l1Gas of [0n, 2_000_000n]) {
      const bot = await start({
        destination: await through(plain(await hosted("destination", { l1Gas }), DESTINATION)),
        engine,
      });
      const ending = await bot.ended(await world.open(world.order()));
      expect(ending).to.include({ status: "won" });
      quotes.push(ending.quoted!);
      await bot.engine.stop();
    }
    // Two transactions of that much more gas, at a tip of 1 gwei and an ether of 100 dollars.
    expect(quotes[0] - quotes[1]).to.be.within(35n * 10n ** 16n, 80n * 10n ** 16n);
  });

  it("fills each order once with one request in five failing or hanging, on two URLs", async () => {
    const two = async (chain: "origin" | "destination") => {
      const pair = [await hosted(chain, { seed: 1 }), await hosted(chain, { seed: 2 })];
      for (const proxy of pair) proxy.failureRate = 0.2;
      return pair;
    };
    const [origins, destinations] = [await two("origin"), await two("destination")];
    // A send that hangs is waited for ten seconds, which test/chain covers on a faster clock.
    for (const proxy of destinations) proxy.faults = PASSING_FAULTS.filter((fault) => fault !== "hang");
    const providerOf = (pair: FaultyProxy[]) => failoverProvider(pair.map(({ url }) => url));
    const destination = await through(providerOf(destinations));
    const bot = await start({ origin: { provider: providerOf(origins) }, destination, engine, recheckMs: 100 });
    const orders = [await world.open(world.order()), await world.open(world.order()), await world.open(world.order())];
    await Promise.all(orders.map((order) => bot.ended(order, "won")));
    expect(await Promise.all(orders.map(({ recipient }) => world.balanceOf(recipient)))).to.deep.equal([TEN, TEN, TEN]);
    expect(destinations.flatMap(({ hits }) => hits).length).to.be.above(5);
  });

  it("ends on SIGTERM while both nodes hang and a transaction is open, which the next run recovers", async () => {
    const [origin, destination] = [await hosted("origin"), await hosted("destination")];
    const order = await world.open(world.order());
    let hung = 0;
    origin.intercept = destination.intercept = () =>
      destination.sent.length === 2 ? new Promise(() => hung++) : undefined;
    const settings = {
      origin: {
        url: origin.url,
        chainId: ORIGIN,
        settler: world.opener.address,
        block: Number(await world.origin.provider.send("eth_blockNumber", [])),
      },
      destination: { url: destination.url, settler: world.careless.address },
      key: world.filler.privateKey,
      priceRows: world.priceRows,
      journal: world.journal,
    };
    const script = ["-r", "ts-node/register/transpile-only", path.join(__dirname, "stoppable-bot.ts")];
    const child = spawn(process.execPath, [...script, JSON.stringify(settings)], {
      stdio: ["ignore", "ignore", "inherit"],
    });
    const exit = once(child, "exit");
    await until(() => hung > 1 || child.exitCode !== null);
    child.kill("SIGTERM");
    expect(await exit).to.deep.equal([0, null]);
    expect(await (await start({ engine })).ended(order)).to.include({ status: "won", recovered: true });
  });
});
