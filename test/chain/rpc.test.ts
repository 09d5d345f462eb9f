import { inspect } from "node:util";
import { expect } from "chai";
import { BrowserProvider, Contract, FallbackProvider, FetchRequest, JsonRpcProvider } from "ethers";
import hre from "hardhat";
import { ethersProvider, ethersRpc } from "../../src/adapters/ethers/rpc";
import { call, estimateGas } from "../../src/chain/call";
import { classify } from "../../src/chain/classify";
import type { RpcError } from "../../src/chain/errors";
import type { Rpc } from "../../src/chain/ports";
import { getBalance, getBlockNumber, getChainId } from "../../src/chain/reads";
import { createRpc } from "../../src/chain/rpc";
import { type Anvil, startAnvil } from "../support/anvil";
import { fastClock, virtualClock } from "../support/clock";
import {
  API_KEY,
  type FaultyProxy,
  type FaultyProxyOptions,
  PASSING_FAULTS,
  startFaultyProxy,
} from "../support/faulty-proxy";
import { privateNetwork } from "../support/network";
import { until } from "../support/submitting";

const TO = `0x${"11".repeat(20)}`;
/** Creation code that reverts with 0xdeadbeef. */
const REVERTS = "0x63deadbeef6000526004601cfd";
const failure = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail("It did not fail"),
    (error) => error as RpcError,
  );

