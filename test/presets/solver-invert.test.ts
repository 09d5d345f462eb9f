import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, ZeroAddress } from "ethers";
import { InvertBidModule__factory, InvertBidSolver__factory } from "../../typechain-types";
import { DEPTH, solverMarket } from "../support/solver-market";
import { FUNDS } from "../support/swap-tokens";

const [WANTED, BID, MAX_SOLD] = [10_000n, 15_000n, 20_000n];

async function deploy() {
  const market = await solverMarket();
  const { atlas, tokens, router, deployPair } = market;
  for (const token of Object.values(tokens)) await deployPair([token, DEPTH], [atlas.weth, DEPTH]);
  const module = await atlas.deployModule(new InvertBidModule__factory());
  const solver = await atlas.deploySolver(new InvertBidSolver__factory());
  const bid = async (path: AddressLike[], value = 0n) =>
    solver.bid(BID, { data: await solver.contract.fill.populateTransaction(router, path, WANTED), value });

  async function fill(path: AddressLike[], { tokenSold = path[0], value = 0n } = {}) {
    const intent = { tokenSold, maxSold: MAX_SOLD, tokenBought: path[path.length - 1], amountBought: WANTED };
    const call = await module.swap.populateTransaction(intent);
    return atlas.metacall({ module, call, solvers: [await bid(path, value)] });
  }
  return { ...market, solver, bid, fill };
}

describe("the invert solver preset, on Uniswap V2", () => {
  for (const [from, to] of [
    ["sixDecimal", "silent"],
    ["silent", "sixDecimal"],
  ] as const) {
    it(`fills the invert-bid module's sale of a ${from} token, before and after a withdrawal`, async () => {
      const { atlas, tokens, router, solver, user, fill } = await loadFixture(deploy);
      const path = [tokens[from], atlas.weth, tokens[to]];

      for (let round = 0; round < 2; round++) {
        const [cost] = await router.getAmountsIn(WANTED, path);
        expect(await fill(path)).to.be.wonBy(solver);
        expect(await solver.contract.earnings(tokens[from])).to.equal(BID - cost);
        await solver.contract.withdraw(tokens[from], solver.owner, BID - cost);
      }

      expect(await tokens[from].balanceOf(user)).to.equal(FUNDS - 2n * BID);
      expect(await tokens[to].balanceOf(user)).to.equal(FUNDS + 2n * WANTED);
      expect(await tokens[from].allowance(solver, router)).to.equal(0n);
    });
  }

  it("delivers the native token", async () => {
    const { atlas, tokens, solver, user, fill } = await loadFixture(deploy);
    const before = await atlas.balanceOf(user);

    expect(await fill([tokens.silent, ZeroAddress])).to.be.wonBy(solver);
    expect(await atlas.balanceOf(user)).to.equal(before + WANTED);
  });

  it("takes a native bid", async () => {
    const { atlas, tokens, router, solver, user, bid } = await loadFixture(deploy);
    const module = await atlas.mockModule({ flags: ["invertBidValue"] });
    const call = { to: await atlas.client.getEnvironment(user, module), value: MAX_SOLD };
    const [cost] = await router.getAmountsIn(WANTED, [atlas.weth, tokens.plain]);

    const solvers = [await bid([ZeroAddress, tokens.plain])];
    expect(await atlas.metacall({ module, call, solvers })).to.be.wonBy(solver);
    expect(await atlas.balanceOf(solver)).to.equal(BID - cost);
  });

  it("fails to buy a fee token, which arrives short", async () => {
    const { atlas, tokens, solver, user, fill } = await loadFixture(deploy);

    expect(await fill([tokens.plain, atlas.weth, tokens.fee])).to.haveSolverOutcome(solver, "PostSolverFailed");
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("spends no token but the bid token, and takes no loan", async () => {
    const { tokens, solver, fill } = await loadFixture(deploy);
    await tokens.silent.mint(solver, MAX_SOLD);

    for (const options of [{ tokenSold: tokens.plain }, { value: 1n }]) {
      expect(await fill([tokens.silent, ZeroAddress], options)).to.haveSolverOutcome(solver, "SolverOpReverted");
    }
    expect(await tokens.silent.balanceOf(solver)).to.equal(MAX_SOLD);
  });

  it("does not spend its earnings when less than the bid arrives", async () => {
    const { atlas, tokens, router, solver, user } = await loadFixture(deploy);
    // Without invertBidValue the mock sends nothing. A withdrawal books the balance as earnings.
    const module = await atlas.mockModule({ bidToken: tokens.plain });
    await tokens.plain.mint(solver, MAX_SOLD);
    await solver.contract.withdraw(tokens.plain, user, 0n);
    const path = [tokens.plain, atlas.weth];

    const data = await solver.contract.fill.populateTransaction(router, path, WANTED);
    const result = await atlas.metacall({ module, call: { to: user }, solvers: [solver.bid(BID, { data })] });

    expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    expect(await tokens.plain.balanceOf(solver)).to.equal(MAX_SOLD);
  });
});
