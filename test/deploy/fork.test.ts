import { readdirSync, readFileSync } from "node:fs";
import { expect } from "chai";
import { BrowserProvider, id, parseEther, toQuantity, Wallet } from "ethers";
import hre from "hardhat";
import { deploy } from "../../tasks/deploy";
import type { Host } from "../../tasks/host";
import { API_KEY, type FaultyProxy, startFaultyProxy } from "../support/faulty-proxy";
import { refusal } from "../support/refusal";
import { ARB_SYS, type RemoteChain, startRemoteChain } from "../support/remote-chain";
import { httpNetwork, runWith, testHost } from "../support/tasks";

const READS = /^(eth_(chainId|blockNumber|gasPrice|get\w+)|net_version)$/;

for (const chainId of [8453, 42161] as const) {
  describe(`atlas:deploy --fork on chain ${chainId}`, () => {
    let remote: RemoteChain;
    let front: FaultyProxy;
    const project = (settings = {}) =>
      testHost(httpNetwork(remote.url, { accounts: [remote.wallet(1).privateKey], ...settings }));
    const run = (host: Host, options: Partial<Parameters<typeof deploy.run>[0]> = {}) =>
      runWith(deploy, host, { name: "SoundModule", atlas: remote.atlas.atlas, fork: front.url, ...options });

    before(async () => {
      remote = await startRemoteChain(chainId, ["--base-fee", "5000000", "--disable-min-priority-fee"]);
      front = await startFaultyProxy(remote.url);
    });
    afterEach(() => void Object.assign(front, { intercept: undefined, failureRate: 0 }));
    after(async () => {
      front.stop();
      await remote.stop();
    });

    it("rehearses with reads alone, and foretells the live deployment", async () => {
      const [host, head] = [project(), await remote.head()];
      const rehearsed = await run(host);
      expect(rehearsed).to.include({ created: true, enabled: true, governance: remote.wallet(1).address });
      expect(rehearsed.network).to.include({ chainId, kind: "fork" });
      expect(await remote.head()).to.equal(head);
      expect(front.requests.flat().filter((method) => !READS.test(method))).to.deep.equal([]);
      expect(readdirSync(host.layout.root)).to.deep.equal([]);
      expect([...host.reported, ...deploy.describe(rehearsed, host)].join("\n")).not.to.include(API_KEY);

      const live = await run(host, { fork: undefined, yes: true });
      expect(live).to.include({ address: rehearsed.address, enabled: true, gasUsed: rehearsed.gasUsed });

      const record = readFileSync(live.record!, "utf8");
      expect(await run(host, { atlas: undefined })).to.include({ created: false, atlasSource: "record" });
      expect(await run(host, { redeploy: true })).to.include({ created: true });
      expect(await run(host, { forkBlock: String(head) })).to.include({ created: true, address: live.address });
      expect(readFileSync(live.record!, "utf8")).to.equal(record);
    });

    it("has the chain's id, and arbBlockNumber() only on Arbitrum", async () => {
      const provider = new BrowserProvider((await testHost().fork(front.url)).provider);
      expect((await provider.getNetwork()).chainId).to.equal(chainId);
      const answer = await provider.call({ to: ARB_SYS, data: id("arbBlockNumber()").slice(0, 10) });
      expect(answer === "0x" ? undefined : Number(answer)).to.equal(
        chainId === 42161 ? (await remote.head()) + 1 : undefined,
      );
    });

    if (chainId !== 8453) return;

    it("uses Hardhat's accounts without --network", async () => {
      const [first] = await hre.ethers.getSigners();
      expect(await run(testHost())).to.include({ enabled: true, governance: first.address });
    });

    it("spends the account's real balance, at the chain's price or the network's", async () => {
      const { address, privateKey } = new Wallet(id("a careful deployer"));
      const accounts = [privateKey];
      expect(await refusal("INSUFFICIENT_BALANCE", () => run(project({ accounts })))).to.include(address);

      // Enough for a rollup, and far too little for Hardhat's tip of 1 gwei.
      await remote.provider.send("anvil_setBalance", [address, toQuantity(parseEther("0.0001"))]);
      await remote.provider.send("evm_mine", []);
      expect(await run(project({ accounts }))).to.include({ enabled: true, governance: address });
      const fixed = await run(project({ accounts, gasPrice: 20_000_000 }));
      expect(fixed.cost).to.equal(fixed.gasUsed * 20_000_000n);
    });

    it("gives one error, without the URL, for each way that a fork cannot start", async () => {
      const gone = await startFaultyProxy(remote.url);
      gone.stop();
      const refused = async (code: Parameters<typeof refusal>[0], options = {}, host = testHost()) =>
        expect(await refusal(code, () => run(host, options))).not.to.match(new RegExp(`${API_KEY}|127\\.0`));

      for (const fork of ["", API_KEY, front.url.replace("http", "ws")]) await refused("INVALID_ARGUMENT", { fork });
      for (const forkBlock of ["", "-1", "1.5", "latest"]) await refused("INVALID_ARGUMENT", { forkBlock });
      await refused("INVALID_ARGUMENT", { fork: undefined, forkBlock: "1" });
      await refused("NETWORK_UNREACHABLE", { fork: gone.url });
      await refused("BLOCK_UNAVAILABLE", { forkBlock: "99999" });
      await refused("WRONG_CHAIN", {}, project({ chainId: 10 }));
      await refused("ATLAS_NOT_FOUND", { atlas: undefined });

      const error = { code: -32000, message: `not on the plan of ${API_KEY}, see ${front.url}` };
      const refuse = (methods: RegExp) =>
        (front.intercept = ({ method }) => (methods.test(method) ? { error } : undefined));
      refuse(/eth_getBalance/);
      await refused("BLOCK_UNAVAILABLE", { forkBlock: "1" });
      refuse(/eth_getCode/);
      await refused("NETWORK_UNREACHABLE");
      refuse(/./);
      await refused("NETWORK_UNREACHABLE");
    });

    it("rehearses behind a node that fails one request in five", async () => {
      Object.assign(front, { failureRate: 0.2, faults: ["503", "cut", "rate-limit", "indexing", "not-json"] });
      expect(await run(project())).to.include({ enabled: true });
      expect(front.hits.length).to.be.above(3);
    });
  });
}
