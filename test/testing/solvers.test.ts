import { expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type MockSolver } from "../../src/testing";
import {
  BaseSolver__factory,
  InvertSolver__factory,
  KeyedSolver__factory,
  OwnSolver__factory,
} from "../../typechain-types";
import { deployProbe, type Probe } from "../support/probe";
import { refusal } from "../support/refusal";

describe("solvers", () => {
  let atlas: AtlasFixture;
  let mock: MockSolver;
  let plain: Probe;

  before(async () => {
    atlas = await atlasFixture(ethers);
    mock = await atlas.mockSolver();
    plain = await deployProbe(atlas, { flags: [] });
  });

  describe("mockSolver", () => {
    it("delivers tokens, WETH and ether, to the environment unless told otherwise", async () => {
      const token = await atlas.deployToken({ decimals: 6 });
      const to = ethers.Wallet.createRandom().address;
      const deliver = [
        { token, amount: 11n },
        { token, amount: 12n, to },
        { token: atlas.weth, amount: 13n, to },
        { amount: 14n, to },
      ];

      expect(await atlas.metacall({ ...plain, solvers: [mock.bid(1n, { deliver })] })).to.be.wonBy(mock);

      expect(await token.balanceOf(await atlas.client.getEnvironment(atlas.accounts.user, plain.module))).to.equal(11n);
      expect(await token.balanceOf(to)).to.equal(12n);
      expect(await atlas.weth.balanceOf(to)).to.equal(13n);
      expect(await ethers.provider.getBalance(to)).to.equal(14n);
    });

    it("makes calls in order, and fails as a whole if one reverts", async () => {
      const to = ethers.Wallet.createRandom().address;
      const wrap = await atlas.weth.deposit.populateTransaction({ value: 5n });
      const send = await atlas.weth.transfer.populateTransaction(to, 5n);

      const failed = await atlas.metacall({ ...plain, solvers: [mock.bid(1n, { calls: [wrap, send, send] })] });
      expect(failed).to.haveSolverOutcome(mock, "SolverOpReverted");
      expect(await atlas.weth.balanceOf(to)).to.equal(0n);

      expect(await atlas.metacall({ ...plain, solvers: [mock.bid(1n, { calls: [wrap, send] })] })).to.be.wonBy(mock);
      expect(await atlas.weth.balanceOf(to)).to.equal(5n);
    });

    it("wins an ex-post auction by what it pays", async () => {
      const [probe, rival] = [await deployProbe(atlas, { flags: ["exPostBids"] }), await atlas.mockSolver()];

      const result = await atlas.metacall({ ...probe, solvers: [rival.bid(50n), mock.bid(1n, { pay: 70n })] });

      expect(result).to.be.wonBy(mock);
      expect(result.winners[0].bid).to.equal(70n);
    });

    it("repays a loan", async () => {
      const result = await atlas.metacall({ ...plain, solvers: [mock.bid(1n, { value: ethers.parseEther("1") })] });

      expect(result).to.be.wonBy(mock);
      expect(result.bundle.solverOps[0].value).to.equal(ethers.parseEther("1"));
    });

    it("has the bond that it is given", async () => {
      for (const bond of [0n, 1n, ethers.parseEther("1000000")]) {
        const { owner } = await atlas.mockSolver({ bond });
        expect(await atlas.client.contracts.atlas.balanceOfBonded(owner)).to.equal(bond);
      }
    });

    it("refuses options that would quietly make it honest", async () => {
      const mistakes = [
        { fault: "underPay" },
        { faults: "revert" },
        { fault: "keepLoan", value: 0 },
        { deliver: { tokens: atlas.weth, amount: 1n } },
        { data: "0x" },
      ];
      for (const options of mistakes) await refusal("INVALID_ARGUMENT", () => mock.bid(1n, options as never));
      await refusal("INVALID_ARGUMENT", () => mock.bid(0.5));
      await refusal("INVALID_ARGUMENT", () => atlas.mockSolver({ fault: "revert" } as never));
    });
  });

  describe("deploySolver", () => {
    it("runs a SolverBase solver with calldata or a populated call, and gives it faults of the operation", async () => {
      const solver = await atlas.deploySolver(new OwnSolver__factory(), 42n);
      await solver.owner.sendTransaction({ to: solver.address, value: 100n });
      const data = await solver.contract.solve.populateTransaction(42n);
      const run = (...bid: Parameters<typeof solver.bid>) =>
        atlas.metacall({ ...plain, solvers: [solver.bid(...bid)] });

      expect(await solver.contract.WETH_ADDRESS()).to.equal(atlas.weth.target);
      expect(await run(30n, { data })).to.be.wonBy(solver);
      expect(await run(30n, { data: ethers.getBytes(data.data) })).to.be.wonBy(solver.contract);
      expect(await ethers.provider.getBalance(solver)).to.equal(40n);

      const wrong = await solver.contract.solve.populateTransaction(41n);
      expect(await run(1n, { data: wrong })).to.haveSolverOutcome(solver, "SolverOpReverted");
      expect(await run(1n, { data, fault: "expired" })).to.haveSolverOutcome(solver, "DeadlinePassed");
      await refusal("INVALID_ARGUMENT", () => solver.bid(1n, { fault: "underpay" as never }));
    });

    it("bonds and signs with a signer that the constructor makes the owner", async () => {
      const owner = (await ethers.getSigners())[5];
      const bidToken = await atlas.deployToken();
      const flags = ["invertBidValue", "requirePreSolver"] as const;
      const probe = await deployProbe(atlas, { flags, hooks: { PreSolver: "ApproveSolver" }, bidToken });
      await bidToken.mint(await atlas.client.getEnvironment(atlas.accounts.user, probe.module), 9n);

      const solver = await atlas.deploySolver(new InvertSolver__factory(), owner, true);

      expect(solver.owner).to.equal(owner);
      expect(solver.contract.runner).to.equal(owner);
      expect(await atlas.metacall({ ...probe, solvers: [solver.bid(9n)] })).to.be.wonBy(solver);
      expect(await bidToken.balanceOf(solver)).to.equal(9n);
    });

    it("fills in a last parameter named owner, also before overrides, and keeps one that is given", async () => {
      const [factory, given] = [new KeyedSolver__factory(), (await ethers.getSigners())[6]];
      const solvers = [
        await atlas.deploySolver(factory, 1n),
        await atlas.deploySolver(factory, 1n, { gasLimit: 2_000_000 }),
        await atlas.deploySolver(factory, 1n, given),
      ];

      for (const { contract, owner } of solvers) expect(await contract.owner()).to.equal(owner.address);
      expect(solvers[2].owner).to.equal(given);
    });

    it("bids with another bonded key until the owner revokes it", async () => {
      const solver = await atlas.deploySolver(new KeyedSolver__factory(), 1n);
      const hot = await solver.addBidder({ bond: ethers.parseEther("2") });
      const run = () => atlas.metacall({ ...plain, solvers: [hot.bid(0n)] });

      expect(await atlas.client.contracts.atlas.balanceOfBonded(hot.bidder)).to.equal(ethers.parseEther("2"));
      expect((await run()).winners.map(({ from }) => from)).to.deep.equal([hot.bidder.address]);
      expect(hot.owner).to.equal(solver.owner).and.not.equal(hot.bidder);
      await solver.contract.setBidder(hot.bidder, false);
      expect(await run()).to.haveSolverOutcome(hot.bidder, "SolverOpReverted");
      await refusal("INVALID_ARGUMENT", () => mock.addBidder());
    });

    it("refuses a solver whose owner it cannot sign for", async () => {
      await refusal("WRONG_SIGNER", () => atlas.deploySolver(new BaseSolver__factory(), atlas.accounts.user.address));
    });
  });
});
