import { inspect } from "node:util";
import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { JsonRpcProvider } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { OwnSolver__factory } from "../../typechain-types";
import { startAnvil } from "../support/anvil";
import { BID, deployDrilled, type Drilled, failureOf } from "../support/drilled";
import { FAULT_OUTCOMES } from "../support/fault-outcomes";
import { refusal } from "../support/refusal";

const SOUND: Drilled[] = [
  { quirk: "NearlyHeavy" },
  { quirk: "SharesAndSponsors" },
  { quirk: "TipsBundler", token: "token" },
];

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const [sound, leaky] = [
    await deployDrilled(atlas, { quirk: "None" }),
    await deployDrilled(atlas, { quirk: "LeavesBid" }),
  ];
  return { atlas, sound, leaky };
}

describe("the drill", () => {
  it("reports each scenario, and leaves the chain as it was, also when it throws", async () => {
    const { atlas, sound, leaky } = await loadFixture(deploy);
    const state = async () => [
      (await ethers.provider.getBlock("latest"))?.hash,
      ...(await Promise.all([sound, leaky].map(({ module }) => module.getDeployedCode()))),
      await atlas.balanceOf(atlas.accounts.user),
    ];
    const before = await state();
    const userOp = { deadline: BigInt(await ethers.provider.getBlockNumber()) + 1n };

    const [, report] = await Promise.all([
      failureOf(atlas.drill(leaky.request)),
      atlas.drill({ ...sound.request, userOp }),
    ]);

    expect(await state()).to.deep.equal(before);
    const faults = Object.entries(FAULT_OUTCOMES);
    expect(report.scenarios.map(({ name, status, outcome }) => [name, status, ...outcome])).to.deep.equal([
      ["as given", "won"],
      ...faults.map(([fault, outcome]) => [`${fault}, alone`, "unsolved", outcome]),
      ...faults.map(([fault, outcome]) => [`${fault}, ahead of the winner`, "won", outcome]),
      ["no solver", "unsolved"],
      ["a stranger as bundler", "won"],
      ["a replay", "rejected"],
      ["a value from the bundler", "won"],
      ["a late replay", "won"],
      ["a user with no receive", "failed"],
      ["a winner that delivers nothing", "won"],
      ["each function from a stranger", "refused"],
      ["each function from another module's environment", "refused"],
    ]);
    expect(inspect(report)).to.equal(String(report));
    expect(String(report)).to.match(/^a replay +rejected as UserNonceInvalid, reverted$/m);

    expect(await atlas.metacall(sound.request)).to.be.wonBy(sound.solver);
    await loadFixture(deploy);
    expect(await state()).to.deep.equal(before);
  });

  it("refuses a request that does not work, and a mistyped option", async () => {
    const { atlas, sound } = await loadFixture(deploy);
    const block = await ethers.provider.getBlockNumber();
    const solvers = [sound.solver.bid(BID, { fault: "underpay" })];

    expect(await refusal("NOTHING_TO_DRILL", () => atlas.drill({ ...sound.request, solvers }))).to.include(
      "BidNotPaid",
    );
    await refusal("INVALID_ARGUMENT", () => atlas.drill(sound.request, { waive: ["leak" as "bid-leak"] }));
    await refusal("INVALID_ARGUMENT", () => atlas.drill(undefined as never));
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
  });

  for (const sound of SOUND) {
    it(`passes ${Object.values(sound).join(", ")}`, async () => {
      const { atlas } = await loadFixture(deploy);
      const { request } = await deployDrilled(atlas, sound);

      expect((await atlas.drill(request)).findings).to.deep.equal([]);
    });
  }

  it("passes a user who bundles a payment to a shop, won by a solver of the project's own", async () => {
    const { atlas } = await loadFixture(deploy);
    const solver = await atlas.deploySolver(new OwnSolver__factory(), 42n);
    await solver.owner.sendTransaction({ to: solver.address, value: BID });
    const data = await solver.contract.solve.populateTransaction(42n);

    const { scenarios } = await atlas.drill({
      module: await atlas.mockModule(),
      call: { to: ethers.Wallet.createRandom(), value: 5n * BID },
      solvers: [solver.bid(BID, { data })],
      bundler: atlas.accounts.user,
    });

    const original = scenarios.slice(
      0,
      scenarios.findIndex(({ name }) => name === "a replay"),
    );
    expect(original.filter(({ status }) => status === "won")).to.have.length(10);
  });

  it("passes native tokens that are left to repay a loan", async () => {
    const { atlas } = await loadFixture(deploy);
    const { request } = await deployDrilled(atlas, { quirk: "Borrows" });

    expect((await atlas.drill({ ...request, solvers: [] })).findings).to.deep.equal([]);
  });

  it("passes a module that refuses the drill's bids", async () => {
    const { atlas } = await loadFixture(deploy);
    const { request } = await deployDrilled(atlas, {
      quirk: "RefusesBids",
      flags: ["zeroSolvers", "requirePreSolver"],
    });

    const { scenarios } = await atlas.drill({ ...request, solvers: [] });

    expect(scenarios[1]).to.deep.include({ name: "an honest solver", outcome: ["PreSolverFailed"] });
  });

  it("finds a leak on anvil, and puts the module's code back", async () => {
    const anvil = await startAnvil();
    // Without a request cache, as Hardhat's provider is.
    const provider = new JsonRpcProvider(anvil.url, 31_337, {
      cacheTimeout: -1,
      batchMaxCount: 1,
      pollingInterval: 20,
    });
    try {
      const atlas = await atlasFixture({ provider, getSigners: () => provider.listAccounts() });
      const { module, request } = await deployDrilled(atlas, { quirk: "PaysWinner" });
      const before = [await provider.getBlockNumber(), await module.getDeployedCode()];

      const { message } = await failureOf(atlas.drill(request));

      expect(message).to.include("1 fault").and.include("paid the winner 500000 wei");
      expect([await provider.getBlockNumber(), await module.getDeployedCode()]).to.deep.equal(before);
    } finally {
      provider.destroy();
      await anvil.stop();
    }
  });
});
