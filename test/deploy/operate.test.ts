import { expect } from "chai";
import { AbiCoder, id, parseEther, Wallet, ZeroAddress } from "ethers";
import { ethers, network } from "hardhat";
import { encodeCallConfig } from "../../src/protocol/flags";
import { bond } from "../../tasks/bond";
import { deploy } from "../../tasks/deploy";
import { governance } from "../../tasks/governance";
import { status } from "../../tasks/status";
import { refusal } from "../support/refusal";
import { intercepted, runWith, testHost } from "../support/tasks";

const KEY = `0x${"ab".repeat(32)}`;
const SAFE = new Wallet(KEY).address;

describe("operating on the in-process network", () => {
  const host = testHost();
  let [owner, successor, relay, atlas, module, solver, snapshot] = [] as string[];
  const show = (...target: string[]) => runWith(status, host, { target });
  const text = async (...target: string[]) => status.describe(await show(...target), host).join("\n");
  const govern = (action: string, address?: string, options = {}) =>
    runWith(governance, host, { action, module: "Operated", address: address ? [address] : [], ...options });
  const move = (action: string, amount?: string, options = {}) =>
    runWith(bond, host, { action, amount: amount?.split(" ") ?? [], from: relay, ...options });
  const mine = (blocks: bigint) => network.provider.send("hardhat_mine", [`0x${blocks.toString(16)}`]);

  async function refused(...args: Parameters<typeof refusal>) {
    const block = await ethers.provider.getBlockNumber();
    const message = await refusal(...args);
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
    return message;
  }

  before(async () => {
    [owner, successor, relay] = (await ethers.getSigners()).slice(0, 3).map(({ address }) => address);
    const deployed = await runWith(deploy, host, { name: "SoundModule", id: "Operated" });
    [module, atlas] = [deployed.address, deployed.atlas.atlas];
    solver = (await runWith(deploy, host, { name: "OperatedSolver", constructorArgs: [successor] })).address;
  });
  beforeEach(async () => (snapshot = await network.provider.send("evm_snapshot")));
  afterEach(() => network.provider.send("evm_revert", [snapshot]));

  it("says how to get a lasting chain", async () => {
    const empty = intercepted(host, (_, forward) => forward());
    for (const run of [
      () => runWith(status, empty, {}),
      () => runWith(bond, empty, { action: "bond", amount: ["1"] }),
    ]) {
      expect(await refusal("ATLAS_NOT_FOUND", run)).to.include("atlas:node");
    }
    const message = await refusal("UNKNOWN_CONTRACT", () =>
      runWith(governance, empty, { action: "init", module: "A" }),
    );
    expect(message).to.include("atlas:node");
  });

  it("never repeats a key or a URL", async () => {
    for (const secret of [KEY, KEY.slice(2), "https://rpc.example/abababab"]) {
      for (const run of [
        () => show(secret),
        () => show("Operated", secret),
        () => runWith(status, host, { atlas: secret }),
        () => govern(secret),
        () => govern("transfer", secret),
        () => govern("disable", undefined, { module: secret }),
        () => govern("disable", undefined, { from: secret }),
        () => move("bond", secret),
        () => runWith(deploy, host, { name: secret }),
        () => runWith(deploy, host, { name: "SoundModule", id: secret }),
      ]) {
        const error = await run().catch((thrown) => thrown);
        expect(error).to.have.property("name", "AtlasError");
        expect(error.message).not.to.include("abababab");
      }
    }
  });

  describe("atlas:status", () => {
    it("lists Atlas and the record, and finds a name in any case", async () => {
      expect(await text())
        .to.include(atlas)
        .and.include(module)
        .and.include("Solver OperatedSolver");
      expect(await show("operated")).to.deep.include({ address: module, enabled: true, signatories: [owner] });
      expect(await text(module.toLowerCase())).to.match(/Module Operated[^]*flags +zeroSolvers\n +bid token +native/);
    });

    it("reads a module that is in no record, names its illegal pair and tames its token's symbol", async () => {
      const token = await ethers.deployContract("TestToken", ["T", "\u001b[2J\nenabled yes, truly", 18]);
      const flags = encodeCallConfig(["zeroSolvers", "multipleSuccessfulSolvers"]);
      const address = await (await ethers.deployContract("MockModule", [atlas, flags, token])).getAddress();
      const stranger = intercepted(host, (_, forward) => forward());
      const result = await runWith(status, stranger, { target: [address] });
      expect(result).to.include({
        enabled: false,
        bidToken: token.target,
        bidTokenSymbol: "\\u{1b}[2J\\nenabled yes…",
      });
      expect(status.describe(result, host).join()).to.include("multipleSuccessfulSolvers with zeroSolvers");
      const { warnings } = await govern("initialize", undefined, { module: address });
      expect(warnings.join()).to.include("multipleSuccessfulSolvers with zeroSolvers");
      await refused("ADDRESS_MISMATCH", () => runWith(status, host, { target: [address], atlas: SAFE }));
    });

    it("survives a module that answers with nonsense, or has no fixed bid token", async () => {
      const canned = await ethers.deployContract("CannedContract", [module]);
      const { interface: abi } = await ethers.getContractAt("SoundModule", module);
      await canned.can(abi.getFunction("getBidFormat").selector, true, "0x");
      expect(await text(await canned.getAddress())).to.include("depends on the user's operation");
      await canned.can(id("ATLAS()").slice(0, 10), false, AbiCoder.defaultAbiCoder().encode(["int256"], [-1]));
      expect(await show(await canned.getAddress())).to.include({ kind: "account" });
    });

    it("finds the signer and the Atlas of a solver in no record, whatever owner() says", async () => {
      await move("bond", "0.5", { from: successor });
      const { blocksToWait } = await move("unbond", "0.2", { from: successor });
      const stranger = intercepted(host, (_, forward) => forward());
      const result = await runWith(status, stranger, { target: [solver] });
      expect(result).to.include({ kind: "solver", owner: successor, bonded: parseEther("0.3"), wins: 0n, fails: 0n });
      expect(await text(successor)).to.include(`0.2 ETH, ${blocksToWait} blocks left`);
      const rerun = await runWith(deploy, host, { name: "OperatedSolver", constructorArgs: [successor], bond: "1" });
      expect(rerun.calls.map(({ from, value }) => [from, value])).to.deep.equal([[successor, parseEther("0.7")]]);
    });
  });

  describe("atlas:governance", () => {
    it("hands a module over, acting from the account that may", async () => {
      const offer = await govern("transferGovernance", successor);
      expect(offer).to.include({ governance: owner, pendingGovernance: successor });
      expect(offer.calls[0]).to.include({ from: successor, to: module, data: id("acceptGovernance()").slice(0, 10) });
      expect(await govern("ACCEPT")).to.deep.include({ governance: successor, signatories: [successor] });
      expect((await govern("add_Signatory", relay)).signatories).to.deep.equal([successor, relay]);
      expect((await govern("remove-signatory", relay, { from: relay })).signatories).to.deep.equal([successor]);
      await refused("NOT_GOVERNANCE", () => govern("disable", undefined, { from: owner }));
    });

    it("warns that signatories outlast disabling, and enables again", async () => {
      await govern("add-signatory", relay);
      const disabled = await govern("disable");
      expect(disabled).to.deep.include({ enabled: false, signatories: [relay] });
      expect(disabled.warnings.join()).to.include(relay);
      expect(await govern("initialise")).to.include({ enabled: true });
    });

    it("hands over a module that is not enabled, which enables it", async () => {
      await govern("disable");
      expect((await govern("transfer", successor)).warnings.join()).to.include("will enable it");
      expect(await govern("accept")).to.deep.include({
        enabled: true,
        governance: successor,
        signatories: [successor],
      });
    });

    it("sends all that Atlas allows, with a warning where it may not be meant", async () => {
      await govern("add-signatory", relay);
      for (const [action, address, warning] of [
        ["remove-signatory", SAFE, "changes nothing"],
        ["transfer", "none", "no offer"],
        ["transfer", owner, "already governs"],
        ["transfer", relay, "remove-signatory"],
        ["transfer", relay, "already offered"],
        ["transfer", successor, "replaces the offer"],
        ["add-signatory", successor, "could not accept"],
        ["remove-signatory", owner, "disables"],
        ["disable", "", "changes nothing"],
        ["add-signatory", owner, "enables"],
      ]) {
        const { transaction, warnings } = await govern(action, address);
        expect(transaction, action).to.have.property("hash");
        expect(warnings.join()).to.include(warning);
      }
      expect(await refused("GOVERNANCE_CONFLICT", () => govern("accept"))).to.include("remove-signatory");
    });

    it("refuses what would revert, and atlas:deploy a handover that could not end", async () => {
      await govern("add-signatory", relay);
      await refused("GOVERNANCE_CONFLICT", () => govern("accept"));
      await govern("transfer", successor);
      expect(await refused("GOVERNANCE_CONFLICT", () => govern("initialize"))).to.include("already enabled");
      expect(await refused("GOVERNANCE_CONFLICT", () => govern("add", relay))).to.include("already a signatory");
      for (const wish of [{ governance: relay }, { signatory: successor }]) {
        await refused("GOVERNANCE_CONFLICT", () =>
          runWith(deploy, host, { name: "SoundModule", id: "Operated", ...wish }),
        );
      }
      expect((await govern("transfer", "none")).pendingGovernance).to.equal(undefined);
    });

    it("refuses bad words", async () => {
      expect(await refused("INVALID_ARGUMENT", () => govern("dissable"))).to.include("Did you mean disable?");
      await refused("INVALID_ARGUMENT", () => govern("transfer"));
      await refused("INVALID_ARGUMENT", () => govern("add-signatory", ZeroAddress));
      await refused("INVALID_ARGUMENT", () => govern("disable", relay));
      await refused("NOT_A_MODULE", () => govern("disable", undefined, { module: solver }));
    });

    it("prints a transaction that works for an account with no key here", async () => {
      await govern("transfer", SAFE);
      expect(await refused("NO_ACCOUNT", () => govern("accept"))).to.include("--calldata");
      const [{ from, to, data }] = (await govern("accept", undefined, { calldata: true })).calls;
      expect(from).to.equal(SAFE);
      await (await ethers.getSigner(owner)).sendTransaction({ to: SAFE, value: parseEther("1") });
      await new Wallet(KEY, ethers.provider).sendTransaction({ to, data });
      expect(await show(module)).to.include({ governance: SAFE });
    });
  });

  describe("atlas:bond", () => {
    it("takes a bond in and out, and counts the wait to the block", async () => {
      expect(await move("Bond", "1 ETH")).to.include({ bonded: parseEther("1") });
      await refused("INSUFFICIENT_BALANCE", () => move("unbond", "1.1"));
      expect(await refused("INSUFFICIENT_BALANCE", () => move("withdraw"))).to.include("unbonded first");
      await move("unbond", "0.4");
      const { blocksToWait, warnings } = await move("unbond", "all");
      expect(warnings.join()).to.include("restarts the wait for the 0.4");
      await mine(blocksToWait! - 1n);
      expect(await refused("BOND_LOCKED", () => move("redeem"))).to.include("Wait 1 more block.");
      await mine(1n);
      expect(await move("redeem", "0.3")).to.include({ free: parseEther("0.3"), unbonding: parseEther("0.7") });
      expect((await move("bond", "0.5", { calldata: true })).calls[0].value).to.equal(parseEther("0.2"));

      const balance = await ethers.provider.getBalance(relay);
      const { transaction, free, unbonding } = await move("withdraw");
      expect([free, unbonding]).to.deep.equal([0n, 0n]);
      expect(await ethers.provider.getBalance(relay)).to.equal(balance + parseEther("1") - transaction!.cost);
    });

    it("prepares a call with no account, and refuses amounts that it cannot know", async () => {
      const anyone = { from: undefined, calldata: true };
      expect((await move("bond", "2", anyone)).calls[0]).to.include({ to: atlas, value: parseEther("2") });
      await refused("INVALID_ARGUMENT", () => move("unbond", "all", anyone));
      for (const amount of ["1_000", "1000 ether", "1e21 wei", "1e3", "1_000_000_000_000 gwei"]) {
        expect((await move("bond", amount, anyone)).amount).to.equal(parseEther("1000"));
      }
      expect(await refused("INVALID_ARGUMENT", () => move("bond", "1e18"))).to.include("1e18 wei");
      for (const amount of [undefined, "all", "0", "1,5", "1 btc", "1e18", "0.5 wei"]) {
        await refused("INVALID_ARGUMENT", () => move("bond", amount));
      }
    });
  });
});
