import { cpSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { buildModule, deploy as ignite, type IgnitionModule } from "@nomicfoundation/ignition-core";
import { expect } from "chai";
import { BrowserProvider, id, Wallet, ZeroAddress } from "ethers";
import hre from "hardhat";
import { enableModule, type EnableModuleOptions } from "../../src/ignition";
import { connectAtlas, deployAtlas } from "../../src/sdk";
import { explain } from "../../tasks/explain";
import { governance } from "../../tasks/governance";
import type { Host } from "../../tasks/host";
import { status } from "../../tasks/status";
import { privateNetwork } from "../support/network";
import { refusal } from "../support/refusal";
import { runWith, testHost } from "../support/tasks";

const CHAIN_ID = 4204;
const [AUCTIONEER, SECOND] = ["one", "two"].map((name) => new Wallet(id(name)).address);

describe("a module that Ignition deploys", () => {
  let chain: Awaited<ReturnType<typeof privateNetwork>>;
  let provider: BrowserProvider;
  let host: Host;
  let accounts: string[];
  let atlas: string;
  const folderOf = (name: string) => path.join(host.ignitionFolder!, "deployments", name);
  const show = (...target: string[]) => runWith(status, host, { target });

  function rebateModule(signatories: string[]) {
    return buildModule("Shop", (m) => {
      const [owner, atlasAddress] = [m.getAccount(1), m.getParameter<string>("atlas")];
      const rebate = m.contract("MinimalModule", [atlasAddress, owner], { id: "Rebate" });
      const options = { from: owner, signatories: [...signatories, m.getAccount(2)], maxDeadlineBlocks: 25 };
      const enabled = enableModule(m, rebate, atlasAddress, options);
      const weth = m.contract("TestWETH", [], { after: enabled.slice(0, 2) });
      return { rebate, solver: m.contract("DirectSolver", [weth, atlasAddress, owner]) };
    });
  }

  async function deployWith(ignitionModule: IgnitionModule, name = `chain-${CHAIN_ID}`) {
    const result = await ignite({
      config: { requiredConfirmations: 1, blockPollingInterval: 10 },
      artifactResolver: {
        loadArtifact: (contract) => hre.artifacts.readArtifact(contract),
        getBuildInfo: async () => undefined,
      },
      provider: chain,
      deploymentDir: folderOf(name),
      ignitionModule,
      deploymentParameters: { Shop: { atlas } },
      accounts,
    });
    if (!("contracts" in result)) throw new Error(JSON.stringify(result));
    return result.contracts["Shop#Rebate"].address;
  }

  before(async () => {
    chain = await privateNetwork({ chainId: CHAIN_ID });
    provider = new BrowserProvider(chain, undefined, { cacheTimeout: -1 });
    accounts = (await provider.listAccounts()).map(({ address }) => address);
    atlas = (await deployAtlas(await provider.getSigner(9), { release: "1.6.4" })).addresses.atlas;
  });
  beforeEach(() => {
    host = testHost({ connect: async () => ({ name: "live", inProcess: false, provider: chain }) });
    host.ignitionFolder = path.join(host.layout.root, "ignition");
  });

  it("is enabled with its signatories, and a later run adds only a new one", async () => {
    const address = await deployWith(rebateModule([AUCTIONEER, AUCTIONEER.toLowerCase()]));
    const state = await show(address);
    expect(state).to.include({ id: "Shop#Rebate", enabled: true, governance: accounts[1], maxDeadlineBlocks: 25n });
    expect(state.kind === "module" && state.signatories).to.have.members([accounts[1], accounts[2], AUCTIONEER]);

    const block = await provider.getBlockNumber();
    await deployWith(rebateModule([SECOND, AUCTIONEER]));
    expect(await provider.getBlockNumber()).to.equal(block + 1);
  });

  it("is found by atlas:status, atlas:governance and atlas:explain, with no record and no config", async () => {
    const address = await deployWith(rebateModule([]), "launch");
    const all = await show();
    expect(all).to.include({ atlasSource: "module", release: "1.6.4" });
    expect(status.describe(all, host).join("\n"))
      .to.include("Module Shop#Rebate")
      .and.include("Solver Shop#DirectSolver")
      .and.not.include("WETH");

    const client = await connectAtlas(await provider.getSigner(1), atlas);
    const user = await provider.getSigner(1);
    const request = await client.buildUserOperation({ from: user, module: address, call: { to: SECOND } });
    const userOp = await client.signUserOperation(request, user);
    const closing = await client.buildDAppOperation({ userOp, solverOps: [], from: user });
    const { hash } = await client.sendMetacall({
      userOp,
      solverOps: [],
      dAppOp: await client.signDAppOperation(closing, user),
    });
    const bare = { ...host, artifacts: { ...host.artifacts, names: async () => [] } };
    expect(explain.describe(await runWith(explain, bare, { hash }), host).join()).to.include("MinimalModule");

    const paused = await runWith(governance, host, { action: "pause", module: "rebate", yes: true });
    expect(paused).to.include({ address, paused: true });
    expect(await refusal("UNKNOWN_CONTRACT", () => show("Rebat"))).to.include("Did you mean Rebate?");
  });

  it("is told from a namesake, from another chain's, and from files that are damaged", async () => {
    const address = await deployWith(rebateModule([]));
    const other = await deployWith(rebateModule([]), "second");
    expect(await refusal("AMBIGUOUS_CONTRACT", () => show("Rebate")))
      .to.include(address)
      .and.include(other);
    writeFileSync(path.join(folderOf("second"), "journal.jsonl"), '\n{"chainId":1,"type":"DEPLOYMENT_INITIALIZE"}');

    cpSync(folderOf(`chain-${CHAIN_ID}`), folderOf("merged"), { recursive: true });
    writeFileSync(path.join(folderOf("merged"), "deployed_addresses.json"), "<<<<<<< HEAD");
    const entries = { "Shop#Rebate": address.toLowerCase(), "Shop#Gone": SECOND, "../../x": other, "Shop#Odd": 5 };
    const text = Buffer.from(`\ufeff${JSON.stringify(entries, null, 2).replaceAll("\n", "\r\n")}`, "utf16le");
    writeFileSync(path.join(folderOf(`chain-${CHAIN_ID}`), "deployed_addresses.json"), text);
    for (const name of ["artifacts", "journal.jsonl"])
      rmSync(path.join(folderOf(`chain-${CHAIN_ID}`), name), { recursive: true });
    const all = await show();
    expect(all.kind === "chain" && all.contracts.map((entry) => entry.address)).to.deep.equal([address]);
    expect(all.warnings.join()).to.include("merged was left out");
  });

  it("refuses options that would fail halfway through a deployment", async () => {
    const mistakes = [
      { signatories: AUCTIONEER },
      { signatories: ["0x12"] },
      { signatories: [ZeroAddress] },
      { signatories: [AUCTIONEER], from: AUCTIONEER.toLowerCase() },
      { signatory: [AUCTIONEER] },
      { maxDeadlineBlocks: 0 },
    ] as EnableModuleOptions[];
    for (const options of mistakes) {
      await refusal("INVALID_ARGUMENT", () =>
        buildModule("Shop", (m) => {
          enableModule(m, m.contract("SoundModule", [atlas]), atlas, options);
          return {};
        }),
      );
    }
  });
});
