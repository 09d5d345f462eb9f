import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { parseEther, Wallet } from "ethers";
import hre, { ethers } from "hardhat";
import type { Artifact } from "../../src/deploy/artifact";
import { IDAppControl__factory } from "../../src/generated";
import { connectAtlas } from "../../src/sdk";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { ArgumentsModule__factory } from "../../typechain-types";
import { refusal } from "../support/refusal";
import { intercepted, runWith, testHost } from "../support/tasks";

type Options = Parameters<typeof deploy.run>[0];
const host = testHost();
let copies = 0;
const run = (name: string, options: Partial<Options> = {}, on: Host = host) =>
  runWith(deploy, on, { name, id: `copy${copies++}`, ...options });
const [SAFE, RELAY] = ["1", "2"].map((digit) => new Wallet(`0x${digit.repeat(64)}`).address);

describe("atlas:deploy in process", () => {
  it("deploys and enables a module, and writes no record", async () => {
    const [deployer] = await ethers.getSigners();
    const result = await run("test/contracts/deploy/DeployedModules.sol:SoundModule");
    expect(result).to.deep.include({ governance: deployer.address, enabled: true, flags: ["zeroSolvers"] });

    const { contracts } = await connectAtlas(ethers.provider, result.atlas);
    expect(await contracts.verification.isDAppSignatory(result.address, deployer)).to.equal(true);
    expect(await IDAppControl__factory.connect(result.address, ethers.provider).ATLAS()).to.equal(result.atlas.atlas);
    expect(deploy.describe(result, host).join("\n")).to.include(result.address).and.include("--network localhost");
    expect(existsSync(path.join(host.layout.root, "deployments"))).to.equal(false);
  });

  it("deploys every preset with no argument but a solver's module, on one Atlas", async () => {
    const templates = path.join(hre.config.paths.root, "templates");
    const sources = readdirSync(templates, { recursive: true, encoding: "utf8" }).filter((file) =>
      /(?<!\.t)\.sol$/.test(file),
    );
    const atlases = new Set<string>();
    const deployed: Record<string, string> = {};
    for (const source of sources.sort()) {
      const name = path.basename(source, ".sol");
      const options = name === "SchedulingSolver" ? { constructorArgs: [deployed.ObjectiveModule] } : {};
      const result = await run(`templates/${source.replaceAll(path.sep, "/")}:${name}`, options);
      deployed[name] = result.address;
      expect(`${result.kind}s`).to.equal(source.split(path.sep)[0]);
      expect(await ethers.provider.getCode(result.address)).not.to.equal("0x");
      atlases.add(result.atlas.atlas);
    }
    expect(sources.length).to.be.at.least(14);
    expect(atlases.size).to.equal(1);
  });

  it("reports what was spent", async () => {
    const [deployer] = await ethers.getSigners();
    const before = await ethers.provider.getBalance(deployer);
    const { cost, transactions } = await run("SoundModule");
    expect(cost).to.equal(before - (await ethers.provider.getBalance(deployer)));
    expect(host.reported.join("\n")).to.include(transactions.at(-1)!.hash);
  });

  it("adds signatories, and prepares the call that ends the handover", async () => {
    const result = await run("SoundModule", { signatory: `${RELAY.toLowerCase()}, ${RELAY}`, governance: SAFE });
    expect(result).to.deep.include({ signatories: [result.governance, RELAY], pendingGovernance: SAFE });

    const [{ from, to, data }] = result.calls;
    await hre.network.provider.send("hardhat_setBalance", [from, "0xffffffffffffffff"]);
    await (await ethers.getImpersonatedSigner(from)).sendTransaction({ to, data });
    expect(await IDAppControl__factory.connect(result.address, ethers.provider).getDAppSignatory()).to.equal(SAFE);
  });

  it("leaves to a foreign governance what only it can do", async () => {
    const result = await run("ForeignGovernanceModule", { signatory: RELAY });
    expect(result).to.include({ enabled: false });
    expect(result.calls.map(({ from, to }) => [from, to])).to.deep.equal(
      Array(2).fill([result.governance, result.atlas.verification]),
    );
    expect(deploy.describe(result, host).join("\n")).to.include(result.calls[0].data).and.not.include("and enabled");
  });

  it("brings the bond of a solver's owner up to --bond, once", async () => {
    const first = await run("DirectSolver", { id: "bonded" });
    const client = await connectAtlas(ethers.provider, first.atlas);
    const target = (await client.getBond(first.governance)).bonded + parseEther("0.1");
    const options = { id: "bonded", bond: ethers.formatEther(target) };
    expect(await run("DirectSolver", options)).to.include({ address: first.address, bonded: target });

    await client.connect((await ethers.getSigners())[0]).unbond(1n);
    expect((await run("DirectSolver", options)).transactions).to.deep.equal([]);
    expect(host.reported.join("\n")).to.include("atlas:bond bond 0.000000000000000001");
  });

  it("finds Atlas among the constructor's parameters, and passes the rest", async () => {
    const { address } = await run("ArgumentsModule", { constructorArgs: ["1_000", "a 'b'", `[["${SAFE}", 5]]`] });
    const module = ArgumentsModule__factory.connect(address, ethers.provider);
    expect([await module.fee(), await module.label()]).to.deep.equal([1000n, "a 'b'"]);
  });

  describe("sends nothing", () => {
    before(() => run("SoundModule"));

    async function refused(code: Parameters<typeof refusal>[0], name: string, options?: Partial<Options>, on?: Host) {
      const block = await ethers.provider.getBlockNumber();
      const message = await refusal(code, () => run(name, options, on));
      expect(await ethers.provider.getBlockNumber()).to.equal(block);
      return message;
    }
    // Through another provider, the chain has no record and so no Atlas.
    const answering = (wanted: string, answer: unknown) =>
      intercepted(host, ({ method }, forward) => (method === wanted ? answer : forward()));
    async function changed(changes: Partial<Artifact>): Promise<Host> {
      const artifact = { ...(await hre.artifacts.readArtifact("SoundModule")), ...changes };
      return { ...host, artifacts: { ...host.artifacts, read: async () => artifact } };
    }

    for (const [where, on] of [
      ["with", host],
      ["without", answering("", null)],
    ] as const) {
      it(`for illegal flags, ${where} an Atlas on the chain`, async () => {
        expect(await refused("ILLEGAL_CALL_CONFIG", "IllegalFlagsModule", { skipCheck: true }, on)).to.include(
          "zeroSolvers",
        );
        expect(await refused("ILLEGAL_CALL_CONFIG", "BothNoncesModule", { skipCheck: true }, on)).to.include(
          "dappNoncesSequential",
        );
      });
    }

    it("for a contract in which atlas:check finds an error", async () => {
      const message = await refused("CHECK_FAILED", "IllegalFlagsModule");
      expect(message)
        .to.match(/DeployedModules.sol:\d+: error illegal-flags/)
        .and.include("--skip-check");
    });

    it("for a constructor that reverts, and says why", async () => {
      expect(await refused("TRANSACTION_REVERTED", "RevertingModule")).to.include("not today");
      const args = '{ "fee": 7, "label": "", "splits": [] }';
      expect(await refused("TRANSACTION_REVERTED", "ArgumentsModule", { args })).to.include("NoSplits(7)");
    });

    it("without an account", () => refused("NO_ACCOUNT", "SoundModule", {}, answering("eth_accounts", [])));
    it("from an empty account", () =>
      refused("INSUFFICIENT_BALANCE", "SoundModule", {}, answering("eth_getBalance", "0x0")));
    it("for an unknown name, and offers only a close one", async () => {
      expect(await refused("UNKNOWN_CONTRACT", "Module")).not.to.include("Did you mean");
      expect(await refused("UNKNOWN_CONTRACT", "SuondModule")).to.include("Did you mean SoundModule?");
    });
    it("for a contract of neither kind", () => refused("NOT_DEPLOYABLE", "AtlasVerification"));
    it("for an abstract module", () => refused("NOT_DEPLOYABLE", "IdleModule"));
    it("for unlinked code", async () =>
      refused("NOT_DEPLOYABLE", "SoundModule", {}, await changed({ bytecode: "0x73__$00$__" })));
    it("for an address that is not Atlas", () => refused("NOT_ATLAS", "SoundModule", { atlas: SAFE }));
    it("for an address that is not WETH", () => refused("WETH_NOT_FOUND", "DirectSolver", { weth: SAFE }));

    it("for missing arguments, and lists them", async () => {
      expect(await refused("INVALID_ARGUMENT", "ArgumentsModule")).to.include("uint256 fee_, string label_");
    });

    it("for an ambiguous name", async () => {
      const artifacts = { ...host.artifacts, names: async () => ["A.sol:Twin", "B.sol:Twin"] };
      expect(await refused("AMBIGUOUS_CONTRACT", "Twin", {}, { ...host, artifacts })).to.include(
        "A.sol:Twin, B.sol:Twin",
      );
    });

    const mistakes = [{ bond: "1" }, { id: "../x" }, { id: "__proto__" }, { governance: ethers.ZeroAddress }];
    for (const options of [...mistakes, { signatory: "0x12" }, { signatory: SAFE, governance: SAFE }]) {
      it(`for a module with ${JSON.stringify(options)}`, () => refused("INVALID_ARGUMENT", "SoundModule", options));
    }
    for (const options of [{ signatory: SAFE }, { bond: "0,1" }, { bond: "-1" }, { bond: "100000000000000000" }]) {
      it(`for a solver with ${JSON.stringify(options)}`, () => refused("INVALID_ARGUMENT", "DirectSolver", options));
    }
  });
});
