import { writeFileSync } from "node:fs";
import { expect } from "chai";
import { id, parseEther, Wallet } from "ethers";
import { recordFile } from "../../src/deploy/record/file";
import { deployAtlas } from "../../src/sdk";
import { bond } from "../../tasks/bond";
import { deploy } from "../../tasks/deploy";
import { governance } from "../../tasks/governance";
import type { Host } from "../../tasks/host";
import { type Anvil, startAnvil } from "../support/anvil";
import { API_KEY } from "../support/faulty-proxy";
import type { NodeTraits } from "../support/node-traits";
import { refusal } from "../support/refusal";
import { runWith, savedRecord, testHost } from "../support/tasks";
import { type HostedNetwork, startHostedNetwork } from "./hosted-network";

const CHAIN_ID = 4203;
const AUCTIONEER = new Wallet(id("an auctioneer")).address;

describe("the tasks behind a hosted node", () => {
  let anvil: Anvil;
  let hosted: HostedNetwork;
  let host: Host & { reported: string[] };
  let [atlas, deployer, snapshot] = [] as string[];
  const rpc = (method: string, ...params: unknown[]) => anvil.provider.send(method, params);
  const nonce = async () => Number(await rpc("eth_getTransactionCount", deployer, "latest"));
  const run = (options = {}) =>
    runWith(deploy, host, {
      name: "SoundModule",
      signatory: AUCTIONEER,
      atlas,
      yes: true,
      skipCheck: true,
      ...options,
    });
  const addBond = () => runWith(bond, host, { action: "bond", amount: ["1"], atlas, yes: true });
  const govern = (action: string, ...address: string[]) =>
    runWith(governance, host, { action, module: "SoundModule", address, yes: true });
  const having = (traits: NodeTraits) => Object.assign(hosted.proxy.traits, traits);

  /** Lets the `nth` send through, and from then on answers nothing, until `intercept` is cleared. */
  function goSilentAfterSend(nth: number) {
    hosted.proxy.intercept = async (_call, pass) => {
      const answer = hosted.proxy.sent.length < nth ? await pass() : undefined;
      return hosted.proxy.sent.length < nth ? answer : { error: { code: -32002, message: "request timed out" } };
    };
  }

  before(async () => {
    anvil = await startAnvil({ chainId: CHAIN_ID });
    deployer = anvil.wallet(1).address;
    atlas = (await deployAtlas(anvil.wallet(0), { release: "1.6.4" })).addresses.atlas;
  });
  beforeEach(async () => {
    snapshot = await rpc("evm_snapshot");
    hosted = await startHostedNetwork(anvil.url, [anvil.wallet(1).privateKey]);
    host = testHost({ connect: hosted.connect });
  });
  afterEach(async () => {
    hosted.stop();
    await rpc("evm_revert", snapshot);
  });
  after(() => anvil.stop());

  const TRAITS: Record<string, NodeTraits> = {
    "a replica that is a block behind": { replica: { ms: 4000 } },
    "replicas of which some are behind": { replica: { ms: 4000, share: 0.5 } },
    "receipts that trail by 30 s": { receiptDelayMs: 30_000 },
    "receipts that come before their block": { earlyReceiptsMs: 2000 },
    "no batches, and L1 gas in its estimates": { batch: { max: 0, refusal: "null-id" }, l1Gas: 200_000n },
  };
  for (const [name, traits] of Object.entries(TRAITS)) {
    it(`send each transaction once, and read its result, with ${name}`, async () => {
      having(traits);
      expect(await run()).to.deep.include({ created: true, signatories: [deployer, AUCTIONEER] });
      expect(await run()).to.deep.include({ created: false, enabled: true, transactions: [] });
      expect(await addBond()).to.include({ bonded: parseEther("1") });
      expect(await addBond()).to.include({ bonded: parseEther("2") });
      expect(await govern("disable")).to.include({ enabled: false });
      expect(await nonce()).to.equal(6);
    });
  }

  for (const isOlder of [false, true]) {
    it(`record a step whose reply was lost, and never repeat it${isOlder ? ", also from an older record" : ""}`, async () => {
      goSilentAfterSend(3);
      expect(await refusal("TRANSACTION_PENDING", run)).to.include("running this again is safe");
      hosted.proxy.intercept = undefined;
      const record = savedRecord(host, CHAIN_ID);
      expect(record.pending!.transaction).not.to.have.property("hash");
      const pending = { ...record.pending, callHash: undefined, afterBlock: undefined };
      if (isOlder) writeFileSync(recordFile(host.layout.root, CHAIN_ID), JSON.stringify({ ...record, pending }));

      await govern("remove-signatory", AUCTIONEER);
      const again = await run();
      expect(again).to.deep.include({ signatories: [deployer], transactions: [] });
      expect(again.warnings.join()).to.include(`${AUCTIONEER} has been removed`);
      expect(savedRecord(host, CHAIN_ID).contracts.SoundModule.transactions[2].hash).to.equal(hosted.proxy.sent[2]);
    });
  }

  it("do not repeat a step of which a pruned node cannot tell", async () => {
    goSilentAfterSend(3);
    await refusal("TRANSACTION_PENDING", run);
    hosted.proxy.intercept = undefined;
    await govern("remove-signatory", AUCTIONEER);
    const head = Number(await rpc("eth_blockNumber"));
    hosted.proxy.intercept = ({ method, params }) =>
      method === "eth_getTransactionCount" && Number(params[1]) < head
        ? { error: { code: -32000, message: "missing trie node" } }
        : undefined;
    const again = await run();
    expect(again).to.deep.include({ signatories: [deployer], transactions: [] });
    expect(again.warnings.join()).to.include("cannot tell");
  });

  it("do not restore a signatory that someone else added and then removed", async () => {
    await run({ signatory: undefined });
    await govern("add-signatory", AUCTIONEER);
    await run();
    await govern("remove-signatory", AUCTIONEER);
    expect(await run()).to.deep.include({ signatories: [deployer], transactions: [] });
  });

  for (const depth of [1, 2, 3]) {
    it(`send again what a reorg of ${depth} blocks took`, async () => {
      const { address } = await run();
      await hosted.proxy.reorg(depth);
      const again = await run();
      expect(again).to.deep.include({ address, signatories: [deployer, AUCTIONEER], replaced: [] });
      expect(again.transactions).to.have.length(depth);
      expect(again.warnings.join()).to.include("reorg");
      expect((await run()).transactions).to.deep.equal([]);
    });
  }

  it("send again the runtime that a reorg took", async () => {
    const options = { atlas: undefined, deployRuntime: true };
    const first = await run(options);
    await hosted.proxy.reorg(6);
    const again = await run(options);
    expect(again).to.deep.include({ address: first.address, atlas: first.atlas, enabled: true });
    expect(again.transactions).to.have.length(6);
  });

  it("send a lost step whose nonce has been used since, but not a lost contract to another address", async () => {
    await run();
    await hosted.proxy.reorg(2);
    await addBond();
    expect(await run()).to.include({ enabled: true });
    await hosted.proxy.reorg(6);
    await addBond();
    await refusal("RECORD_STALE", run);
  });

  it("take neither pruned receipts for a reorg, nor a chain that was reset", async () => {
    await run();
    await govern("disable");
    hosted.proxy.intercept = ({ method }) =>
      /Transaction(Receipt|ByHash)/.test(method) ? { result: null } : undefined;
    expect(await run()).to.deep.include({ enabled: false, transactions: [] });

    await hosted.proxy.reorg(4);
    hosted.proxy.intercept = async ({ method, params }, pass) =>
      method === "eth_getBlockByNumber" && params[0] === "0x0"
        ? { result: { ...(await pass()).result, hash: id("another genesis") } }
        : undefined;
    await refusal("RECORD_STALE", run);
  });

  it("end when the node drops a transaction, and go on from there", async () => {
    having({ dropsSends: true });
    await refusal("TRANSACTION_LOST", addBond);
    await refusal("TRANSACTION_LOST", run);
    having({ dropsSends: false });
    expect(await run()).to.include({ enabled: true });
    expect(await nonce()).to.equal(3);
  });

  it("do not invite a second bond when the node goes silent after the first", async () => {
    goSilentAfterSend(1);
    expect(await refusal("TRANSACTION_PENDING", addBond)).to.include(`Look up nonce 0 of ${deployer} before`);
  });

  it("name the real cause of a refusal, with no secret", async () => {
    having({ reverts: "parity" });
    expect(await refusal("TRANSACTION_REVERTED", () => run({ name: "RevertingModule" }))).to.include("not today");
    having({ blockGas: 500_000n });
    expect(await refusal("GAS_CAP_EXCEEDED", run)).to.include("500,000 gas that a block");
    having({ status: 401 });
    const message = await refusal("NODE_REFUSED", run);
    expect(message).to.include("API key").and.not.include(API_KEY).and.not.include("gas");
    expect(await nonce()).to.equal(0);
  });
});
