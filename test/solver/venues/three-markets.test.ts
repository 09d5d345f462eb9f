import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { expect } from "chai";
import { id, ZeroAddress, ZeroHash } from "ethers";
import * as solver from "../../../src/solver";
import { atlasFixture } from "../../../src/testing";
import { DestinationSettler__factory, OriginSettler__factory, TestToken__factory } from "../../../typechain-types";
import { startAnvil } from "../../support/anvil";
import { always } from "../../support/atlas-bot";
import { ORIGIN, TEN, word } from "../../support/cross-chain";
import { emptyFolder } from "../../support/scratch";
import { deployed, payments, until, mine } from "../../support/submitting";
import { deployUniswapX, ONE } from "../../support/uniswapx";
import { atFaceValue } from "./erc7683/bot";

const chainId = 31_337;

describe("one engine, three markets", () => {
  const closers: (() => unknown)[] = [];
  after(async () => {
    for (const close of closers.reverse()) await close();
  });

  it("wins in each from one inventory, measures each, and keeps an outage to its own venue", async () => {
    const [x, origin] = await Promise.all([deployUniswapX(), startAnvil({ chainId: ORIGIN })]);
    closers.push(origin.stop);
    const atlas = await atlasFixture(x);
    const [module, bidder] = [await atlas.mockModule(), await atlas.mockSolver()];
    const gateway = await atlas.gateway({ auctionMs: 120_000 });
    closers.push(() => gateway.close());

    const user = origin.wallet(0);
    const opener = await deployed(user, new OriginSettler__factory());
    const paidIn = await deployed(user, new TestToken__factory(), "Dollar", "USD", 6);
    const settler = await deployed(x.rival, new DestinationSettler__factory(), 0);
    const recipient = x.governance.address;
    const open = async (name: string, amount: bigint) => {
      const originData = payments([x.bought, amount, recipient]);
      const order = {
        ...{ user, originChainId: ORIGIN, openDeadline: 0, fillDeadline: 2 ** 32 - 1, orderId: id(name) },
        maxSpent: [{ token: word(x.bought), amount, recipient: word(recipient), chainId }],
        minReceived: [{ token: word(paidIn.address), amount: amount + TEN, recipient: ZeroHash, chainId: ORIGIN }],
        fillInstructions: [{ destinationChainId: chainId, destinationSettler: word(settler.address), originData }],
      };
      await mine(user, await opener.open.populateTransaction(order));
      return order.orderId;
    };

    const orders: solver.SignedOrder[] = [];
    let status = 200;
    const api = createServer((_request, response) => response.writeHead(status).end(JSON.stringify({ orders })));
    await once(api.listen(0, "127.0.0.1"), "listening");
    closers.push(() => api.close().closeAllConnections());

    const engine = new solver.SolverEngine({
      ...{ chains: { [chainId]: x.provider }, send: true, journal: path.join(emptyFolder(), "journal"), log: false },
      // The pools trade the tokens of this chain unit for unit, whatever their decimals.
      prices: solver.fixedPrices([
        ...[ZeroAddress, x.sold, x.bought].map((token) => ({ chainId, token, decimals: 18, price: "1" })),
        { chainId: ORIGIN, token: paidIn.address, decimals: 6, price: "1" },
      ]),
      ...{ constraints: { minProfit: 0n }, limits: { stepMs: 600_000 }, metrics: { port: 0 } },
      breaker: { failures: 2, cooldownMs: 600_000 },
    });
    const { submitter, reactors, router } = x;
    const url = `http://127.0.0.1:${(api.address() as AddressInfo).port}`;
    const feed = solver.httpOrderFeed({ url, pollMs: 20, timeoutMs: 600_000 });
    const dutch = solver.uniswapXVenue({ submitter, reactors, feed });
    const bridge = solver.erc7683Venue({
      origins: [{ chainId: ORIGIN, provider: origin.provider, settlers: [opener.address], confirmations: 1 }],
      destinations: [{ submitter, settlers: [settler.address] }],
      pollMs: 20,
    });
    const auctions = solver.atlasVenue({
      ...{ url: gateway.url, client: atlas.client, modules: [`${module.target}`], auctionMs: 120_000, pollMs: 20 },
      bidders: [{ signer: bidder.owner, contract: bidder.address }],
    });
    const endings: solver.Ending[] = [];
    engine.on("ended", (ending) => void endings.push(ending));
    engine
      .add(dutch, dutch.strategy({ router }))
      .add(bridge, atFaceValue)
      .add(auctions, await always(bidder));
    closers.push(() => engine.kill());
    await engine.start();
    const ended = (name: string) => until(() => endings.find((ending) => ending.id.endsWith(name)));

    const stock = await x.balance(x.solver.address, x.bought);
    const order = await x.order();
    orders.push({ encodedOrder: order.encodedOrder, signature: order.signature });
    const ids = [order.hash, await open("first", TEN)];
    ids.push((await gateway.auction({ module, call: { to: ZeroAddress, data: "0x1234" }, bids: 1 })).auctionId);
    for (const each of ids) expect(await ended(each)).to.include({ status: "won" });
    expect(await x.balance(x.solver.address, x.bought)).to.equal(stock - 9n * ONE - TEN);
    expect(await x.balance(recipient, x.bought)).to.equal(TEN);

    const metrics = await (await fetch(new URL("/metrics", engine.metricsUrl))).text();
    for (const { name } of [dutch, bridge, auctions]) {
      expect(metrics).to.include(`solver_intents_total{venue="${name}",status="won"} 1`);
    }

    status = 503;
    const breakers = () => [dutch, bridge, auctions].map(({ name }) => engine.health().venues[name].breaker);
    await until(() => breakers()[0] === "open");
    expect(await ended(await open("second", TEN))).to.include({ status: "won" });
    expect(breakers()).to.deep.equal(["open", "closed", "closed"]);
    status = 200;
    await until(() => breakers()[0] === "closed");
  });
});
