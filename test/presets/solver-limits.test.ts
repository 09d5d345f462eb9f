import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { MaxUint256, parseEther, parseUnits, Wallet, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { buildObjective, buildPlan, encodeCallConfig } from "../../src/sdk";
import { atlasFixture } from "../../src/testing";
import {
  ExPostSolver__factory,
  InvertBidSolver__factory,
  LiquidationSolver__factory,
  MockModule__factory,
  SchedulingSolver__factory,
  Thief__factory,
} from "../../typechain-types";

const [LOAN, DEPTH] = [parseEther("1"), parseEther("100")];
const HOUR = 3_600;

describe("the ex-post solver preset, when the user picks the gas after the bid is signed", () => {
  async function deploy() {
    const atlas = await atlasFixture(ethers);
    const module = await atlas.mockModule({ flags: ["exPostBids", "trustedOpHash", "userAuctioneer"] });
    const solver = await (await atlas.deploySolver(new ExPostSolver__factory())).addBidder();
    const [a, b] = [await atlas.deployToken(), await atlas.deployToken()];
    const router = await atlas.deployRouter(
      await atlas.deployPool([atlas.weth, DEPTH], [a, DEPTH]),
      await atlas.deployPool([a, DEPTH], [b, (DEPTH * 125n) / 100n]),
      await atlas.deployPool([b, DEPTH], [atlas.weth, DEPTH]),
    );
    const { data } = await solver.contract.solve.populateTransaction(router, [atlas.weth, a, b, atlas.weth], LOAN);
    return { atlas, module, solver, data };
  }

  for (const limited of [true, false]) {
    it(`wins at the gas that it was shown, and drops out at more, ${limited ? "with" : "without"} limits`, async () => {
      for (const gas of [200_000n, 10_000_000n]) {
        const { atlas, module, solver, data: call } = await loadFixture(deploy);
        const [{ client }, { user }, gasPrice] = [atlas, atlas.accounts, parseUnits("5", "gwei")];
        const request = { from: user, module, call: { to: user }, sessionKey: user, maxFeePerGas: gasPrice };
        const shown = await client.buildUserOperation({ ...request, gas: 200_000n });
        const data = limited ? await solver.contract.withLimits(call, parseEther("0.03"), 0n) : call;
        const draft = { userOp: shown, from: solver.bidder, solver, bidAmount: 1n, data, value: LOAN };
        const solverOps = [await client.signSolverOperation(await client.buildSolverOperation(draft), solver.bidder)];

        const userOp = await client.signUserOperation({ ...shown, gas }, user);
        const closing = await client.buildDAppOperation({ userOp, solverOps, from: user });
        const dAppOp = await client.signDAppOperation(closing, user);
        const { status } = await client.connect(user).sendMetacall({ userOp, solverOps, dAppOp }, { gasPrice });

        expect(status).to.equal(gas === shown.gas ? "won" : "unsolved");
        const charged = parseEther("10") - (await client.getBond(solver.bidder)).bonded;
        expect(charged).to.be.at.most(await atlas.balanceOf(solver, atlas.weth));
      }
    });
  }
});

describe("the objective solver preset's limits", () => {
  async function deploy() {
    const atlas = await atlasFixture(ethers);
    const module = await atlas.mockObjectiveModule();
    const solver = await (await atlas.deploySolver(new SchedulingSolver__factory(), module)).addBidder();
    const [stock, price, { user }] = [await atlas.deployToken(), await atlas.deployToken(), atlas.accounts];
    await stock.mint(solver, 100n);
    const { act, limitLoss, requireGain, solve } = solver.contract;

    /** Delivers `amount` of the stock for 7 of the price, of which the user's call pays `paid`. */
    async function sell(amount: bigint, paid = 7n, bid = 0n) {
      const objective = await buildObjective({ calls: [await price.mint.populateTransaction(solver, paid)] });
      const steps = [
        await limitLoss.populateTransaction(stock, amount),
        await requireGain.populateTransaction(price, 7n),
        await act.populateTransaction(stock, 0n, (await stock.transfer.populateTransaction(user, amount)).data),
        0,
      ];
      const data = await solve.populateTransaction(buildPlan(objective, { steps }));
      const call = await module.pursue.populateTransaction(objective);
      return (await atlas.metacall({ module, call, solvers: [solver.bid(bid, { data })] })).status === "won";
    }
    return { solver, stock, user, sell };
  }

  it("deliver nothing to a user whose call pays less than the plan demands", async () => {
    const { solver, stock, sell } = await loadFixture(deploy);
    await solver.contract.setDailyLimit(stock, MaxUint256);

    expect([await sell(5n, 6n), await sell(5n, 7n)]).to.deep.equal([false, true]);
    expect(await stock.balanceOf(solver)).to.equal(95n);
  });

  it("let nothing out at first, not even a bid", async () => {
    const { solver, user, sell } = await loadFixture(deploy);
    await user.sendTransaction({ to: solver, value: 5n });

    expect([await sell(1n), await sell(0n, 7n, 1n), await sell(0n)]).to.deep.equal([false, false, true]);
    await solver.contract.setDailyLimit(ZeroAddress, 1n);
    expect(await sell(0n, 7n, 1n)).to.equal(true);
  });

  it("hold for any 24 hours, and free each outflow a day after it", async () => {
    const { solver, stock, sell } = await loadFixture(deploy);
    const remaining = () => solver.contract.remainingOutflow(stock);
    await solver.contract.setDailyLimit(stock, 10n);

    expect(await sell(4n)).to.equal(true);
    await time.increase(23 * HOUR);
    expect([await sell(7n), await sell(6n), await remaining()]).to.deep.equal([false, true, 0n]);
    await time.increase(HOUR);
    expect([await sell(5n), await remaining()]).to.deep.equal([false, 4n]);
    await solver.contract.setDailyLimit(stock, 1n);
    expect(await remaining()).to.equal(0n);
    await time.increase(23 * HOUR);
    expect(await remaining()).to.equal(1n);
  });
});

describe("the solver kit", () => {
  async function deploy() {
    const atlas = await atlasFixture(ethers);
    const solver = await (await atlas.deploySolver(new LiquidationSolver__factory())).addBidder();
    const thief = await new Thief__factory(atlas.accounts.user).deploy();
    const tokens = [await atlas.deployToken(), await atlas.deployToken(), await atlas.deployToken()];
    const script = { victim: solver, tokens, gift: ZeroAddress, giftAmount: 0n, amount: 5n };
    return { atlas, solver, thief, tokens, script, user: atlas.accounts.user };
  }

  it("watches a token that a market names only once the loan has begun, and forgets a lender that stays silent", async () => {
    const { atlas, solver, thief, tokens, script, user } = await loadFixture(deploy);
    await tokens[2].mint(solver, 100n);
    const data = await solver.contract.liquidate.populateTransaction(thief, thief, thief, ZeroAddress);
    const request = { module: await atlas.mockModule(), call: { to: user }, solvers: [solver.bid(0n, { data })] };

    await thief.setScript({ ...script, takes: true, switchesTokens: true, callsBack: true });
    expect(await (await atlas.metacall(request)).explain()).to.include("MadeALoss");

    await thief.setScript({ ...script, takes: true, switchesTokens: true, callsBack: false });
    expect(await atlas.metacall(request)).to.be.wonBy(solver);
    const late = solver.contract
      .connect(ethers.provider)
      .uniswapV2Call.staticCall(solver, 1n, 0n, "0x", { from: thief });
    await expect(late).to.be.revertedWithCustomError(solver.contract, "UnexpectedCallback");
  });

  it("lists its bidding keys, and hands ownership over in two steps", async () => {
    const { solver, user } = await loadFixture(deploy);
    const { contract, owner, bidder } = solver;
    const [second, third] = [Wallet.createRandom().address, Wallet.createRandom().address];
    for (const key of [second, third, third]) await contract.setBidder(key, true);
    for (const key of [bidder, bidder]) await contract.setBidder(key, false);
    expect([...(await contract.bidders())]).to.have.members([second, third]);
    await contract.setBidder(third, false);
    expect([...(await contract.bidders())]).to.deep.equal([second]);

    await contract.transferOwnership(user);
    expect([await contract.isBidder(owner), await contract.isBidder(user)]).to.deep.equal([true, false]);
    await contract.connect(user).acceptOwnership();
    expect([await contract.isBidder(owner), await contract.isBidder(user)]).to.deep.equal([false, true]);
    await expect(contract.withdraw(ZeroAddress, owner, 0n)).to.be.revertedWithCustomError(contract, "OnlyOwner");
  });

  it("pulls an inverted bid that the module approves, with no trust in that module", async () => {
    const { atlas, tokens, user } = await loadFixture(deploy);
    const solver = await (await atlas.deploySolver(new InvertBidSolver__factory())).addBidder();
    // With no preSolver hook the mock sends nothing. The user's call stands in for a module's approval.
    const flags = encodeCallConfig(["invertBidValue", "zeroSolvers"]);
    const module = await atlas.deployModule(new MockModule__factory(), flags, tokens[0]);
    const environment = await atlas.client.getEnvironment(user, module);
    await tokens[0].mint(solver, 100n);
    const solvers = [solver.bid(10n, { data: await solver.contract.withLimits("0x", MaxUint256, 10n) })];

    await tokens[0].mint(environment, 20n);
    expect(await atlas.metacall({ module, call: { to: user }, solvers })).to.haveSolverOutcome(
      solver,
      "SolverOpReverted",
    );
    await tokens[0].mint(environment, 20n);
    const call = await tokens[0].approve.populateTransaction(solver, 10n);
    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await tokens[0].balanceOf(solver)).to.equal(110n);
  });
});
