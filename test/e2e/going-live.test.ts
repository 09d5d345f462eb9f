// docs/going-live.md, as it is written, on anvil with Base's chain id and gas pricing behind the faulty proxy.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { expect } from "chai";
import { MaxUint256, parseEther, type Wallet } from "ethers";
import { BotProcess } from "../../scripts/demo/bot-process";
import {
  Atlas__factory,
  TestPool__factory,
  TestRouter__factory,
  TestToken__factory,
  TestWETH__factory,
} from "../../src/generated";
import { type BookedAuction, readAuctioneerBooks } from "../../src/history";
import { type FaultyProxy, startFaultyProxy } from "../support/faulty-proxy";
import { until } from "../support/live-auctioneer";
import { readPage } from "../support/markdown";
import { type RemoteChain, startRemoteChain } from "../support/remote-chain";
import { Reader } from "../support/samples/reader";
import { shows, type Step, stepsOf } from "../support/samples/steps";

const BASE = 8453;
const ORIGIN = "https://app.example";
/** The page's auctions last two seconds. On a loaded machine the bots get longer, until one auction has both. */
const AUCTION_MS = [2_000, 6_000, 10_000];

/** Runs the guide's page as a browser would: each request to the auctioneer needs its preflight, and its CORS header. */
const PAGE = `import { swap } from "./swap.ts";
const [node, from, url, module, to, data, auctionMs] = process.argv.slice(2);
const direct = fetch;
const ask = async ({ method, params }) => {
  if (method === "eth_requestAccounts") return [from];
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  const { result, error } = await (await direct(node, { method: "POST", headers: { "content-type": "application/json" }, body })).json();
  if (error) throw Object.assign(new Error(error.message), error);
  return result;
};
globalThis.fetch = async (target, init) => {
  const body = init.body.replace('"params":[{', '"params":[{"auctionDurationInMillis":' + auctionMs + ",");
  let response;
  for (const request of [{ method: "OPTIONS" }, { ...init, body }]) {
    response = await direct(target, { ...request, headers: { ...request.headers, Origin: "${ORIGIN}" } });
    if (response.headers.get("access-control-allow-origin") !== "${ORIGIN}") throw new TypeError("Failed to fetch");
  }
  return response;
};
console.log(await swap({ request: ask }, url, module, { to, data }));
`;

