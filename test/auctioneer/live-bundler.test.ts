import { copyFileSync, readFileSync } from "node:fs";
import path from "node:path";
import { inspect } from "node:util";
import { expect } from "chai";
import { AbstractSigner, JsonRpcProvider, Transaction, type Wallet } from "ethers";
import { createWalletClient, http } from "viem";
import { privateKeyToAccount, toAccount } from "viem/accounts";
import { fastClock } from "../support/clock";
import { startFaultyProxy } from "../support/faulty-proxy";
import { type LiveChain, startLiveChain, until } from "../support/live-auctioneer";
import type { NodeTraits } from "../support/node-traits";
import { emptyFolder } from "../support/scratch";

/** An ethers signer whose key is somewhere else, as a key service's is. */
class RemoteSigner extends AbstractSigner {
  constructor(private readonly wallet: Wallet) {
    super(null);
  }
  getAddress = () => this.wallet.getAddress();
  connect = () => this;
  signTransaction = (request) => this.wallet.signTransaction(request);
  signMessage = (message) => this.wallet.signMessage(message);
  signTypedData = (domain, types, value) => this.wallet.signTypedData(domain, types, value);
}

describe("a live auctioneer's bundlers", () => {
  const clock = fastClock(5);
  let chain: LiveChain, a, b;
  // The clock is fast, so nothing may time out unless a test asks for it.
  const PATIENT = { bumpMs: 2 ** 30, timeoutMs: 2 ** 30 };
  const start = (options = {}) => chain.start({ bundling: PATIENT, ...options });
  const rawSends = () => {
    const raw: Transaction[] = [];
    chain.proxy.intercept = ({ method, params }) =>
      void (method === "eth_sendRawTransaction" && raw.push(Transaction.from(params[0])));
    return raw;
  };
  before(async () => {
    chain = await startLiveChain({ like: "base" }, clock);
    [a, b] = chain.solvers;
  });
  afterEach(() => chain.reset());
  after(() => chain.stop());

  it("sign as ethers, viem and remote signers, and as accounts of the node or of a signing service", async () => {
    const { wallet, url } = chain.anvil;
    const local = (index: number) => privateKeyToAccount(wallet(index).privateKey as `0x${string}`);
    const service = new JsonRpcProvider(url, 31_337, { staticNetwork: true });
    const bundlers = [
      wallet(3),
      new RemoteSigner(wallet(4)),
      createWalletClient({ account: local(5), transport: http(url) }),
      createWalletClient({ account: local(6).address, transport: http(url) }),
      await service.getSigner(7),
      wallet(8).address,
    ];
    // The node admits to one account only, so the other two that anvil holds are asked through eth_signTransaction.
    chain.proxy.intercept = ({ method }) => (method === "eth_accounts" ? { result: [wallet(8).address] } : undefined);
    const live = await start({ auctioneer: toAccount({ ...local(0) }), bundlers });
    const senders = [];
    for (let count = 0; count < bundlers.length; count++) {
      const { result, error } = await live.submit(await chain.operation());
      expect(error?.message).to.equal(undefined);
      senders.push((await chain.direct.getTransaction(result[0])).from);
    }
    service.destroy();
    expect(senders).to.have.members([...live.bundlers]);
  });

  it("settle side by side, with several on one key, and beside a second instance", async () => {
    const [live, other] = [await start(), await start({ bundlers: [chain.anvil.wallet(7)] })];
    const operations = await Promise.all(Array.from({ length: 5 }, () => chain.operation()));
    await chain.mining(false);
    const answers = operations.map((userOp, index) => (index < 4 ? live : other).submit(userOp));
    await until(() => chain.proxy.sent.length === 5);
    expect((await live.health()).pendingTransactions).to.equal(4);
    await chain.mining(true);
    const receipts = await Promise.all(
      answers.map(async (answer) => chain.direct.getTransactionReceipt((await answer).result[0])),
    );
    expect(new Set(receipts.map(({ blockNumber }) => blockNumber)).size).to.equal(1);
    expect(new Set(receipts.map(({ from }) => from)).size).to.equal(3);
  });

  it("raise their fees up to the user's cap and no further", async () => {
    const live = await start({ bundling: { ...PATIENT, bumpMs: 1 } });
    const raw = rawSends();
    const maxFeePerGas = 5n * (await chain.direct.getFeeData()).gasPrice;
    const userOp = await chain.operation({ maxFeePerGas });
    await chain.mining(false);
    const { answer } = await live.open(userOp, [a.bid(1n)]);
    await until(() => raw.length > 2 && raw.at(-1).hash === raw.at(-2).hash);
    await chain.mining(true);
    expect((await answer).result).to.deep.equal([raw.at(-1).hash]);
    expect(raw.at(-1).gasPrice).to.be.within((maxFeePerGas * 8n) / 9n, maxFeePerGas);
    expect(new Set(raw.map(({ nonce }) => nonce)).size).to.equal(1);
    expect((await live.status(userOp)).status).to.equal("won");
  });

  it("cancel a metacall that is not mined in time, and report it as not sent", async () => {
    const live = await start({ bundling: { ...PATIENT, timeoutMs: 1_000 } });
    chain.proxy.intercept = ({ method, params }) => {
      if (method === "eth_sendRawTransaction")
        chain.proxy.traits.dropsSends = Transaction.from(params[0]).data !== "0x";
      return undefined;
    };
    const userOp = await chain.operation();
    expect((await (await live.open(userOp, [a.bid(1n)])).answer).error.data.reason).to.be.oneOf([
      "NotMined",
      "Pending",
    ]);
    await until(async () => (await live.status(userOp)).status === "unsent");
    expect((await live.books())[0]).to.nested.include({
      code: "NotMined",
      "transaction.status": "cancelled",
      "bids[0].code": "NotMined",
    });
  });

  it("send only to the private RPC", async () => {
    const relay = await startFaultyProxy(chain.anvil.url);
    const live = await start({ bundling: { ...PATIENT, privateRpc: relay.url } });
    const { result } = await live.submit(await chain.operation());
    relay.stop();
    expect([relay.sent, chain.proxy.sent]).to.deep.equal([result, []]);
  });

  const TRAITS: NodeTraits[] = [
    { replica: { ms: 4_000, share: 0.5 } },
    { earlyReceiptsMs: 2_000, receiptDelayMs: 1_000 },
    { batch: { max: 0, refusal: "http-500" }, reverts: "parity" },
  ];
  for (const traits of process.env.FULL_TESTS === "1" ? TRAITS : TRAITS.slice(0, 1)) {
    it(`send each once behind ${inspect(traits, { breakLength: Infinity })}, failures and a lost reply`, async () => {
      const live = await start({ bundlers: [chain.anvil.wallet(8)] });
      // A replica lacks the block of the last send, which the proxy notes only while it has that trait.
      chain.proxy.traits.replica = { ms: 0 };
      await live.submit(await chain.operation());
      chain.proxy.reset();
      Object.assign(chain.proxy.traits, traits);
      Object.assign(chain.proxy, { faults: ["503", "cut", "rate-limit"], failureRate: 0.05 });
      chain.proxy.failAt(1, "lost-502", "eth_sendRawTransaction");
      for (const solver of [a, b])
        expect((await live.auction(await chain.operation(), [solver.bid(1n)])).bids).to.deep.equal(["won"]);
      expect(new Set(chain.proxy.sent).size).to.equal(2);
    });
  }

  // A copy of the journal is all that a killed process leaves. test/e2e/going-live.test.ts kills a real one.
  const POINTS = [
    ["in its auction", { status: "unsent", reason: "Restarted" }],
    ["before its broadcast", { status: "unsent", reason: "NotMined" }],
    ["with its metacall in the pool", { status: "won" }],
    ["with its metacall mined", { status: "won" }],
  ] as const;
  for (const [point, expected] of POINTS) {
    it(`leave an operation sent once or reported as not sent, when they die ${point}`, async () => {
      const first = await start();
      const userOp = await chain.operation();
      const journal = path.join(emptyFolder(), "journal.jsonl");
      const raw = rawSends();
      chain.proxy.traits.dropsSends = point === "before its broadcast";
      await chain.mining(false);
      await first.open(userOp, [a.bid(1n), b.bid(1n, { fault: "revert" })], { stayOpen: point === "in its auction" });
      if (point !== "in its auction") await until(() => first.events.some(({ event }) => event === "transaction.sent"));
      copyFileSync(first.journal, journal);
      await first.close();
      expect(readFileSync(journal, "utf8")).to.not.include(userOp.signature.slice(2));
      chain.proxy.traits.dropsSends = false;
      if (point !== "with its metacall in the pool") await chain.mining(true);

      const second = await start({
        journal,
        bundling: { ...PATIENT, ...(expected.status === "unsent" && { bumpMs: 1 }) },
      });
      const repeated = expected.status === "won" && second.submit(userOp);
      await chain.mining(true);
      await until(async () => (await second.status(userOp)).status !== "pending");
      expect(await second.status(userOp)).to.include(expected);
      const metacalls = raw.filter(({ data }) => data !== "0x").map(({ hash }) => hash);
      expect(metacalls).to.have.length(point === "in its auction" ? 0 : 1);
      if (!repeated) return void expect(await second.submit(userOp)).to.have.property("result");
      expect((await repeated).result).to.deep.equal(metacalls);
      const [{ bids }] = (await second.books()).filter((entry) => entry.type === "auction");
      expect(bids.map(({ status }) => status)).to.deep.equal(["won", "dropped"]);
    });
  }

  it("end what is under way when they drain, and take nothing new", async () => {
    const live = await start({ drainMs: 2 ** 30 });
    const { answer, close } = await live.open(await chain.operation(), [a.bid(1n)], { stayOpen: true });
    const closed = live.close();
    expect((await live.submit(await chain.operation())).error.data.reason).to.equal("Draining");
    expect((await fetch(`${live.httpUrl}/health`)).status).to.equal(503);
    close();
    expect((await answer).result).to.deep.equal(chain.proxy.sent);
    await closed;
  });

  it("warn of a low balance, and /health tells that and each outage", async () => {
    const poor = chain.anvil.wallet(2);
    const live = await chain.start({ bundlers: [poor], metrics: { port: 0 } }, fastClock(2));
    const reports = (pattern: RegExp) =>
      until(async () => {
        const { status, reasons } = (await (await fetch(`${live.metricsUrl}/health`)).json()) as {
          status: string;
          reasons: string[];
        };
        return pattern.test(`${status} ${reasons}`);
      });
    await reports(/^ok $/);
    expect(await (await fetch(`${live.httpUrl}/health`)).json()).to.have.all.keys("status");
    expect((await fetch(`${live.httpUrl}/metrics`)).status).to.equal(404);
    await chain.direct.send("anvil_setBalance", [poor.address, "0x8e1bc9bf040000"]);
    await reports(/^degraded .*low balance, 0\.04/);
    await chain.direct.send("anvil_setBalance", [poor.address, "0x1"]);
    await reports(/^down No bundler can pay/);
    expect((await live.submit(await chain.operation())).error.data.reason).to.equal("BundlersUnfunded");
    expect(live.events.filter(({ event }) => event === "bundler.low-balance")).to.have.length(1);
    chain.proxy.traits.status = 401;
    await reports(/^down The node/);
    delete chain.proxy.traits.status;
    await chain.direct.send("anvil_setBalance", [poor.address, "0xde0b6b3a7640000"]);
    await reports(/^ok $/);
  });
});
