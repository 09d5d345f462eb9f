import { spawn } from "node:child_process";
import { once } from "node:events";
import { utimesSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { getCreateAddress, Wallet } from "ethers";
import hre from "hardhat";
import { recordFile } from "../../src/deploy/record/file";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { type Anvil, startAnvil } from "../support/anvil";
import { httpNetwork, intercepted, runWith, savedRecord, testHost } from "../support/tasks";

const [SAFE, RELAY] = ["1", "2"].map((digit) => new Wallet(`0x${digit.repeat(64)}`).address);
const ORDER = { name: "SoundModule", constructorArgs: [], signatory: RELAY, governance: SAFE };
/** Five for the runtime, then the module's creation, its enabling, a signatory and the offer. */
const TRANSACTIONS = 9;

describe("atlas:deploy on a lasting development chain", () => {
  let anvil: Anvil;
  let host: Host & { reported: string[] };
  let start: string;
  const rpc = (method: string, ...params: unknown[]) => anvil.provider.send(method, params);
  const nonce = async () => Number(await rpc("eth_getTransactionCount", anvil.wallet(0).address, "latest"));
  const run = (options = {}, on: Host = host) => runWith(deploy, on, { ...ORDER, ...options });

  async function inProcessOfItsOwn(fatal: number, moment: string, options = {}) {
    const artifact = hre.artifacts.formArtifactPathFromFullyQualifiedName(
      "test/contracts/deploy/DeployedModules.sol:SoundModule",
    );
    const job = { url: anvil.url, root: host.layout.root, artifact, args: { ...ORDER, ...options }, fatal, moment };
    const child = spawn(process.execPath, [path.join(__dirname, "killed-run.cjs"), JSON.stringify(job)], {
      stdio: "inherit",
    });
    const [code, signal] = await once(child, "exit");
    return signal ?? code;
  }

  async function kill(fatal: number, moment: string, options = {}) {
    expect(await inProcessOfItsOwn(fatal, moment, options)).to.equal("SIGKILL");
    // The dead process's lock expires in ten seconds, which need not be waited out.
    utimesSync(`${recordFile(host.layout.root, 31337)}.lock`, 0, 0);
  }

  before(async () => (anvil = await startAnvil()));
  beforeEach(async () => {
    host = testHost(httpNetwork(anvil.url));
    start = await rpc("evm_snapshot");
  });
  afterEach(() => rpc("evm_revert", start));
  after(() => anvil.stop());

  const everyOne = Array.from({ length: TRANSACTIONS }, (_, index) => [index + 1, "after"] as const);
  for (const [fatal, moment] of [
    ...everyOne,
    [3, "waiting"],
    [6, "waiting"],
    [7, "waiting"],
    [2, "before"],
    [6, "before"],
  ] as const) {
    it(`ends with one enabled module when killed at transaction ${fatal}, ${moment}`, async () => {
      await kill(fatal, moment);
      const result = await run();
      expect(result).to.deep.include({
        enabled: true,
        signatories: [result.governance, RELAY],
        pendingGovernance: SAFE,
      });
      expect(result.address).to.equal(getCreateAddress({ from: result.governance, nonce: 5 }));
      expect(await nonce()).to.equal(TRANSACTIONS);
      expect(savedRecord(host, 31337)).not.to.have.property("pending");
    });
  }

  it("waits for a transaction that is still in the pool", async () => {
    await run({ id: "first" });
    await rpc("evm_setAutomine", false);
    await kill(1, "after");
    let looks = 0;
    const miningLater = intercepted(host, async ({ method }, forward) => {
      if (method === "eth_getTransactionCount" && ++looks === 6)
        await rpc("evm_setAutomine", true).then(() => rpc("evm_mine"));
      return forward();
    });
    expect(await run({}, miningLater)).to.include({ created: false, enabled: true });
    expect(await nonce()).to.equal(TRANSACTIONS + 4);
  });

  it("does not take another contract on the same nonce for its own", async () => {
    await kill(6, "before");
    const returnsOneByte = "0x60016000f3";
    await (await anvil.wallet(0).sendTransaction({ data: returnsOneByte, nonce: 5 })).wait();
    const { address, governance } = await run();
    expect(address).to.equal(getCreateAddress({ from: governance, nonce: 6 }));
  });

  it("starts the runtime again if its nonces were taken meanwhile", async () => {
    await kill(2, "waiting");
    await (await anvil.wallet(0).sendTransaction({ to: SAFE, nonce: 2 })).wait();
    expect(await run()).to.include({ enabled: true });
  });

  it("starts the runtime again if the config has since named another release", async () => {
    await kill(2, "waiting");
    host.config = { ...host.config, like: "base" };
    const { atlas, release } = await run();
    expect(release).to.equal("1.6.4");
    expect(savedRecord(host, 31337).atlas).to.deep.equal(atlas).and.not.have.property("calculator");
  });

  it("goes on with a --redeploy that was killed", async () => {
    const first = await run();
    await kill(1, "after", { redeploy: true });
    expect((await run({ redeploy: true })).replaced).to.deep.equal([first.address]);
    expect(await nonce()).to.equal(TRANSACTIONS + 4);
  });

  it("loses no record when several processes deploy at once", async () => {
    const ids = ["a", "b", "c"];
    expect(await Promise.all(ids.map((id) => inProcessOfItsOwn(-1, "", { id })))).to.deep.equal([0, 0, 0]);
    const { contracts } = savedRecord(host, 31337);
    expect(contracts).to.have.all.keys(ids);
    expect(new Set(Object.values(contracts).map(({ address }) => address)).size).to.equal(3);
    expect(await nonce()).to.equal(5 + 3 * 4);
  });

  it("drops what a restarted chain has lost", async () => {
    await run();
    await run({ id: "second" });
    await rpc("evm_revert", start);
    start = await rpc("evm_snapshot");
    expect(await run()).to.include({ created: true, enabled: true, atlasSource: "deployed" });
    expect(savedRecord(host, 31337).contracts).to.have.all.keys("SoundModule");
    expect(host.reported.join("\n")).to.include("Dropped the record of second");
  });

  it("does not enable a module again after its governance has disabled it", async () => {
    const { address, atlas } = await run();
    const data = new hre.ethers.Interface(["function disableDApp(address)"]).encodeFunctionData("disableDApp", [
      address,
    ]);
    await (await anvil.wallet(0).sendTransaction({ to: atlas.verification, data, nonce: TRANSACTIONS })).wait();
    expect(await run()).to.deep.include({ enabled: false, transactions: [] });
  });
});
