import { inspect } from "node:util";
import { expect } from "chai";
import { JsonRpcProvider, parseUnits, toQuantity, Transaction, Wallet } from "ethers";
import fc from "fast-check";
import { nextFees } from "../../../src/chain/fees";
import { walletSubmitter, type WalletSubmitterOptions } from "../../../src/solver/kit/wallet-submitter";
import { type Anvil, startAnvil } from "../../support/anvil";
import { refusal } from "../../support/refusal";
import { API_KEY, startFaultyProxy } from "../../support/faulty-proxy";
import { QUICK, recordingHooks, until } from "../../support/submitting";

describe("walletSubmitter", () => {
  let node: Anvil;
  let wallet: Wallet;
  let to: string;
  const proxies: { stop(): void }[] = [];
  const ask = (method: string, ...params: unknown[]) => node.provider.send(method, params);
  const pay = (more = {}) => ({
    to,
    data: "0x",
    value: 1n,
    gasLimit: 21_000n,
    deadline: Date.now() + 600_000,
    ...more,
  });
  const paid = async () => BigInt(await ask("eth_getBalance", to, "latest"));
  const nonce = async () => Number(await ask("eth_getTransactionCount", wallet.address, "latest"));
  const pooled = async () =>
    Object.values<{ hash: string; to: string; maxFeePerGas: string }>(
      Object.values<object>((await ask("txpool_content")).pending)[0] ?? {},
    );
  const open = (options: WalletSubmitterOptions = {}) => walletSubmitter(wallet, { ...QUICK, ...options });

  async function startProxy() {
    const started = await startFaultyProxy(node.url);
    proxies.push(started);
    return started;
  }

  /** The wallet behind a provider of its own, as after a restart. */
  const through = (url: string) => wallet.connect(new JsonRpcProvider(url, 31_337, { staticNetwork: true }));

  before(async () => (node = await startAnvil()));
  after(() => node.stop());
  beforeEach(async () => {
    [wallet, to] = [new Wallet(Wallet.createRandom().privateKey, node.provider), Wallet.createRandom().address];
    await ask("anvil_dropAllTransactions");
    await ask("evm_setAutomine", true);
    await ask("anvil_setBalance", wallet.address, toQuantity(10n ** 18n));
  });
  afterEach(() => proxies.splice(0).forEach((started) => started.stop()));

  it("leaves no gap among concurrent sends of two submitters, whichever fail", async () => {
    const submitters = [await open(), await open()];
    const fullDisk = () => Promise.reject(new Error("disk full"));
    const ends = await Promise.all(
      Array.from({ length: 9 }, (_, i) =>
        submitters[i % 2]
          .submit(pay(i === 2 ? { value: 10n ** 19n } : {}), recordingHooks(i === 5 ? fullDisk : undefined))
          .then(({ status }) => status, String),
      ),
    );
    expect(ends.filter((end) => end !== "succeeded")).to.deep.equal(["refused", "Error: disk full"]);
    expect([ends[2], await paid(), await nonce()]).to.deep.equal(["refused", 7n, 7]);
  });

  it("writes the hash down before the node hears of it, and reports the fee", async () => {
    const hooks = recordingHooks(async () =>
      expect(await ask("eth_getTransactionCount", wallet.address, "pending")).to.equal("0x0"),
    );
    const end = await (await open()).submit(pay(), hooks);
    if (end.status !== "succeeded") return expect.fail(end.status);
    expect(JSON.stringify(hooks.states)).to.include(end.receipt.hash);
    expect(BigInt(await ask("eth_getBalance", wallet.address, "latest"))).to.equal(10n ** 18n - 1n - end.receipt.fee);
    expect([hooks.sends, (await ask("eth_getTransactionByHash", end.receipt.hash)).type]).to.deep.equal([1, "0x2"]);
  });

  it("raises its fees to the cap and no further", async () => {
    await ask("evm_setAutomine", false);
    await ask("anvil_setNextBlockBaseFeePerGas", toQuantity(parseUnits("1", "gwei")));
    await ask("evm_mine");
    const [relay, offers, cap] = [await startProxy(), [] as bigint[], parseUnits("5", "gwei")];
    relay.refuses = ({ params }) => !offers.push(Transaction.from(params[0] as string).maxFeePerGas!);
    const submitter = await open({ bumpMs: 1, maxFeePerGas: cap, privateRpcUrl: relay.url });
    const ending = submitter.submit(pay(), recordingHooks());
    await until(() => offers.length > 1 && offers.at(-1) === offers.at(-2));
    await ask("evm_mine");
    expect((await ending).status).to.equal("succeeded");
    expect(new Set(offers).size).to.be.greaterThan(3);
    expect(offers.at(-1)).to.be.within((cap * 8n) / 9n, cap);
    expect(await paid()).to.equal(1n);
  });

  it("always offers fees that replace the last and respect the cap", () => {
    const fee = fc.bigInt(0n, 10n ** 12n);
    const fees = fc.tuple(fee, fee).map(([base, tip]) => ({ max: base + tip, tip }));
    const property = fc.property(fees, fees, fee, (market, last, cap) => {
      const next = nextFees(market, cap, last);
      if (!next) return (last.max * 9n) / 8n >= cap;
      return (
        next.max <= cap && next.tip! <= next.max && next.max * 8n > last.max * 9n && next.tip! * 8n > last.tip * 9n
      );
    });
    fc.assert(property, { seed: 7683 });
  });

  it("signs nothing over the cap, past the deadline or after the kill switch", async () => {
    const [submitter, hooks] = [await open(), recordingHooks()];
    expect((await submitter.submit(pay({ maxFeePerGas: 1n }), hooks)).status).to.equal("refused");
    expect((await submitter.submit(pay({ deadline: Date.now() - 1 }), hooks)).status).to.equal("refused");
    hooks.abort();
    await expect(submitter.submit(pay(), hooks)).to.be.rejectedWith("aborted");
    expect([hooks.states, await nonce()]).to.deep.equal([[], 0]);
  });

  it("repeats no broadcast once the kill switch has come, even in the midst of a bump", async () => {
    const [relay, hooks] = [await startProxy(), recordingHooks()];
    let broadcasts = 0;
    relay.refuses = ({ method }) => {
      if (method === "eth_gasPrice" && broadcasts > 0) hooks.abort();
      return method === "eth_sendRawTransaction" && ++broadcasts > 0;
    };
    const submitter = await walletSubmitter(through(relay.url), { ...QUICK, bumpMs: 1 });
    const atTheCap = pay({ maxFeePerGas: await submitter.gasPrice() });
    await expect(submitter.submit(atTheCap, hooks)).to.be.rejectedWith("aborted");
    expect(broadcasts).to.equal(1);
  });

  it("sends legacy transactions when asked, and on a chain with no base fee", async () => {
    const old = await startAnvil({ hardfork: "berlin" });
    try {
      for (const submitter of [await open({ legacy: true }), await walletSubmitter(old.wallet(0), QUICK)]) {
        const end = await submitter.submit(pay(), recordingHooks());
        if (end.status !== "succeeded") return expect.fail(end.status);
        expect((await submitter.provider.getTransaction(end.receipt.hash))!.type).to.equal(0);
      }
    } finally {
      await old.stop();
    }
  });

  /** A submission that is due as soon as it has been sent. */
  async function overdue(options: WalletSubmitterOptions = {}) {
    const submission = pay();
    const hooks = recordingHooks(() => (submission.deadline = 0));
    return (await open(options)).submit(submission, hooks);
  }

  it("cancels at the deadline, also from the cap", async () => {
    await ask("evm_setAutomine", false);
    const ending = overdue({ maxFeePerGas: await (await open()).gasPrice() });
    await until(async () => (await pooled())[0]?.to === wallet.address.toLowerCase());
    await ask("evm_mine");
    expect([(await ending).status, await paid(), await nonce()]).to.deep.equal(["cancelled", 0n, 1]);
  });

  it("abandons at the deadline if asked, and gives the nonce to the next", async () => {
    await ask("evm_setAutomine", false);
    expect((await overdue({ atDeadline: "abandon" })).status).to.equal("abandoned");
    const hooks = recordingHooks();
    const ending = (await open()).submit(pay({ value: 5n }), hooks);
    await until(() => hooks.sends);
    await ask("evm_mine");
    expect([(await ending).status, await paid(), await nonce()]).to.deep.equal(["succeeded", 5n, 1]);
  });

  it("cancels what a relay has dropped when others wait behind it", async () => {
    const relay = await startProxy();
    relay.refuses = ({ params }) => Transaction.from(params[0] as string).value === 1n;
    const signer = through(node.url);
    const provider = signer.provider as JsonRpcProvider;
    const submitter = await walletSubmitter(signer, { ...QUICK, atDeadline: "abandon", privateRpcUrl: relay.url });
    const [dropped, behind, send] = [pay(), recordingHooks(), provider.send.bind(provider)];
    let second: ReturnType<typeof submitter.submit>;
    // The first look at the dropped transaction lasts until another has been sent.
    const holdFirstLook = () => {
      dropped.deadline = 0;
      provider.send = async (method, params) => {
        provider.send = send;
        second = submitter.submit(pay({ value: 5n }), behind);
        await until(() => behind.sends);
        return send(method, params);
      };
    };
    const first = await submitter.submit(
      dropped,
      recordingHooks((count) => count === 1 && holdFirstLook()),
    );
    const ends = [first, await second!];
    expect([ends.map(({ status }) => status), await paid()]).to.deep.equal([["cancelled", "succeeded"], 5n]);
  });

  it("never falls back to the public node, nor repeats the private URL", async () => {
    const [relay, pub, hooks] = [await startProxy(), await startProxy(), recordingHooks()];
    const submitter = await walletSubmitter(through(pub.url), { ...QUICK, patienceMs: 50, privateRpcUrl: relay.url });
    relay.refuses = () => true;
    const ends = [await submitter.submit(pay(), hooks)];
    relay.stop();
    ends.push(await submitter.submit(pay(), hooks));
    expect(ends.map(({ status }) => status)).to.not.include("succeeded");
    expect([...new Set(relay.requests.flat())]).to.deep.equal(["eth_sendRawTransaction"]);
    expect([...new Set(pub.requests.flat())]).to.not.include("eth_sendRawTransaction");
    const told = inspect([ends, hooks.states, submitter], { depth: null });
    expect(told).to.include("private RPC failed").and.not.include(API_KEY).and.not.include("127.0.0.1");
  });

  it("waits out an outage, and for its confirmations", async () => {
    const pub = await startProxy();
    const submitter = await walletSubmitter(through(pub.url), { ...QUICK, confirmations: 2 });
    let [refused, heads, ended] = [0, 0, false];
    const outage = () => (pub.refuses = ({ method }) => method !== "eth_sendRawTransaction" && ++refused > 0);
    const ending = submitter.submit(pay(), recordingHooks(outage)).finally(() => (ended = true));
    await until(() => refused > 2);
    pub.refuses = ({ method }) => method === "eth_blockNumber" && ++heads < 0;
    await until(() => heads > 2 || ended);
    expect(ended).to.equal(false);
    await ask("evm_mine");
    expect((await ending).status).to.equal("succeeded");
  });

  describe("after a crash", () => {
    const recover = async (state: unknown, options = {}) =>
      (await walletSubmitter(through(node.url), { ...QUICK, ...options })).recover(state as never, recordingHooks());

    /** The last checkpoint of a run that ended with its `count`th. */
    async function crashAt(count: number) {
      const hooks = recordingHooks((kept) => kept === count && hooks.abort());
      await expect((await open({ bumpMs: 1 })).submit(pay(), hooks)).to.be.rejectedWith("aborted");
      return hooks.states.at(-1);
    }

    it("finds an earlier attempt that was mined", async () => {
      await ask("evm_setAutomine", false);
      const state = await crashAt(3);
      const [{ hash }] = await pooled();
      await ask("evm_mine");
      expect(await recover(state)).to.nested.include({ status: "succeeded", "receipt.hash": hash });
      expect([await paid(), await nonce()]).to.deep.equal([1n, 1]);
    });

    it("cancels one that never left, in place of sending it", async () => {
      expect((await recover(await crashAt(1), { bumpMs: 1 })).status).to.equal("cancelled");
      expect([await paid(), await nonce()]).to.deep.equal([0n, 1]);
    });

    it("tells when another transaction took the nonce", async () => {
      const state = await crashAt(1);
      await wallet.sendTransaction({ to, value: 5n });
      expect([(await recover(state)).status, await paid()]).to.deep.equal(["replaced", 5n]);
    });

    it("refuses a checkpoint that is damaged, newer or another wallet's", async () => {
      const state = (await crashAt(1)) as object;
      await refusal("RECORD_DAMAGED", () => recover({ ...state, nonce: "1" }));
      await refusal("RECORD_TOO_NEW", () => recover({ ...state, version: 2 }));
      await refusal("WRONG_SIGNER", () => recover({ ...state, from: to }));
    });
  });

  it("refuses bad options without repeating them", async () => {
    expect(await refusal("INVALID_CONFIG", () => open({ privateRpcUrl: `relay/${API_KEY}` }))).to.not.include(API_KEY);
    expect(await refusal("INVALID_CONFIG", () => open({ privateUrl: API_KEY } as never))).to.include("privateUrl");
    await refusal("INVALID_CONFIG", () => open({ pollMs: 0 }));
    await refusal("INVALID_CONFIG", () => walletSubmitter(wallet.connect(null)));
  });
});
