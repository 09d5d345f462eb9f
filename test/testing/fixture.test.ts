import { loadFixture, reset, takeSnapshot } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import * as ethersPackage from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { deployProbe } from "../support/probe";
import { refusal } from "../support/refusal";

async function deploy() {
  const atlas = await atlasFixture(ethers);
  const probe = await deployProbe(atlas, { flags: ["userNoncesSequential", "trustedOpHash"] });
  const solver = await atlas.mockSolver();
  return { atlas, solver, run: () => atlas.metacall({ ...probe, solvers: [solver.bid(1n)] }) };
}

describe("atlasFixture", () => {
  it("passes over an unpaid bid, and pays the honest one to the user", async () => {
    const atlas = await atlasFixture(ethers);
    const { module, call } = await deployProbe(atlas, { flags: ["reuseUserOp"], hooks: { Allocate: "PayUser" } });
    const [greedy, honest] = [await atlas.mockSolver(), await atlas.mockSolver()];
    const before = await ethers.provider.getBalance(atlas.accounts.user);

    const solvers = [greedy.bid(200n, { fault: "underpay" }), honest.bid(100n)];
    const result = await atlas.metacall({ module, call, solvers });

    expect(result).to.be.wonBy(honest);
    expect(result).to.haveSolverOutcome(greedy, "BidNotPaid");
    expect(result.receipt.from).to.equal(atlas.accounts.bundler.address);
    expect(await module.governance()).to.equal(atlas.accounts.governance.address);
    expect(await ethers.provider.getBalance(atlas.accounts.user)).to.equal(before + 100n);
  });

  it("starts each loadFixture from the same nonces", async () => {
    const nonces: bigint[] = [];
    for (let round = 0; round < 2; round++) {
      const { solver, run } = await loadFixture(deploy);
      for (const result of [await run(), await run()]) {
        expect(result).to.be.wonBy(solver);
        nonces.push(result.bundle.userOp.nonce);
      }
    }
    expect(nonces.map((nonce) => nonce - nonces[0])).to.deep.equal([0n, 1n, 0n, 1n]);
  });

  it("shares one Atlas, unless it is given settings", async () => {
    const [one, two] = await Promise.all([atlasFixture(ethers), atlasFixture(ethers)]);
    const own = await atlasFixture(ethers, { escrowDuration: 5 });

    expect(two.addresses).to.deep.equal(one.addresses);
    expect(await own.client.contracts.atlas.ESCROW_DURATION()).to.equal(5n);
    expect((await atlasFixture(ethers)).addresses).to.deep.equal(one.addresses);
  });

  it("comes back after hardhat_reset and after a revert to before it, and the stale one says so", async () => {
    const stale = await atlasFixture(ethers);
    await reset();
    await refusal("ATLAS_NOT_FOUND", () => stale.mockSolver());

    const empty = await takeSnapshot();
    for (let round = 0; round < 2; round++) {
      const { solver, run } = await deploy();
      expect(await run()).to.be.wonBy(solver);
      await empty.restore();
      await refusal("ATLAS_NOT_FOUND", run);
    }
  });

  it("refuses what is not Hardhat's ethers, a network with too few accounts, and a live network", async () => {
    await refusal("INVALID_ARGUMENT", () => atlasFixture(ethersPackage as never));
    const provider = { send: () => Promise.reject(new Error("Method not found")) };
    await refusal("INVALID_CONFIG", () => atlasFixture({ provider, getSigners: () => Promise.resolve([]) }));
    await refusal("NOT_DEVELOPMENT_NETWORK", () => atlasFixture({ provider, getSigners: () => ethers.getSigners() }));
  });

  it("refuses what is not a factory, and a module with illegal flags", async () => {
    const atlas = await atlasFixture(ethers);
    await refusal("INVALID_ARGUMENT", () => atlas.deployModule("Rebate" as never, ...([] as never)));
    const flags = ["multipleSuccessfulSolvers", "zeroSolvers"] as const;
    expect(await refusal("ILLEGAL_CALL_CONFIG", () => deployProbe(atlas, { flags }))).to.contain("zeroSolvers");
  });
});
