import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "chai";
import { keccak256, parseEther } from "ethers";
import { AtlasError } from "../../src/base/errors";
import { recordFile } from "../../src/deploy/record/file";
import { deployAtlas } from "../../src/sdk";
import { bond } from "../../tasks/bond";
import { deploy } from "../../tasks/deploy";
import { governance } from "../../tasks/governance";
import type { Host } from "../../tasks/host";
import { status } from "../../tasks/status";
import { type Anvil, startAnvil } from "../support/anvil";
import { refusal } from "../support/refusal";
import { httpNetwork, intercepted, runWith, savedRecord, testHost } from "../support/tasks";

const BASE = 8453;

describe("operating on a public chain", () => {
  let anvil: Anvil;
  let atlas: string;
  const rpc = (method: string, ...params: unknown[]) => anvil.provider.send(method, params);
  const project = (settings = {}) =>
    testHost(httpNetwork(anvil.url, { accounts: [anvil.wallet(1).privateKey], ...settings }));
  const deployTo = (host: Host, id?: string) => runWith(deploy, host, { name: "SoundModule", id, atlas, yes: true });
  const move = (host: Host, action: string, ...amount: string[]) =>
    runWith(bond, host, { action, amount, atlas, yes: true });

  before(async () => {
    anvil = await startAnvil({ chainId: BASE });
    atlas = (await deployAtlas(anvil.wallet(0), { eip712Version: "1.6.4" })).addresses.atlas;
  });
  after(() => anvil.stop());

  it("asks before spending, and reads and prepares with no account or record", async () => {
    const host = project();
    const { address } = await deployTo(host);
    const block = await rpc("eth_blockNumber");
    const { isTTY } = process.stdin;
    process.stdin.isTTY = false;
    try {
      await refusal("CONFIRMATION_REQUIRED", () => runWith(governance, host, { action: "disable", module: address }));
      await refusal("CONFIRMATION_REQUIRED", () => runWith(bond, host, { action: "bond", amount: ["1"] }));
    } finally {
      process.stdin.isTTY = isTTY;
    }

    const keyless = project({ accounts: [] });
    const seen = await runWith(status, keyless, { target: [address] });
    expect(seen).to.include({ kind: "module", enabled: true });
    expect(seen.warnings.join()).to.include(`belongs to the Atlas at ${atlas}`);
    const { calls } = await runWith(governance, keyless, { action: "disable", module: address, calldata: true });
    expect(calls[0].from).to.equal(anvil.wallet(1).address);
    expect(await rpc("eth_blockNumber")).to.equal(block);
  });

  it("honours the gas settings, and withdraws as soon as the wait is over", async () => {
    const host = project({ gas: 200_000, gasPrice: 7e9 });
    const { hash, gasUsed, cost } = (await move(host, "bond", "1")).transaction!;
    expect(Number((await rpc("eth_getTransactionByHash", hash)).gas)).to.equal(200_000);
    expect(cost).to.equal(gasUsed * 7_000_000_000n);
    await rpc("anvil_mine", Number((await move(host, "unbond", "all")).blocksToWait));
    expect(await move(host, "withdraw")).to.include({ amount: parseEther("1"), unbonding: 0n });
  });

  it("lists a stale entry beside a sound one, and disables a module in spite of a damaged record", async () => {
    const host = project();
    const { address } = await deployTo(host);
    await rpc("anvil_setCode", (await deployTo(host, "gone")).address, "0x");
    const all = await runWith(status, host, {});
    expect(all.kind === "chain" && all.contracts.map(({ kind }) => kind)).to.deep.equal(["module", "unreadable"]);
    await refusal("RECORD_STALE", () => runWith(status, host, { target: ["gone"] }));

    const file = recordFile(host.layout.root, BASE);
    writeFileSync(file, "<<<<<<< HEAD");
    await refusal("RECORD_DAMAGED", () => runWith(status, host, {}));
    const result = await runWith(governance, host, { action: "disable", module: address, yes: true });
    expect([result.enabled, readFileSync(file, "utf8")]).to.deep.equal([false, "<<<<<<< HEAD"]);
  });

  it("does not deploy twice when a transaction that the node hid turns up during the rerun", async () => {
    const host = project();
    const wallet = anvil.wallet(1);
    let hidden = "";
    const hiding = intercepted(host, async ({ method, params }, forward) => {
      if (hidden) throw new AtlasError("CANCELLED", "Killed.", "");
      if (method !== "eth_sendTransaction") return forward();
      const [{ data, nonce }] = params as { data: string; nonce: string }[];
      hidden = await wallet.signTransaction(await wallet.populateTransaction({ data, nonce: Number(nonce) }));
      return keccak256(hidden);
    });
    await refusal("CANCELLED", () => deployTo(hiding));

    const late = intercepted(host, async ({ method }, forward) => {
      if (method === "eth_gasPrice" && hidden) await rpc("eth_sendRawTransactionSync", hidden);
      return forward();
    });
    await refusal("TRANSACTION_PENDING", () => deployTo(late));
    expect(await deployTo(host)).to.include({ created: false, enabled: true });
    expect(savedRecord(host, BASE).contracts.SoundModule.transactions[0].hash).to.equal(keccak256(hidden));
  });
});
