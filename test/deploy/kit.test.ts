import { expect } from "chai";
import { Contract, id, parseEther, Wallet } from "ethers";
import { TestWETH__factory } from "../../src/generated";
import { deployAtlas } from "../../src/sdk";
import { bond } from "../../tasks/bond";
import { deploy } from "../../tasks/deploy";
import { governance } from "../../tasks/governance";
import type { Host } from "../../tasks/host";
import { status } from "../../tasks/status";
import { type Anvil, startAnvil } from "../support/anvil";
import { refusal } from "../support/refusal";
import { httpNetwork, runWith, testHost } from "../support/tasks";

const BNB = 56;
const COLD = new Wallet(id("a cold owner")).address;

describe("the tasks with the kit's guards, on a public chain", () => {
  let anvil: Anvil;
  let [atlas, weth, deployer, keyA, keyB] = [] as string[];
  const project = (...accounts: number[]) =>
    testHost(httpNetwork(anvil.url, { accounts: [1, ...accounts].map((index) => anvil.wallet(index).privateKey) }));
  const run = (host: Host, name: string, options = {}) =>
    runWith(deploy, host, { name, id: "It", atlas, weth, yes: true, skipCheck: true, ...options });
  const govern = (host: Host, action: string, ...address: string[]) =>
    runWith(governance, host, { action, module: "It", address, yes: true });
  const shown = async (host: Host, target = "It") =>
    status.describe(await runWith(status, host, { target: [target] }), host).join("\n");

  async function sendAs(calls: { from: string; to: string; data: string; value: bigint }[]) {
    for (const { from, to, data, value } of calls) {
      await anvil.provider.send("anvil_setBalance", [from, "0xffffffffffffffff"]);
      await anvil.provider.send("eth_sendTransactionSync", [{ from, to, data, value: `0x${value.toString(16)}` }]);
    }
  }

  before(async () => {
    anvil = await startAnvil({ chainId: BNB, args: ["--auto-impersonate"] });
    [deployer, keyA, keyB] = [1, 2, 3].map((index) => anvil.wallet(index).address);
    atlas = (await deployAtlas(anvil.wallet(0), { release: "1.6.4" })).addresses.atlas;
    weth = await (await new TestWETH__factory(anvil.wallet(9)).deploy()).getAddress();
    await anvil.provider.send("anvil_setBlockTimestampInterval", [3]);
    await anvil.provider.send("anvil_mine", [50]);
  });
  after(() => anvil.stop());

  describe("a module", () => {
    it("gets the deployer as its governance and five minutes of blocks, and keeps a later choice", async () => {
      const host = project();
      const first = await run(host, "MinimalModule");
      expect(first).to.include({ governance: deployer, enabled: true, maxDeadlineBlocks: 100n, paused: false });
      expect(first.transactions[1].action).to.equal("Setting the longest deadline to 100 blocks");
      expect(deploy.describe(first, host).join("\n")).to.match(/cost 0\.\d+ BNB/);

      expect(await govern(host, "set-max-deadline", "1_000")).to.include({ maxDeadlineBlocks: 1000n });
      const teammate = { ...host, ...httpNetwork(anvil.url, { accounts: [anvil.wallet(4).privateKey] }) };
      for (const again of [host, teammate]) {
        expect(await run(again, "MinimalModule")).to.deep.include({ transactions: [], calls: [], warnings: [] });
      }
      expect(await shown(host)).to.match(/longest deadline +1000 blocks/);
      for (const blocks of ["0", "5m", "1e20"])
        await refusal("INVALID_ARGUMENT", () => govern(host, "set-max-deadline", blocks));
    });

    it("is paused and unpaused, unless it has no pause", async () => {
      const host = project();
      const { address } = await run(host, "MinimalModule");
      const module = new Contract(address, ["function paused() view returns (bool)"], anvil.provider);
      await govern(host, "pause");
      expect(await module.paused()).to.equal(true);
      expect(await shown(host)).to.match(/paused +yes/);
      expect(await govern(host, "unpause")).to.include({ paused: false });

      const older = project();
      await run(older, "SoundModule");
      expect(await refusal("GOVERNANCE_CONFLICT", () => govern(older, "pause"))).to.include("has no pause");
      expect(await shown(older)).not.to.include("paused");
    });

    it("leaves the deadline and the enabling to a governance that is named", async () => {
      const host = project();
      const options = { constructorArgs: [COLD] };
      await run(host, "MinimalModule", options);
      const { calls } = await run(host, "MinimalModule", options);
      expect(calls.map(({ from }) => from)).to.deep.equal([COLD, COLD]);
      await sendAs(calls);
      expect(await run(host, "MinimalModule")).to.deep.include({ enabled: true, maxDeadlineBlocks: 100n, calls: [] });
    });

    it("is not asked for before a governance that is a plain key has been shown", async () => {
      const { isTTY } = process.stdin;
      process.stdin.isTTY = false;
      const warned = async (name: string, options = {}) => {
        const host = project();
        await refusal("CONFIRMATION_REQUIRED", () => run(host, name, { yes: false, ...options }));
        return /will be (\w+), a plain key/.exec(host.reported.join())?.[1];
      };
      try {
        expect(await warned("MinimalModule")).to.equal(deployer);
        expect(await warned("SoundModule")).to.equal(deployer);
        expect(await warned("ForeignGovernanceModule"))
          .to.be.a("string")
          .and.not.equal(deployer);
        expect(await warned("MinimalModule", { governance: weth })).to.equal(undefined);
        expect(await warned("MinimalModule", { constructorArgs: [weth] })).to.equal(undefined);
        await anvil.provider.send("anvil_setCode", [keyB, `0xef0100${weth.slice(2)}`]);
        expect(await warned("MinimalModule", { governance: keyB })).to.equal(keyB);
      } finally {
        process.stdin.isTTY = isTTY;
        await anvil.provider.send("anvil_setCode", [keyB, "0x"]);
      }
    });
  });

  describe("a solver", () => {
    it("bids from the deployer if no key is named, with a warning", async () => {
      const result = await run(project(), "DirectSolver", { bond: "1e17 wei" });
      expect(result).to.deep.include({ owner: deployer, bidders: [], bonded: parseEther("0.1"), calls: [] });
      expect(result.warnings.join()).to.include("--bidder");
      await refusal("INVALID_ARGUMENT", () =>
        run(project(), "OperatedSolver", { constructorArgs: [COLD], bidder: keyA }),
      );
    });

    it("gets its keys, and a bond for each that the network holds", async () => {
      const host = project(2);
      const options = { bidder: `${keyA},${keyB.toLowerCase()}`, bond: "0.2" };
      const result = await run(host, "DirectSolver", options);
      const bidders = [
        { address: keyA, bonded: parseEther("0.2") },
        { address: keyB, bonded: 0n },
      ];
      expect(result).to.deep.include({ bidders, warnings: [] });
      expect(result.calls.map(({ from, value }) => [from, value])).to.deep.equal([[keyB, parseEther("0.2")]]);
      expect(await shown(host))
        .to.include(`${keyA}: bonded 0.2 BNB`)
        .and.include(keyB);
      expect(await shown(host, keyA)).to.match(/bids for +It/);

      const move = (more = {}) => runWith(bond, host, { action: "bond", amount: ["1", "gwei"], yes: true, ...more });
      expect((await move()).warnings.join()).to.include(`It bids with ${keyA}, ${keyB}`);
      expect(await move({ solver: "it" })).to.deep.include({ address: keyA, bidsFor: ["It"], warnings: [] });
      await refusal("WRONG_SIGNER", () => move({ solver: "It", from: COLD }));
      expect(await refusal("INVALID_ARGUMENT", () => move({ from: result.address }))).to.include("--solver");

      await govern(host, "remove-bidder", keyA);
      const again = await run(host, "DirectSolver", options);
      expect(again).to.deep.include({ bidders: bidders.slice(1), transactions: [] });
      expect(again.warnings.join()).to.include("revoked");
      expect(governance.describe(await govern(host, "add-bidder", keyA), host).join()).to.include(keyA);
    });

    it("prints what a cold owner must send", async () => {
      for (const [bidder, key] of [
        [keyB, keyB],
        [undefined, deployer],
      ]) {
        const host = project();
        const { calls } = await run(host, "DirectSolver", { constructorArgs: [COLD], bidder });
        expect(calls.map(({ from }) => from)).to.deep.equal([COLD]);
        await sendAs(calls);
        expect(await run(host, "DirectSolver", { bidder })).to.deep.include({ owner: COLD, calls: [] });
        expect(await shown(host)).to.include(`${key}: bonded`);
        expect(await refusal("NO_ACCOUNT", () => govern(host, "remove-bidder", key!))).to.include("--calldata");
      }
    });
  });
});
