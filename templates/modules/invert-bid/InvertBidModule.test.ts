import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { atlasFixture } from "hardhat-atlas/testing";
import { InvertBidModule__factory } from "../typechain-types";

const FUNDS = ethers.parseEther("10");
const MAX = ethers.parseEther("1");
const ASK = ethers.parseEther("0.9");
const BOUGHT = ethers.parseEther("2");

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const module = await atlas.deployModule(new InvertBidModule__factory());
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the module.
  await sold.mint(user, FUNDS);
  await sold.connect(user).approve(atlas.addresses.atlas, FUNDS);
  const intent = { tokenSold: sold, maxSold: MAX, tokenBought: bought, amountBought: BOUGHT };
  const call = await module.swap.populateTransaction(intent);
  const deliver = { token: bought, amount: BOUGHT };
  const request = { module, call, solvers: [solver.bid(ASK, { deliver })] };
  return { atlas, module, request, solver, rival, sold, bought, intent, call, deliver, user };
}

describe("InvertBidModule", () => {
  it("buys from the solver that asks least, and refunds the rest", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } = await loadFixture(deploy);

    const result = await atlas.metacall({
      module,
      call,
      solvers: [rival.bid(MAX, { deliver }), solver.bid(ASK, { deliver })],
    });

    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(BOUGHT);
    expect(await sold.balanceOf(user)).to.equal(FUNDS - ASK);
    expect(await sold.balanceOf(solver.address)).to.equal(ASK);
  });

  it("passes over a solver that delivers too little", async () => {
    const { atlas, module, solver, rival, sold, bought, call, deliver, user } = await loadFixture(deploy);

    const cheat = rival.bid(ASK / 2n, { deliver: { token: bought, amount: BOUGHT - 1n } });
    const result = await atlas.metacall({ module, call, solvers: [cheat, solver.bid(ASK, { deliver })] });

    expect(result).to.haveSolverOutcome(rival, "PostSolverFailed");
    expect(result).to.be.wonBy(solver);
    expect(await bought.balanceOf(user)).to.equal(BOUGHT);
    expect(await sold.balanceOf(rival.address)).to.equal(0n);
  });

  it("takes nothing when nobody bids", async () => {
    const { atlas, module, sold, call, user } = await loadFixture(deploy);

    const result = await atlas.metacall({ module, call, solvers: [] });

    // #if zeroSolvers && !requireFulfillment
    expect(result).to.be.unsolved;
    // #else
    expect(result).to.be.rejectedAs("NoSolverOp");
    // #endif
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("buys the native token", async () => {
    const { atlas, module, solver, intent, user } = await loadFixture(deploy);
    const call = await module.swap.populateTransaction({ ...intent, tokenBought: ethers.ZeroAddress });
    const before = await atlas.balanceOf(user);

    await atlas.metacall({ module, call, solvers: [solver.bid(ASK, { deliver: { amount: BOUGHT } })] });

    expect(await atlas.balanceOf(user)).to.equal(before + BOUGHT);
  });

  it("refuses a short delivery, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, bought, call, user } = await loadFixture(deploy);
    await bought.mint(await atlas.client.getEnvironment(user, module), BOUGHT);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(ASK)] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses a bid above the maximum, whatever the environment held before", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await loadFixture(deploy);
    await sold.mint(await atlas.client.getEnvironment(user, module), MAX);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(MAX + 1n, { deliver })] });

    expect(result).to.be.unsolved;
    expect(await sold.balanceOf(solver.address)).to.equal(0n);
  });

  it("refuses to run another contract's code as the user", async () => {
    const { atlas, module, solver, sold, call, deliver, user } = await loadFixture(deploy);
    const to = await atlas.deployModule(new InvertBidModule__factory());

    const result = await atlas.metacall({ module, call: { ...call, to }, solvers: [solver.bid(ASK, { deliver })] });

    expect(result).to.failIn("PreOps");
    expect(await sold.balanceOf(user)).to.equal(FUNDS);
  });

  it("passes over a solver whose delivery would shrink below the amount on its way to the user", async () => {
    const { atlas, module, solver, rival, intent, user } = await loadFixture(deploy);
    // It loses one unit in each transfer, and there are two.
    const token = await atlas.deployToken({ kind: "rounding" });
    const call = await module.swap.populateTransaction({ ...intent, tokenBought: token });

    const solvers = [
      rival.bid(ASK, { deliver: { token, amount: BOUGHT + 1n } }),
      solver.bid(MAX, { deliver: { token, amount: BOUGHT + 2n } }),
    ];

    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await token.balanceOf(user)).to.equal(BOUGHT);
  });

  it("refuses to sell a token that takes a fee", async () => {
    const { atlas, module, request, intent, user } = await loadFixture(deploy);
    const tokenSold = await atlas.deployToken({ kind: "fee" });
    await tokenSold.mint(user, FUNDS);
    await tokenSold.connect(user).approve(atlas.addresses.atlas, FUNDS);

    const call = await module.swap.populateTransaction({ ...intent, tokenSold });

    expect(await atlas.metacall({ ...request, call })).to.failIn("UserOperation");
  });

  it("refuses an intent that is empty, circular or sells the native token", async () => {
    const { atlas, module, request, intent, sold } = await loadFixture(deploy);

    for (const change of [
      { maxSold: 0n },
      { amountBought: 0n },
      { tokenBought: sold },
      { tokenSold: ethers.ZeroAddress },
    ]) {
      const call = await module.swap.populateTransaction({ ...intent, ...change });
      expect(await atlas.metacall({ ...request, call })).to.failIn("PreOps");
    }
  });

  it("runs nothing but a whole call of swap, and that only in a metacall", async () => {
    const { atlas, module, request, intent, call } = await loadFixture(deploy);

    for (const data of [`0x12345678${call.data.slice(10)}`, `${call.data}00`]) {
      expect(await atlas.metacall({ ...request, call: { ...call, data } })).to.failIn("PreOps");
    }
    await expect(module.swap(intent)).to.be.revertedWithCustomError(module, "MustBeDelegatecalled");
  });

  // #include module-payouts

  // #include module-guards
});
