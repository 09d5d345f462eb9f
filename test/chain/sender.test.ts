import { expect } from "chai";
import { BrowserProvider, FallbackProvider, JsonRpcProvider, JsonRpcSigner, NonceManager, Wallet } from "ethers";
import hre from "hardhat";
import { ethersAccount } from "../../src/adapters/ethers/account";
import { ethersProvider, ethersRpc } from "../../src/adapters/ethers/rpc";
import { toQuantity } from "../../src/base/bigint";
import type { Account } from "../../src/chain/ports";
import { getBalance } from "../../src/chain/reads";
import { createRpc } from "../../src/chain/rpc";
import { TxSender } from "../../src/chain/tx/sender";
import type { TxPolicy, TxState } from "../../src/chain/tx/types";
import { type Anvil, startAnvil } from "../support/anvil";
import { fastClock } from "../support/clock";
import { type FaultyProxy, PASSING_FAULTS, startFaultyProxy } from "../support/faulty-proxy";

const REVERTS = { data: "0x63deadbeef6000526004601cfd" };
/** Longer than a test takes on a loaded machine, on the fast clock. */
const LONG = 3_000_000;
const KINDS = ["key", "node", "wallet"] as const;

describe("the sender", () => {
  let node: Anvil;
  let proxy: FaultyProxy;
  let to: string;
  let from: Wallet;
  const clock = fastClock(20);
  const ask = (method: string, ...params: unknown[]) => node.provider.send(method, params);
  const paid = async () => BigInt(await ask("eth_getBalance", to, "latest"));
  const pay = () => ({ to, value: 1n });

  async function open(kind: Account["kind"], policy?: Partial<TxPolicy>) {
    const rpc = createRpc(proxy.url, { clock, timeoutMs: LONG });
    const provider = ethersProvider(rpc, 31_337);
    const browser = new BrowserProvider({ request: ({ method, params }) => rpc.request(method, params as []) });
    const signers = {
      key: from.connect(provider),
      node: new JsonRpcSigner(provider, from.address),
      wallet: new JsonRpcSigner(browser, from.address),
    };
    const account = await ethersAccount(signers[kind]);
    expect(account.kind).to.equal(kind);
    return new TxSender(rpc, account, { patienceMs: LONG, droppedMs: LONG, outageMs: LONG, ...policy });
  }

  before(async () => (node = await startAnvil({ args: ["--auto-impersonate"] })));
  after(() => node.stop());
  beforeEach(async () => {
    proxy = await startFaultyProxy(node.url, { clock });
    from = new Wallet(Wallet.createRandom().privateKey);
    to = Wallet.createRandom().address;
    await ask("anvil_dropAllTransactions");
    await ask("evm_setAutomine", true);
    await ask("anvil_setBalance", from.address, toQuantity(10n ** 18n));
  });
  afterEach(() => proxy.stop());

  for (const kind of KINDS) {
    describe(`with a ${kind} account`, () => {
      const method = kind === "key" ? "eth_sendRawTransaction" : "eth_sendTransaction";

      it("sends once, and finds the receipt, whatever befalls the send", async () => {
        const sender = await open(kind);
        // A wallet is never asked twice, so only its lost replies can be made good.
        const faults = PASSING_FAULTS.filter((fault) => kind !== "wallet" || fault.startsWith("lost"));
        for (const fault of faults) {
          proxy.failAt(1, fault, method);
          expect(await sender.send(pay()), fault).to.nested.include({
            status: "succeeded",
            "receipt.hash": proxy.sent.at(-1),
          });
        }
        expect([await paid(), proxy.sent.length, proxy.hits.length]).to.deep.equal([
          BigInt(faults.length),
          faults.length,
          faults.length,
        ]);
      });

      it("reads its own write behind replicas, early receipts and late ones", async () => {
        const sender = await open(kind);
        const none = { replica: undefined, earlyReceiptsMs: undefined, receiptDelayMs: undefined };
        const all = [{ replica: { ms: 4_000, share: 0.5 } }, { earlyReceiptsMs: 3_000 }, { receiptDelayMs: 25_000 }];
        for (const [index, traits] of all.entries()) {
          Object.assign(proxy.traits, none, traits);
          expect((await sender.send(pay())).status).to.equal("succeeded");
          expect(await getBalance(sender.rpc, to)).to.equal(BigInt(index + 1));
        }
        expect(proxy.sent).to.have.length(3);
      });

      it("waits for a replica that hides a send whose reply was lost", async () => {
        const sender = await open(kind);
        proxy.traits.replica = { ms: 10_000 };
        proxy.failAt(1, "lost-502", method);
        expect([(await sender.send(pay())).status, await paid()]).to.deep.equal(["succeeded", 1n]);
      });

      it("tells a revert before the send from a mined one, which Hardhat 3 reports with no hash", async () => {
        const sender = await open(kind);
        proxy.traits.reverts = "hardhat3";
        expect(await sender.send(REVERTS)).to.nested.include({ status: "refused", "error.data": "0xdeadbeef" });
        const mined = await sender.send({ ...REVERTS, gasLimit: 100_000n });
        expect(mined).to.nested.include({ status: "reverted", "receipt.hash": proxy.sent[0] });
        expect(proxy.sent).to.have.length(1);
      });

      it("gives up a dropped transaction, and the next one takes its nonce", async () => {
        const sender = await open(kind, { droppedMs: 2_000 });
        proxy.traits.dropsSends = true;
        expect(await sender.send(pay())).to.nested.include({ status: "dropped", "error.code": "TRANSACTION_LOST" });
        proxy.traits.dropsSends = false;
        expect([(await sender.send(pay())).status, await paid()]).to.deep.equal(["succeeded", 1n]);
      });

      it("is resumed from the checkpoint before the send, and sends nothing more", async () => {
        const [controller, states] = [new AbortController(), [] as TxState[]];
        const checkpoint = (state: TxState) => void states.push(JSON.parse(JSON.stringify(state)));
        const sent = () => controller.abort();
        await expect((await open(kind)).send(pay(), { checkpoint, sent, signal: controller.signal })).to.be.rejected;
        await ask("anvil_mine", 9);
        expect(await (await open(kind)).resume(states[0])).to.nested.include({ "receipt.hash": proxy.sent[0] });
        expect(proxy.sent).to.have.length(1);
      });

      it("sends nothing if the signal aborts during the checkpoint", async () => {
        const controller = new AbortController();
        const hooks = { checkpoint: () => controller.abort(), signal: controller.signal };
        await expect((await open(kind)).send(pay(), hooks)).to.be.rejectedWith("aborted");
        await ask("evm_mine");
        expect([proxy.requests.flat().includes(method), await paid()]).to.deep.equal([false, 0n]);
      });

      it("names a lack of funds, and leaves no gap among concurrent sends", async () => {
        const sender = await open(kind);
        proxy.traits.monadFunds = true;
        const values = [1n, 10n ** 19n, 2n, 4n];
        const results = await Promise.all(values.map((value) => sender.send({ to, value, gasLimit: 21_000n })));
        expect(results[1]).to.nested.include({ status: "refused", "error.code": "INSUFFICIENT_BALANCE" });
        expect(await paid()).to.equal(7n);
      });
    });
  }

  for (const kind of ["key", "node"] as const) {
    it(`sends a ${kind} account's transaction again if the pool loses it`, async () => {
      proxy.traits.dropsSends = true;
      const result = await (await open(kind)).send(pay(), { sent: () => (proxy.traits.dropsSends = false) });
      expect([result.status, await paid()]).to.deep.equal(["succeeded", 1n]);
    });

    it(`takes a new nonce if another transaction of a ${kind} account came first`, async () => {
      let rival: Promise<unknown> | undefined;
      const checkpoint = async () => void (await (rival ??= (await open(kind)).send({ to, value: 10n })));
      expect([(await (await open(kind)).send(pay(), { checkpoint })).status, await paid()]).to.deep.equal([
        "succeeded",
        11n,
      ]);
    });

    it(`cancels a ${kind} account's transaction at its deadline`, async () => {
      await ask("evm_setAutomine", false);
      const request = { ...pay(), deadline: Infinity };
      proxy.intercept = async (_, pass) => {
        const answer = await pass();
        if (proxy.sent.length === 2) await ask("evm_mine");
        return answer;
      };
      const result = await (
        await open(kind, { atDeadline: "cancel" })
      ).send(request, { sent: () => (request.deadline = 0) });
      expect([result.status, await paid()]).to.deep.equal(["cancelled", 0n]);
    });
  }

  it("ends its wait for a transaction that is not mined, a node that is gone, and a refusal in unknown words", async () => {
    proxy.intercept = ({ method }) =>
      /send/.test(method) ? { error: { code: -32000, message: "not on this plan" } } : undefined;
    const refused = await (await open("key")).send(pay());
    expect(refused).to.nested.include({ status: "refused", "error.reason": "not on this plan" });
    proxy.intercept = undefined;
    await ask("evm_setAutomine", false);
    expect((await (await open("key", { patienceMs: 1_000 })).send(pay())).status).to.equal("pending");
    const gone = await (await open("key", { outageMs: 1_000 })).send(pay(), { sent: proxy.stop });
    expect(gone).to.nested.include({ status: "unknown", "error.code": "TRANSACTION_PENDING" });
  });

  it("tells, on resuming, a nonce that another took from one that the caller recognizes", async () => {
    const sender = await open("node");
    await sender.send(pay());
    const state = { from: from.address, nonce: 0, attempts: [] };
    expect((await sender.resume(state)).status).to.equal("replaced");
    expect((await sender.resume(state, { recognizes: ({ value }) => value === "0x1" })).status).to.equal("succeeded");
  });

  it("uses a nonce again after a reorg took its transaction", async () => {
    const sender = await open("key");
    await sender.send(pay());
    await proxy.reorg(1);
    expect([(await sender.send({ to, value: 5n })).status, await paid()]).to.deep.equal(["succeeded", 5n]);
  });

  it("serves a NonceManager, and a provider with no send", async () => {
    const plain = new JsonRpcProvider(node.url, 31_337, { staticNetwork: true, cacheTimeout: -1 });
    for (const signer of [new NonceManager(from.connect(plain)), from.connect(new FallbackProvider([plain]))]) {
      const sender = new TxSender(ethersRpc(signer.provider!), await ethersAccount(signer));
      for (let count = 0; count < 2; count++) expect((await sender.send(pay())).status).to.equal("succeeded");
    }
    expect(await paid()).to.equal(4n);
  });

  it("takes two requests in Hardhat's own process, and reports a mined revert's data", async () => {
    const methods: string[] = [];
    const request = (args: { method: string }) => (methods.push(args.method), hre.network.provider.request(args));
    const account = await ethersAccount((await hre.ethers.getSigners())[0]);
    const sender = new TxSender(createRpc({ request }, { inProcess: true }), account, { patienceMs: 50 });
    expect(await sender.send(REVERTS)).to.include({ status: "reverted", revertData: "0xdeadbeef" });
    expect(methods).to.deep.equal(["eth_sendTransaction", "eth_getTransactionReceipt"]);
    await hre.network.provider.send("evm_setAutomine", [false]);
    const result = await sender.send(pay()).finally(() => hre.network.provider.send("evm_setAutomine", [true]));
    expect(result.status).to.equal("pending");
    await hre.network.provider.send("evm_mine");
  });
});
