import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { expect } from "chai";
import { type Eip1193Provider, JsonRpcProvider } from "ethers";
import hre, { ethers } from "hardhat";
import type { Artifact } from "../../src/deploy/artifact";
import { IDAppControl__factory } from "../../src/generated";
import { createHost } from "../../src/hardhat/v2/host";
import { connectAtlas } from "../../src/sdk";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { refusal } from "../support/refusal";

// The repository is built before its tests run.
const host: Host = { ...createHost(hre), compile: async () => {} };
const run = (name: string, changes: Partial<Host> = {}) => deploy.run({ name, json: false }, { ...host, ...changes });

const remote = (provider: Eip1193Provider) => ({ connect: async () => ({ name: "far", inProcess: false, provider }) });
const answering = (method: string, answer: unknown) =>
  remote({ request: async (request) => (request.method === method ? answer : hre.network.provider.request(request)) });

async function changed(changes: Partial<Artifact>): Promise<Partial<Host>> {
  const artifact = { ...(await hre.artifacts.readArtifact("SoundModule")), ...changes };
  return { artifacts: { names: async () => ["A.sol:SoundModule"], read: async () => artifact } };
}

describe("atlas:deploy", () => {
  it("brings up the runtime, then deploys and enables the module", async () => {
    const [deployer] = await ethers.getSigners();
    const result = await run("SoundModule");
    expect(result).to.deep.include({ contract: "SoundModule", governance: deployer.address, flags: ["zeroSolvers"] });

    const { contracts } = await connectAtlas(ethers.provider, result.atlas);
    expect(await contracts.verification.isDAppSignatory(result.address, deployer)).to.equal(true);
    expect(await IDAppControl__factory.connect(result.address, ethers.provider).ATLAS()).to.equal(result.atlas.atlas);
    expect(deploy.describe(result, host).join("\n")).to.include(result.address).and.include("--network localhost");
  });

  it("takes a full name, and a development chain in another process", async () => {
    const result = await run("test/contracts/deploy/DeployedModules.sol:SoundModule", remote(hre.network.provider));
    expect(result.network).to.deep.equal({ name: "far", chainId: 31337, inProcess: false });
  });

  it("reports illegal flags that the constructor lets through", async () => {
    expect(await refusal("ILLEGAL_CALL_CONFIG", () => run("IllegalFlagsModule"))).to.include("zeroSolvers");
  });

  it("reports why a constructor reverted", async () => {
    expect(await refusal("TRANSACTION_REVERTED", () => run("RevertingModule"))).to.include("not today");
  });

  it("reports a module that the deployer cannot enable", () =>
    refusal("NOT_GOVERNANCE", () => run("ForeignGovernanceModule")));

  describe("sends nothing", () => {
    async function refused(code: Parameters<typeof refusal>[0], name: string, changes?: Partial<Host>) {
      const block = await ethers.provider.getBlockNumber();
      const message = await refusal(code, () => run(name, changes));
      expect(await ethers.provider.getBlockNumber()).to.equal(block);
      return message;
    }

    it("to a public chain", () =>
      refused("NOT_DEVELOPMENT_NETWORK", "SoundModule", answering("eth_chainId", "0x2105")));
    it("without an account", () => refused("NO_ACCOUNT", "SoundModule", answering("eth_accounts", [])));
    it("from an empty account", () =>
      refused("INSUFFICIENT_BALANCE", "SoundModule", answering("eth_getBalance", "0x0")));
    it("for an unknown name", () => refused("UNKNOWN_CONTRACT", "Module"));
    it("for a contract that is no module", () => refused("NOT_DEPLOYABLE", "AtlasVerification"));
    it("for an abstract module", () => refused("NOT_DEPLOYABLE", "IdleModule"));

    it("for unlinked code", async () => {
      await refused("NOT_DEPLOYABLE", "SoundModule", await changed({ bytecode: "0x73__$00$__" }));
    });

    it("for a constructor that wants other arguments", async () => {
      const { abi } = await hre.artifacts.readArtifact("IdleModule");
      expect(await refused("NOT_DEPLOYABLE", "SoundModule", await changed({ abi }))).to.include("constructor()");
    });

    it("for an ambiguous name", async () => {
      const artifacts = { ...host.artifacts, names: async () => ["A.sol:Twin", "B.sol:Twin"] };
      expect(await refused("AMBIGUOUS_CONTRACT", "Twin", { artifacts })).to.include("A.sol:Twin, B.sol:Twin");
    });

    it("when the node fails, and keeps its URL out of the message", async () => {
      const server = createServer((_request, response) => response.writeHead(503).end());
      await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/secret`;
      const node = new JsonRpcProvider(url, 1, { staticNetwork: true });
      try {
        const changes = remote({ request: ({ method }) => node.send(method, []) });
        expect(await refused("NETWORK_UNREACHABLE", "SoundModule", changes)).not.to.include("secret");
      } finally {
        node.destroy();
        server.close().closeAllConnections();
      }
    });
  });
});
