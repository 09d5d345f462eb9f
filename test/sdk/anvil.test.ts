import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import {
  AbiCoder,
  BrowserProvider,
  JsonRpcProvider,
  NonceManager,
  parseEther,
  type Signer,
  TransactionReceipt,
  Wallet,
} from "ethers";
import { type AtlasClient, connectAtlas, deployAtlas, type Flag } from "../../src/sdk";
import { transact } from "../../src/adapters/ethers/transact";
import { ProbeControl__factory, ProbeToken__factory, RawSolver__factory } from "../../typechain-types";
import { type Anvil, startAnvil } from "../support/anvil";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeArguments, type ProbeOptions } from "./probe-module";

describe("the SDK over JSON-RPC, on anvil", () => {
  let anvil: Anvil;
  let client: AtlasClient;
  let [governance, bundler, owner]: Wallet[] = [];
  let [token, solver]: string[] = [];

  const deploy = async (request: Promise<object>) =>
    (await transact(governance, await request, "Deploying")).contractAddress!;

  before(async () => {
    anvil = await startAnvil({ chainId: 80_002 });
    [governance, bundler, owner] = [0, 1, 2].map(anvil.wallet);
    const { addresses } = await deployAtlas(governance, { escrowDuration: 2 });
    client = await connectAtlas(bundler, addresses);
    token = await deploy(new ProbeToken__factory().getDeployTransaction());
    solver = await deploy(new RawSolver__factory().getDeployTransaction());
    await transact(governance, { to: solver, value: parseEther("1") }, "Funding");
    await client.connect(owner).bond(parseEther("1"));
  });
  after(() => anvil?.stop());

  async function newModule(flags: Flag[], hooks?: ProbeOptions) {
    const args = probeArguments(token, flags, hooks);
    const module = await deploy(new ProbeControl__factory().getDeployTransaction(client.addresses.atlas, ...args));
    await transact(
      governance,
      await client.contracts.verification.initializeGovernance.populateTransaction(module),
      "Enabling",
    );
    return module;
  }

  /** One bid of 100 wei, by a solver that pays `pay`. The user has no ether unless given. */
  async function auction(module: string, { pay = 100, deadline = 0, user = Wallet.createRandom() as Signer } = {}) {
    const draft = await client.buildUserOperation({ from: user, module, call: IDLE_CALL, deadline });
    const userOp = await client.signUserOperation(draft, user);
    const data = AbiCoder.defaultAbiCoder().encode(["uint8", "uint256"], [0, pay]);
    const bid = await client.buildSolverOperation({ userOp, from: owner, solver, bidAmount: 100, data });
    const solverOps = [await client.signSolverOperation(bid, owner)];
    const dAppOp = await client.buildDAppOperation({ userOp, solverOps, from: governance });
    return { userOp, solverOps, dAppOp: await client.signDAppOperation(dAppOp, governance) };
  }

  it("gives concurrent sends from one key a nonce each, also after one that fails", async () => {
    const bond = (amount: bigint) => client.connect(anvil.wallet(9)).bond(amount);
    const sends = await Promise.allSettled([1n, parseEther("1000000"), 2n, 4n].map(bond));
    expect(sends.map(({ status }) => status)).to.deep.equal(["fulfilled", "rejected", "fulfilled", "fulfilled"]);
    expect(await client.contracts.atlas.balanceOfBonded(anvil.wallet(9))).to.equal(7n);
  });

  it("sorts, simulates and sends auctions, with each kind of signer", async () => {
    expect(client.domain.chainId).to.equal(80_002n);
    const module = await newModule(["verifyCallChainHash"]);
    for (const signer of [bundler, await anvil.provider.getSigner(3), new NonceManager(anvil.wallet(4))]) {
      const bundle = await auction(module, { user: signer === bundler ? undefined : signer });
      expect(await client.sortBids(bundle.userOp, bundle.solverOps)).to.deep.equal(bundle.solverOps);
      expect((await client.simulateMetacall(bundle)).result).to.equal("SimulationPassed");
      const { status, winners } = await client.connect(signer).sendMetacall(bundle);
      expect([status, winners[0].bid]).to.deep.equal(["won", 100n]);
      expect(winners[0].gasCharge).to.be.within(1n, await client.estimateWinCharge(bundle.userOp, bundle.solverOps[0]));
    }
  });

  for (const flags of [[], ["reuseUserOp"]] as Flag[][]) {
    it(`names failures and rejections ${flags.length ? "with" : "without"} reuseUserOp`, async () => {
      const [module, reverted] = [await newModule(flags, { allocate: "revert" }), flags.length > 0];
      expect(await client.sendMetacall(await auction(module))).to.include({
        status: "failed",
        phase: "AllocateValue",
        reverted,
      });
      expect(await client.sendMetacall(await auction(module, { deadline: 1 }))).to.include({
        rejection: "UserDeadlineReached",
        reverted,
      });
    });
  }

  it("recovers a solver's outcome from a revert", async () => {
    const result = await client.sendMetacall(await auction(await newModule(["requireFulfillment"]), { pay: 99 }));
    expect([result.status, result.solvers[0].outcome]).to.deep.equal(["unsolved", ["BidNotPaid"]]);
  });

  it("runs an ex-post auction, which a client with only a provider can simulate for a user with no ether", async () => {
    const bundle = await auction(await newModule(["exPostBids"]), { pay: 150 });
    expect((await client.connect(anvil.provider).simulateMetacall(bundle)).success).to.equal(true);
    expect((await client.sendMetacall(bundle)).winners[0].bid).to.equal(150n);
  });

  it("moves a bond in and out, back to back", async () => {
    const own = client.connect(anvil.wallet(5));
    await own.bond(5n);
    await own.bond(5n);
    await own.unbond(10n);
    await refusal("BOND_LOCKED", () => own.withdraw(10n));
    await anvil.provider.send("anvil_mine", [2]);
    await own.withdraw(10n);
    expect(await own.getBond(anvil.wallet(5))).to.include({ free: 0n, bonded: 0n, unbonding: 0n });
    await refusal("INSUFFICIENT_BALANCE", () => own.bond(parseEther("20000")));
  });

  it("sees a transaction that is mined just after its first look", async () => {
    // ethers repeats "not mined yet" from its cache, and then looks again only when it sees a new block.
    const provider = new JsonRpcProvider(anvil.url, 80_002, { staticNetwork: true, pollingInterval: 1e6 });
    const send = provider.send.bind(provider);
    provider.send = async (method, params) => {
      const answer = await send(method, params);
      if (method === "eth_getTransactionReceipt" && answer === null) await send("evm_mine", []);
      return answer;
    };
    await send("evm_setAutomine", [false]);
    try {
      const bonding = client.connect(anvil.wallet(6).connect(provider)).bond(1n);
      expect(await Promise.race([bonding, sleep(30_000, { status: "never seen" }, { ref: false })])).to.have.property(
        "status",
        1,
      );
    } finally {
      await send("evm_setAutomine", [true]);
      provider.destroy();
    }
  });

  it("sends through a browser's wallet, and passes on ethers' error when its user refuses", async () => {
    let refuses = true;
    const request = async ({ method, params = [] }: { method: string; params?: object }) => {
      if (refuses && method === "eth_sendTransaction") throw Object.assign(new Error("User denied"), { code: 4001 });
      return anvil.provider.send(method, params);
    };
    const browser = new BrowserProvider({ request });
    const own = client.connect(await browser.getSigner(7));
    expect(await own.bond(1n).catch((error) => error)).to.have.property("code", "ACTION_REJECTED");
    refuses = false;
    const receipt = await own.bond(1n);
    expect([receipt.status, receipt.provider === browser, receipt instanceof TransactionReceipt]).to.deep.equal([
      1,
      true,
      true,
    ]);
    browser.destroy();
  });

  it("looks Atlas up in the address book when given no address", async () => {
    expect(await refusal("NOT_ATLAS", () => connectAtlas(anvil.provider))).to.contain(
      "0xf2021D68e5403ABfcc33adF67E5F27E732514Fc5",
    );
  });
});