describe("the guide to going live", () => {
  let base: RemoteChain, proxy: FaultyProxy, reader: Reader, user: Wallet;
  let service: BotProcess, startService: () => Promise<void>, port: number;
  let call: { to: string; data: string };
  let opening: Awaited<ReturnType<typeof balances>>;
  const bots: BotProcess[] = [];
  const variables: Record<string, string> = {};
  const set = (values: Record<string, string>) => Object.assign(process.env, Object.assign(variables, values));
  const file = (name: string) => path.join(reader.project.root, name);
  const deployed = (id: string): string =>
    JSON.parse(readFileSync(file(`deployments/chain-${BASE}.json`), "utf8")).contracts[id].address;

  async function auctions() {
    const entries: BookedAuction[] = [];
    for await (const entry of readAuctioneerBooks(file(`.atlas/auctioneer/${BASE}/books.jsonl`))) {
      if (entry.type === "auction") entries.push(entry);
    }
    return entries;
  }

  async function balances() {
    const atlas = Atlas__factory.connect(base.atlas.atlas, base.provider);
    const sum = async (parts: Promise<bigint>[]) => (await Promise.all(parts)).reduce((total, part) => total + part);
    const held = (...accounts: string[]) => sum(accounts.map((account) => base.provider.getBalance(account)));
    return {
      bundlers: await held(base.wallet(3).address, base.wallet(4).address),
      bonds: await sum([variables.BIDDER_1, variables.BIDDER_2].map((bidder) => atlas.balanceOfBonded(bidder))),
      surcharge: await atlas.cumulativeSurcharge(),
      revenue: await held(user.address, deployed("Swaps")),
    };
  }

  /** Two level pools of a token and WETH, a router on the first, and a user with WETH to sell there. */
  async function setUpMarket() {
    const owner = await base.provider.getSigner(0);
    const weth = TestWETH__factory.connect(base.weth, owner);
    const token = await new TestToken__factory(owner).deploy("Token", "TKN", 18);
    const router = await new TestRouter__factory(owner).deploy(weth);
    const depth = parseEther("100");
    await weth.deposit({ value: 3n * depth });
    const pools: string[] = [];
    for (let count = 0; count < 2; count++) {
      const pool = await new TestPool__factory(owner).deploy(weth, token);
      for (const step of [() => weth.transfer(pool, depth), () => token.mint(pool, depth), () => pool.sync()])
        await step();
      pools.push(await pool.getAddress());
    }
    await router.listPool(pools[0]);
    // The bots trade with a loan from Atlas.
    await Atlas__factory.connect(base.atlas.atlas, owner).deposit({ value: depth });
    await weth.transfer(user, depth);
    await (
      await weth.connect(await base.provider.getSigner(user.address)).approve(base.atlas.atlas, MaxUint256)
    ).wait();
    const swap = router.swapExactTokensForTokens.populateTransaction;
    call = await swap(depth / 20n, 0n, [weth, token], user, MaxUint256);
    set({ ROUTER: call.to, POOL: pools[0], OTHER_POOL: pools[1] });
  }

  before(async () => {
    base = await startRemoteChain(BASE, [], { like: "base" });
    proxy = await startFaultyProxy(base.url, {
      maxLogBlocks: 10,
      batch: { max: 5, refusal: "null-id" },
      replica: { ms: 300, share: 0.3 },
    });
    Object.assign(proxy, { faults: ["503", "cut", "lost-502"], failureRate: 0.02 });
    const [deployer, signatory, first, second, bidder, rival] = [1, 2, 3, 4, 5, 6].map((index) => base.wallet(index));
    user = base.wallet(8);
    // The service comes back on the same port, so that cannot be 0.
    const probe = createServer().listen(0, "127.0.0.1");
    await once(probe, "listening");
    ({ port } = probe.address() as { port: number });
    probe.close();
    set({
      ...{ BASE_RPC_URL: proxy.url, RPC_URL: proxy.url, GATEWAY_URL: `ws://127.0.0.1:${port}/ws/solver` },
      ...{ DEPLOYER_KEY: deployer.privateKey, AUCTIONEER_KEY: signatory.privateKey, AUCTIONEER: signatory.address },
      ...{ BUNDLER_KEY_1: first.privateKey, BUNDLER_KEY_2: second.privateKey, AUCTION_MS: "10000" },
      ...{
        BIDDER_1: bidder.address,
        BIDDER_KEY_1: bidder.privateKey,
        BIDDER_2: rival.address,
        BIDDER_KEY_2: rival.privateKey,
      },
    });
    await setUpMarket();
    reader = await Reader.start(3);
    reader.deployments[BASE] = base.atlas;
    for (const step of stepsOf(readPage("docs/tutorial.md")).slice(0, 2)) await reader.follow(step);
  });
  after(async () => {
    await Promise.all([service, ...bots].map((each) => each?.stop("SIGKILL")));
    for (const name of Object.keys(variables)) delete process.env[name];
    proxy?.stop();
    await base?.stop();
  });

  /** Leaves each of a step's commands running. */
  async function start({ text }: Step) {
    const [node, hardhat] = reader.project.command("hardhat");
    const { root } = reader.project;
    if (text.startsWith("npx hardhat")) {
      const command = [
        node,
        hardhat,
        ...text.split(" ").slice(2),
        "--port",
        `${port}`,
        "--config",
        "stand-ins.config.ts",
      ];
      startService = async () => {
        service = new BotProcess(command, root, { ...variables, HOME: process.env.HOME! });
        await service.logged("auctioneer.started");
        await until(() => service.output.includes("Ctrl-C"));
      };
      return startService();
    }
    set({ MODULES: deployed("Swaps"), ARB: deployed("Arb"), RIVAL: deployed("Rival") });
    for (const line of text.split("\n")) {
      const [settings, command] = line.replace(/\$(\w+)/g, (_, name) => variables[name]).split(" node ");
      const own = Object.fromEntries(settings.split(" ").map((setting) => setting.split("=")));
      bots.push(new BotProcess([node, ...command.split(" ")], root, { ...variables, ...own }));
    }
    await Promise.all(bots.map((bot) => bot.logged("feed.subscribed")));
  }

  /** Has the page swap, and gives the hash that it shows. */
  async function swap(auctionMs: number) {
    writeFileSync(file("app/page.mjs"), PAGE);
    const args = [
      base.url,
      user.address,
      `http://127.0.0.1:${port}`,
      deployed("Swaps"),
      call.to,
      call.data,
      `${auctionMs}`,
    ];
    const page = spawn(reader.project.command("hardhat")[0], [
      "--experimental-strip-types",
      file("app/page.mjs"),
      ...args,
    ]);
    let [printed, errors] = ["", ""];
    page.stdout.on("data", (chunk) => (printed += chunk));
    page.stderr.on("data", (chunk) => (errors += chunk));
    expect((await once(page, "close"))[0], `${errors}\n${service.output}`).to.equal(0);
    return printed.trim();
  }

  /** Swaps until both bots have bid in one auction, and checks that the one which bids more of its profit won. */
  async function contest() {
    await until(
      async () =>
        ((await (await fetch(`http://127.0.0.1:${port}/health`)).json()) as { solvers: number }).solvers === 2,
    );
    for (const auctionMs of AUCTION_MS) {
      const hash = await swap(auctionMs);
      const { bids, status } = (await auctions()).find(({ transaction }) => transaction?.hash === hash)!;
      if (bids.filter((bid) => bid.status !== "dropped").length < 2) continue;
      expect([status, bids.find((bid) => bid.status === "won")?.solver]).to.deep.equal(["won", deployed("Rival")]);
      return;
    }
    expect.fail(`The bots never met:\n${[service, ...bots].map(({ output }) => output).join("\n")}`);
  }

  function follow(steps: Step[]) {
    for (const [index, step] of steps.entries()) {
      it(`${step.action}: ${step.subject || step.text.split("\n")[0].slice(0, 70)}`, async () => {
        if (step.action === "start") return start(step);
        if (step.action !== "output" || steps[index - 1].action !== "start") return reader.follow(step);
        expect(shows(service.output, step.text), service.output).to.equal(true);
      });
    }
  }

  const steps = stepsOf(readPage("docs/going-live.md"));
  const running = steps.findLastIndex(({ action }) => action === "start") + 1;
  follow(steps.slice(0, running));

  it("settles a swap from the page, for which two bots compete", async () => {
    opening = await balances();
    await contest();
  });

  it("sends a swap once, although the auctioneer is killed as its metacall leaves", async () => {
    const before = (await auctions()).length;
    const killed = new Promise<string>((resolve) => {
      proxy.intercept = async ({ method }, pass) => {
        if (method !== "eth_sendRawTransaction") return undefined;
        proxy.intercept = undefined;
        await service.stop("SIGKILL");
        const answer = await pass();
        resolve(answer.result);
        return answer;
      };
    });
    const swapped = swap(AUCTION_MS[0]);
    const hash = await Promise.race([killed, swapped]);
    await startService();
    expect(await swapped).to.equal(hash);
    expect((await auctions()).slice(before).map(({ transaction }) => transaction?.hash)).to.deep.equal([hash]);
  });

  it("has both bots back after the restart", contest);

  it("drains on SIGTERM, and has logged no key", async () => {
    expect(await service.stop()).to.equal(0);
    expect(service.records.at(-1)).to.include({ event: "auctioneer.stopped" });
    for (const name of ["AUCTIONEER_KEY", "BUNDLER_KEY_1"])
      expect(service.output).to.not.include(variables[name].slice(2));
    expect(proxy.hits).to.not.have.length(0);
  });

  follow(steps.slice(running));

  it("has reported totals that equal the balances that moved, to the wei", async () => {
    const [report, closing] = [JSON.parse(reader.stdout), await balances()];
    const totals = [report.bundler.net, report.gas.charges, report.gas.surcharge, report.tokens[0].total].map(BigInt);
    expect(totals).to.deep.equal([
      closing.bundlers - opening.bundlers,
      opening.bonds - closing.bonds,
      closing.surcharge - opening.surcharge,
      closing.revenue - opening.revenue,
    ]);
    expect(totals).to.not.include(0n);
    expect(report.auctions.total).to.equal((await auctions()).length);
  });
});