describe("the RPC path", () => {
  let node: Anvil;
  const proxies: FaultyProxy[] = [];
  const clock = fastClock(20);
  const options = { clock, timeoutMs: 3_000_000 };
  const hosted = async (traits?: FaultyProxyOptions, url = node.url) =>
    proxies[proxies.push(await startFaultyProxy(url, { clock, ...traits })) - 1];
  const plain = (url: string | FetchRequest) => new JsonRpcProvider(url, 31_337, { staticNetwork: true });

  class LoggingProvider extends JsonRpcProvider {
    override send(method: string, params: unknown[]) {
      return super.send(method, params);
    }
  }
  const clients: Record<string, (url: string) => Rpc | Promise<Rpc>> = {
    "a URL": (url) => createRpc(url, options),
    "a JsonRpcProvider": (url) => ethersRpc(plain(url), options),
    "a provider with its own send": (url) =>
      ethersRpc(new LoggingProvider(url, 31_337, { staticNetwork: true }), options),
    "Hardhat 2's provider": async (url) => {
      const { HttpProvider } = await import("hardhat/internal/core/providers/http");
      return createRpc(new HttpProvider(url, "live"), { ...options, urls: [url] });
    },
  };

  before(async () => (node = await startAnvil()));
  after(() => node.stop());
  afterEach(() => proxies.splice(0).forEach((proxy) => proxy.stop()));

  for (const [name, connect] of Object.entries(clients)) {
    describe(`over ${name}`, () => {
      it("answers through each passing fault", async () => {
        const proxy = await hosted();
        const rpc = await connect(proxy.url);
        for (const fault of PASSING_FAULTS) {
          proxy.failAt(1, fault);
          expect(await call(rpc, { to: TO }), fault).to.deep.equal({ reverted: false, data: "0x" });
        }
        expect(proxy.hits).to.have.length(PASSING_FAULTS.length);
      });

      it("gets round each cap on batches", async () => {
        for (const batch of [
          { max: 0, refusal: "null-id" },
          { max: 3, refusal: "http-500" },
          { max: 5, refusal: "null-id" },
        ] as const) {
          const rpc = await connect((await hosted({ batch })).url);
          const ids = await Promise.all(Array.from({ length: 12 }, () => getChainId(rpc)));
          expect(ids).to.deep.equal(Array(12).fill(31_337));
        }
      });

      it("reads geth's and Parity's reverts", async () => {
        for (const reverts of [undefined, "parity"] as const) {
          const rpc = await connect((await hosted({ reverts })).url);
          expect(await call(rpc, { data: REVERTS })).to.deep.equal({ reverted: true, data: "0xdeadbeef" });
          expect(await call(rpc, { data: "0x60006000fd" })).to.deep.equal({ reverted: true, data: "0x" });
        }
      });

      it("names a wrong key, a rate limit and a dead node, and shows no secret", async () => {
        const proxy = await hosted({ status: 401 });
        const rpc = await connect(proxy.url);
        const errors = [await failure(call(rpc, { to: TO }))];
        proxy.traits.status = undefined;
        proxy.intercept = () => ({ error: { code: -32016, message: `over rate limit for ${API_KEY}` } });
        errors.push(await failure(rpc.request("eth_call", [{ to: TO }], { timeoutMs: 40_000 })));
        proxy.stop();
        errors.push(await failure(getChainId(rpc)));
        expect(errors.map(({ kind }) => kind)).to.deep.equal(["unauthorized", "rate-limit", "unreachable"]);
        expect(inspect([errors, rpc], { depth: null }))
          .to.not.include(API_KEY)
          .and.not.include("127.0.0.1");
      });
    });
  }

  it("closes the connection of a request that hung, which would keep the process running", async () => {
    for (const connect of [clients["a URL"], clients["a JsonRpcProvider"]]) {
      const proxy = await hosted();
      const [rpc, controller] = [await connect(proxy.url), new AbortController()];
      proxy.intercept = () => new Promise(() => controller.abort(new Error("stopped")));
      await expect(rpc.request("eth_chainId", [], { signal: controller.signal })).to.be.rejectedWith("stopped");
      await until(() => proxy.open === 0);
    }
  });

  it("batches reads, and remembers the size that a node takes", async () => {
    const proxy = await hosted({ batch: { max: 5, refusal: "null-id" } });
    const rpc = createRpc(proxy.url);
    const many = () => Promise.all(Array.from({ length: 16 }, () => getChainId(rpc)));
    await many();
    proxy.reset();
    await many();
    expect(proxy.requests.map(({ length }) => length)).to.deep.equal([4, 4, 4, 4]);
  });

  it("honours Retry-After, for other requests too, and gives up at once if it is too long", async () => {
    const [virtual, times] = [virtualClock(), [] as number[]];
    const limited = (seconds: string) =>
      Object.assign(new Error(), { status: 429, headers: { "retry-after": seconds } });
    const send = async () => (times.push(virtual.now()) === 1 ? Promise.reject(limited("7")) : "0x1");
    const rpc = createRpc({ send }, { clock: virtual });
    const first = getChainId(rpc);
    await new Promise<void>((resolve) => virtual.setTimer(1, resolve));
    await Promise.all([first, getChainId(rpc)]);
    expect(times).to.deep.equal([0, 7_000, 7_000]);
    const closed = createRpc({ send: () => Promise.reject(limited("3600")) }, { clock: virtual });
    expect(await failure(getChainId(closed))).to.include({ kind: "rate-limit", retryAfterMs: 3_600_000 });
    expect(virtual.now()).to.be.below(8_000);
  });

  it("ends a request that is never answered, at its time-out or its signal, and never repeats a write", async () => {
    const methods: string[] = [];
    const rpc = createRpc({ send: (method) => new Promise(() => methods.push(method)) }, { clock: virtualClock() });
    expect(await failure(rpc.request("eth_sendTransaction"))).to.include({ kind: "timeout" });
    expect(methods).to.have.length(1);
    const controller = new AbortController();
    const request = rpc.request("eth_chainId", [], { signal: controller.signal });
    controller.abort(new Error("stopped"));
    await expect(request).to.be.rejectedWith("stopped");
  });

  it("fails over past a dead URL, a wrong key and another chain", async () => {
    const other = await startAnvil({ chainId: 10 });
    try {
      const [good, dead, denied] = [await hosted(), await hosted(), await hosted({ status: 401 })];
      dead.stop();
      const rpc = createRpc([dead.url, denied.url, good.url, other.url]);
      expect(await getChainId(rpc)).to.equal(31_337);
      good.failAt(1, "503");
      expect(await getChainId(rpc)).to.equal(31_337);
      expect(good.hits).to.have.length(1);
    } finally {
      await other.stop();
    }
  });

  it("keeps the headers of a provider's connection, and sends a URL's password as one", async () => {
    const seen: unknown[] = [];
    const connection = new FetchRequest(node.url);
    connection.setHeader("x-key", "mine");
    connection.preflightFunc = async (request) => (seen.push(request.getHeader("x-key")), request);
    await getChainId(ethersRpc(plain(connection)));
    expect(seen).to.deep.equal(["mine"]);
    expect(await getChainId(createRpc(node.url.replace("//", "//user:p%40ss@")))).to.equal(31_337);
  });

  it("works over a provider with no send, and over a BrowserProvider", async () => {
    for (const provider of [new FallbackProvider([plain(node.url)]), new BrowserProvider(await privateNetwork({}))]) {
      const rpc = ethersRpc(provider);
      expect([await getChainId(rpc), await getBalance(rpc, TO)]).to.deep.equal([31_337, 0n]);
      expect(await call(rpc, { data: REVERTS })).to.deep.equal({ reverted: true, data: "0xdeadbeef" });
    }
  });

  it("gives contracts their reverts, and the real cause of any other failure", async () => {
    const proxy = await hosted();
    const rpc = createRpc(proxy.url);
    const provider = ethersProvider(rpc);
    expect(ethersRpc(provider)).to.equal(rpc);
    expect(await failure(provider.call({ data: REVERTS }))).to.include({ code: "CALL_EXCEPTION", data: "0xdeadbeef" });
    proxy.traits.status = 401;
    const read = new Contract(TO, ["function f() view returns (uint256)"], provider).f();
    expect(await failure(read)).to.include({ kind: "unauthorized" });
  });

  it("names a block that is too small, and funds a poor sender's call", async () => {
    const rpc = createRpc((await hosted({ blockGas: 30_000n, monadFunds: true })).url);
    const error = await failure(estimateGas(rpc, { data: "0x00" }));
    expect(error).to.include({ code: "GAS_CAP_EXCEEDED" });
    expect(error.message).to.include("30,000 gas that a block");
    expect(await call(rpc, { from: TO, to: TO, value: 1n, gasLimit: 21_000n, fees: { max: 10n ** 12n } })).to.include({
      reverted: false,
    });
  });

  describe("after a write", () => {
    async function pay(rpc: Rpc) {
      const [before, block] = [await getBalance(rpc, TO), await getBlockNumber(rpc)];
      await rpc.request("eth_sendTransaction", [{ from: node.wallet(0).address, to: TO, value: "0x1" }]);
      while (Number(await node.provider.send("eth_blockNumber", [])) === block);
      rpc.pin(block + 1);
      return before;
    }

    it("never reads from a replica that lacks its block", async () => {
      const rpc = createRpc((await hosted({ replica: { ms: 1e9, share: 0.4 } })).url);
      const before = await pay(rpc);
      for (let read = 0; read < 8; read++) expect(await getBalance(rpc, TO)).to.equal(before + 1n);
    });

    it("names a node that never catches up", async () => {
      const rpc = createRpc(
        { send: async (method) => (method === "eth_blockNumber" ? "0x4" : null) },
        { clock: virtualClock() },
      );
      rpc.pin(5);
      expect(await failure(getBalance(rpc, TO))).to.include({ code: "NODE_LAGGING" });
    });

    it("follows a development node back to a snapshot", async () => {
      const rpc = createRpc(node.url);
      const snapshot = await node.provider.send("evm_snapshot", []);
      const before = await pay(rpc);
      await node.provider.send("evm_revert", [snapshot]);
      expect([await getBalance(rpc, TO), rpc.pinnedBlock]).to.deep.equal([before, undefined]);
    });

    it("adds no request and no timer in Hardhat's own process", async () => {
      expect(ethersRpc(hre.ethers.provider).inProcess).to.equal(true);
      const methods: string[] = [];
      const noTimers = { now: Date.now, setTimer: () => expect.fail("A timer was set") };
      const rpc = createRpc(
        { send: async (method) => (methods.push(method), "0x0") },
        { inProcess: true, clock: noTimers },
      );
      rpc.pin(9);
      await getBalance(rpc, TO);
      expect(methods).to.deep.equal(["eth_getBalance"]);
    });
  });

  it("tells each client's wording", () => {
    const wordings = {
      funds: [
        "insufficient funds for gas * price + value",
        "Signer had insufficient balance",
        "Sender doesn't have enough funds to send tx",
      ],
      "already-known": ["already known", "Known transaction: 0x12", "transaction already imported", "AlreadyKnown"],
      "nonce-used": [
        "nonce too low: next nonce 5, tx nonce 4",
        "Nonce too low. Expected nonce to be 1 but got 0.",
        "OldNonce",
      ],
      underpriced: ["replacement transaction underpriced", "max fee per gas less than block base fee"],
      "gas-limit": [
        "exceeds block gas limit",
        "Transaction gas limit is 20000000 and exceeds transaction gas cap of 16777216",
      ],
      "rate-limit": ["Your app has exceeded its compute units per second capacity", "daily request count exceeded"],
      "unknown-block": ["header not found", "Unknown block", "block 0x12 not found"],
      pruned: ["missing trie node 12ab (path )"],
      unsupported: ["the method debug_traceCall does not exist/is not available"],
      revert: ["execution reverted: over rate limit", "execution reverted: insufficient funds"],
      refused: ["computer says no"],
    };
    for (const [kind, messages] of Object.entries(wordings)) {
      for (const message of messages)
        expect(classify({ code: -32000, message }, "eth_sendRawTransaction").kind, message).to.equal(kind);
    }
    // Hardhat 3 gives an HTTP error a numeric code, around undici's error, which has a system code.
    const wrapped = (statusCode: number) => ({
      code: -1,
      cause: { statusCode, cause: { code: "UND_ERR_RESPONSE", message: "Response status code" } },
    });
    expect(classify(wrapped(502), "eth_sendTransaction")).to.include({ kind: "unavailable", undelivered: undefined });
    expect(classify(wrapped(401), "eth_sendTransaction")).to.include({ kind: "unauthorized", undelivered: true });
    expect(classify({ code: -32000, message: "bad key a1b2c3d4e5f6g7h8i9j0k1" }, "eth_call").reason).to.equal(
      "bad key …",
    );
  });
});
