import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, ZeroAddress } from "ethers";
import type { TestToken } from "../../src/testing";
import { LiquidationSolver__factory, OevModule__factory } from "../../typechain-types";
import { DEPTH, solverMarket } from "../support/solver-market";

const BID = 1_000n;
const [COLLATERAL, DEBT] = [1_000_000n, 850_000n];
// The debt and the market's 10% bonus, once a unit of collateral is worth a unit of debt.
const SEIZED = 935_000n;

async function deploy() {
  const market = await solverMarket();
  const { atlas, user, deployPair } = market;
  const { governance, bundler } = atlas.accounts;
  const module = await atlas.deployModule(new OevModule__factory());
  await module.setSigner(user, true);
  await module.setBundler(bundler, true);
  await module.setRecipients([{ account: governance, share: 10_000 }]);
  const solver = await atlas.deploySolver(new LiquidationSolver__factory());

  /** Opens a position, and builds the oev module's call that halves the price. */
  async function sinking(collateral: TestToken, debt: TestToken) {
    const level = 10n ** (18n + (await collateral.decimals()) - (await debt.decimals()));
    const feed = await atlas.deployPriceFeed({ price: 2n * level, decimals: 18 });
    await feed.setUpdater(module, true);
    await module.setOracleCall(feed, feed.interface.getFunction("update").selector, true);
    const lender = await atlas.deployLendingMarket({ collateral, debt, feed });
    await collateral.mint(governance, COLLATERAL);
    await collateral.approve(lender, COLLATERAL);
    await lender.borrow(COLLATERAL, DEBT);
    const pool = await deployPair([collateral, DEPTH], [debt, DEPTH]);
    const exit = await deployPair([collateral, DEPTH], [atlas.weth, DEPTH]);
    const report = feed.interface.encodeFunctionData("update", [level]);
    const call = await module.update.populateTransaction(feed, report, await time.latest());

    const run = async (from: AddressLike = pool, to: AddressLike = exit) => {
      const data = await solver.contract.liquidate.populateTransaction(lender, governance, from, to);
      return atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] });
    };
    return { lender, feed, pool, exit, run, debtLeft: async () => (await lender.positions(governance)).debt };
  }
  return { ...market, module, solver, sinking };
}

describe("the liquidation solver preset, with the oev module on Uniswap V2", () => {
  for (const [held, owed] of [
    ["sixDecimal", "silent"],
    ["silent", "plain"],
    ["plain", "sixDecimal"],
  ] as const) {
    it(`seizes ${held} collateral for a ${owed} debt, and sells the bonus for its bid`, async () => {
      const { atlas, tokens, router, module, solver, ether, sinking } = await loadFixture(deploy);
      const { lender, run, debtLeft } = await sinking(tokens[held], tokens[owed]);
      const [repaid] = await router.getAmountsIn(DEBT, [tokens[held], tokens[owed]]);
      const [, profit] = await router.getAmountsOut(SEIZED - repaid, [tokens[held], atlas.weth]);

      expect(await run()).to.be.wonBy(solver);

      expect(await debtLeft()).to.equal(0n);
      expect(await ether(solver)).to.equal(profit - BID);
      expect(await ether(module)).to.equal(BID);
      expect(await tokens[owed].allowance(solver, lender)).to.equal(0n);
    });
  }

  for (const [held, owed] of [
    ["fee", "plain"],
    ["plain", "fee"],
  ] as const) {
    it(`fails on ${held} collateral for a ${owed} debt, and does not make up the fee from stock`, async () => {
      const { tokens, solver, sinking } = await loadFixture(deploy);
      const { run, debtLeft } = await sinking(tokens[held], tokens[owed]);
      await tokens.fee.mint(solver, COLLATERAL);

      expect(await run()).to.haveSolverOutcome(solver, "SolverOpReverted");
      expect(await debtLeft()).to.equal(DEBT);
      expect(await tokens.fee.balanceOf(solver)).to.equal(COLLATERAL);
    });
  }

  it("fails on a pool of another pair, and on a bid that unsold collateral cannot pay", async () => {
    const { tokens, solver, user, ether, sinking } = await loadFixture(deploy);
    const { pool, exit, run } = await sinking(tokens.silent, tokens.sixDecimal);
    await user.sendTransaction({ to: solver, value: BID });

    expect(await run(exit, exit)).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await run(pool, ZeroAddress)).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await ether(solver)).to.equal(BID);
  });

  it("has a test market that gives up all the collateral at a price of zero", async () => {
    const { atlas, tokens, sinking } = await loadFixture(deploy);
    const { lender, feed } = await sinking(tokens.plain, tokens.sixDecimal);
    const { governance } = atlas.accounts;
    await feed.update(0n);
    await tokens.sixDecimal.approve(lender, DEBT);

    await expect(lender.liquidate(governance)).to.changeTokenBalance(tokens.plain, governance, COLLATERAL);
  });
});
