import { inspect } from "node:util";
import { expect } from "chai";
import { JsonRpcProvider, JsonRpcSigner, type Signer } from "ethers";
import { ethersRpc } from "../../src/adapters/ethers/rpc";
import { type AtlasClient, type AtlasErrorCode, connectAtlas, deployAtlas, type Flag } from "../../src/sdk";
import type { AtlasFixture, MockSolver } from "../../src/testing";
import { type AnvilFixture, anvilFixture } from "../support/anvil-fixture";
import { fastClock } from "../support/clock";
import {
  API_KEY,
  type FaultyProxy,
  type FaultyProxyOptions,
  PASSING_FAULTS,
  startFaultyProxy,
} from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

const FULL = process.env.FULL_TESTS === "1";

describe("the SDK behind a faulty node", () => {
  let node: AnvilFixture;
  let atlas: AtlasFixture;
  let solver: MockSolver;
  let module: Awaited<ReturnType<typeof probeModule>>;
  const opened: { proxy: FaultyProxy; provider: JsonRpcProvider }[] = [];
  before(async () => {
    node = await anvilFixture();
    atlas = node.atlas;
    [solver, module] = [await atlas.mockSolver(), await probeModule(atlas, [])];
  });
  afterEach(() => opened.splice(0).forEach(({ proxy, provider }) => [provider.destroy(), proxy.stop()]));
  after(() => node?.stop());

  /** A proxy, a provider as users make it, and a key and an account of the node that send through it. */
  async function behind(options: FaultyProxyOptions = {}, speed = 5) {
    const clock = fastClock(speed);
    const proxy = await startFaultyProxy(node.rpcUrl, { ...options, clock });
    const provider = new JsonRpcProvider(proxy.url);
    ethersRpc(provider, { clock });
    opened.push({ proxy, provider });
    const key = (await atlas.mockSolver({ bond: 0n })).owner.connect(provider);
    const signers: Signer[] = [key, new JsonRpcSigner(provider, await atlas.accounts.bundler.getAddress())];
    return { proxy, provider, key, signers, connect: (signer: Signer = key) => connectAtlas(signer, atlas.addresses) };
  }
  const auction = (bundler: Signer, more: object = {}) =>
    atlas.buildBundle({
      module,
      call: IDLE_CALL,
      solvers: [solver.bid(5n)],
      dAppOp: { bundler: bundler as never },
      ...more,
    });
  const timesSent = ({ sent }: FaultyProxy) => new Set(sent).size;

  it("finishes a metacall and a bond with one transaction each, whichever request a passing fault hits", async () => {
    const { proxy, signers, connect } = await behind();
    for (const [kind, signer] of signers.entries()) {
      const client = await connect(signer);
      const run = async () => {
        const [bundle, { bonded }] = [await auction(signer), await atlas.client.getBond(signer)];
        expect((await client.sendMetacall(bundle)).status).to.equal("won");
        await client.bond(1n);
        expect([(await atlas.client.getBond(signer)).bonded, timesSent(proxy)]).to.deep.equal([bonded + 1n, 2]);
      };
      proxy.reset();
      await run();
      const count = proxy.requests.length;
      for (const [index, fault] of PASSING_FAULTS.entries()) {
        const sample = index % 2 === kind ? [1 + ((index * 5) % count)] : [];
        for (const nth of FULL ? Array.from({ length: count }, (_, at) => at + 1) : sample) {
          proxy.reset();
          proxy.failAt(nth, fault);
          await run();
        }
      }
    }
  });

  it("finds a send whose reply was lost", async () => {
    const { proxy, signers, connect } = await behind();
    for (const [signer, method] of [
      [signers[0], "eth_sendRawTransaction"],
      [signers[1], "eth_sendTransaction"],
    ] as const) {
      const client = await connect(signer);
      for (const fault of ["lost-cut", "lost-504", "lost-known", "lost-429"] as const) {
        const bundle = await auction(signer);
        proxy.reset();
        proxy.failAt(1, fault, method);
        expect((await client.sendMetacall(bundle)).status, fault).to.equal("won");
        expect([proxy.hits.length, timesSent(proxy)]).to.deep.equal([1, 1]);
      }
    }
  });

  it("reads its own writes from replicas that are behind, and waits for receipts that trail", async () => {
    for (const traits of [
      { replica: { ms: 1_500, share: 0.5 } },
      { earlyReceiptsMs: 1_500 },
      { receiptDelayMs: 1_500 },
    ]) {
      const { proxy, key, connect } = await behind(traits);
      const client = await connect();
      await client.bond(7n);
      expect((await client.getBond(key)).bonded).to.equal(7n);
      const { status, winners, receipt, hash } = await client.sendMetacall(await auction(key));
      expect([status, receipt.hash, winners[0].gasCharge > 0n, timesSent(proxy)]).to.deep.equal(["won", hash, true, 2]);
    }
  });

  it("simulates and sorts with a bond that a replica still lacks", async () => {
    const { provider, key, connect } = await behind({ replica: { ms: 3_000 } });
    const [client, unbonded] = [await connect(), await atlas.mockSolver({ bond: 0n })];
    const bundle = await auction(key, { solvers: [unbonded.bid(5n)] });
    const owner = client.connect(unbonded.owner.connect(provider));
    await owner.bond(10n ** 18n);
    const [simulation, sorted] = await Promise.all([
      owner.simulateMetacall(bundle),
      owner.sortBids(bundle.userOp, bundle.solverOps),
    ]);
    expect([simulation.outcome, sorted]).to.deep.equal([[], bundle.solverOps]);
  });

  it("deploys one runtime through replicas that are behind", async () => {
    const { proxy, key } = await behind({ replica: { ms: 500, share: 0.5 } });
    const { addresses } = await deployAtlas(key);
    expect((await connectAtlas(node.provider, addresses)).addresses).to.deep.equal(addresses);
    expect(timesSent(proxy)).to.equal(5);
  });

  it("gives up a metacall that the node dropped, and sends the next", async () => {
    const { proxy, key, connect } = await behind({ dropsSends: true }, 20);
    const [client, bundle] = [await connect(), await auction(key)];
    expect(await refusal("TRANSACTION_LOST", () => client.sendMetacall(bundle))).to.include("dropped");
    proxy.traits.dropsSends = false;
    expect((await client.sendMetacall(bundle)).status).to.equal("won");
  });

  it("ends the wait for a metacall that is not mined, and names it", async () => {
    const { proxy, key, connect } = await behind();
    const [client, bundle] = [await connect(), await auction(key)];
    await node.provider.send("evm_setAutomine", [false]);
    try {
      const message = await refusal("TRANSACTION_PENDING", () => client.sendMetacall(bundle, { timeoutMs: 500 }));
      expect(message).to.include(proxy.sent[0]);
    } finally {
      await node.provider.send("evm_mine", []);
      await node.provider.send("evm_setAutomine", [true]);
    }
  });

  for (const reverts of ["hardhat3", "parity"] as const) {
    it(`gives a mined and reverted metacall as a result, where reverts are worded as by ${reverts}`, async () => {
      const { signers, connect } = await behind({ reverts });
      const strict = await probeModule(atlas, ["reuseUserOp"] as Flag[], { allocate: "revert" });
      for (const signer of signers) {
        const result = await (await connect(signer)).sendMetacall(await auction(signer, { module: strict }));
        expect(result).to.include({ status: "failed", phase: "AllocateValue", reverted: true });
      }
    });
  }

  it("connects and simulates where batches are refused", async () => {
    for (const batch of [
      { max: 0, refusal: "null-id" },
      { max: 3, refusal: "http-500" },
    ] as const) {
      const { key, connect } = await behind({ batch });
      const client = await connect();
      expect(client.release).to.equal(atlas.client.release);
      expect((await client.simulateMetacall(await auction(key))).success).to.equal(true);
    }
  });

  it("cancels through the chain's CREATE2 factory, so that only the first cancellation deploys", async () => {
    const { proxy, key, connect } = await behind();
    const client = await connect();
    for (const transactions of [2, 3]) {
      const userOp = await client.buildUserOperation({ from: key, module, call: IDLE_CALL });
      expect((await client.cancelUserOperation(userOp)).status).to.equal("cancelled");
      expect(timesSent(proxy)).to.equal(transactions);
    }
  });

  describe("names the real cause, and never the API key", () => {
    async function failure(code: AtlasErrorCode, action: () => Promise<unknown>) {
      const error = await action().catch((thrown: unknown) => thrown);
      expect(error).to.have.property("code", code);
      expect(inspect(error, { depth: 9 })).to.not.include(API_KEY);
      return (error as Error).message;
    }

    it("for a 401", async () => {
      const { proxy, key, connect } = await behind();
      const [client, bundle]: [AtlasClient, Awaited<ReturnType<typeof auction>>] = [
        await connect(),
        await auction(key),
      ];
      proxy.traits.status = 401;
      for (const action of [
        connect,
        () => client.bond(1n),
        () => client.sendMetacall(bundle),
        () => client.readModule(module),
      ]) {
        expect(await failure("NODE_REFUSED", () => action()))
          .to.include("401")
          .and.include("API key");
      }
    });

    it("for a node that is gone", async () => {
      const { proxy, connect } = await behind();
      proxy.stop();
      await failure("NETWORK_UNREACHABLE", connect);
    });

    it("for blocks that are too small", async () => {
      const { key } = await behind({ blockGas: 2_000_000n });
      expect(await failure("GAS_CAP_EXCEEDED", () => deployAtlas(key))).to.include("2,000,000");
    });

    it("for an account that cannot pay, in Monad's words", async () => {
      const { key, connect } = await behind({ monadFunds: true });
      expect(await failure("INSUFFICIENT_BALANCE", async () => (await connect()).bond(2n ** 100n))).to.include(
        key.address,
      );
    });
  });
});
