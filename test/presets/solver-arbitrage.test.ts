import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, MaxUint256 } from "ethers";
import { ArbitrageSolver__factory, BackrunModule__factory } from "../../typechain-types";
import { DEPTH, solverMarket, WHOLE_TOKENS } from "../support/solver-market";
import { FUNDS } from "../support/swap-tokens";
import { deployUniswapV2 } from "../support/uniswap-v2";

const [LOAN, BID] = [100_000n, 1_000n];
// Shallow, so that the user's swap moves the price.
const SHALLOW = 4n * FUNDS;

async function deploy() {
  const market = await solverMarket();
  const { atlas, tokens, router, deployPair } = market;
  const other = await deployUniswapV2(atlas);
  const pools = async (token: AddressLike, held: bigint) =>
    [
      await deployPair([token, held], [atlas.weth, SHALLOW]),
      await other.deployPair([token, DEPTH], [atlas.weth, DEPTH]),
    ] as const;
  const pairs = {
    sixDecimal: await pools(tokens.sixDecimal, SHALLOW),
    silent: await pools(tokens.silent, SHALLOW),
    fee: await pools(tokens.fee, 2n * SHALLOW),
  };
  const backrun = await atlas.deployModule(new BackrunModule__factory(), router);
  const solver = await atlas.deploySolver(new ArbitrageSolver__factory());
  const bid = async (buy: AddressLike, sell: AddressLike, amount = BID) =>
    solver.bid(amount, { data: await solver.contract.arbitrage.populateTransaction(buy, sell), value: LOAN });
  return { ...market, other, pairs, backrun, solver, bid };
}

describe("the arbitrage solver preset, on Uniswap V2", () => {
  for (const kind of WHOLE_TOKENS) {
    it(`backruns the sale of a ${kind} token through the backrun module`, async () => {
      const { atlas, tokens, router, other, pairs, backrun, solver, user, ether, bid } = await loadFixture(deploy);
      const path = [tokens[kind], atlas.weth];
      const [, proceeds] = await router.getAmountsOut(FUNDS, path);
      const bought = (997n * LOAN * (SHALLOW + FUNDS)) / (1000n * (SHALLOW - proceeds) + 997n * LOAN);
      const [, returned] = await other.router.getAmountsOut(bought, path);
      const before = await ether(user);

      const call = await router.swapExactTokensForTokens.populateTransaction(FUNDS, proceeds, path, user, MaxUint256);
      const solvers = [await bid(...pairs[kind])];
      expect(await atlas.metacall({ module: backrun, call, solvers })).to.be.wonBy(solver);

      expect(await ether(solver)).to.equal(returned - LOAN - BID);
      expect(await ether(user)).to.equal(before + proceeds + (BID * 9n) / 10n);
      expect(await ether(backrun)).to.equal(BID / 10n);
    });
  }

  it("trades a fee token for one fee, and bids in WETH", async () => {
    const { atlas, tokens, router, other, pairs, solver, call, ether, bid } = await loadFixture(deploy);
    const [, bought] = await router.getAmountsOut(LOAN, [atlas.weth, tokens.fee]);
    const [, returned] = await other.router.getAmountsOut(bought - bought / 100n, [tokens.fee, atlas.weth]);
    const module = await atlas.mockModule({ bidToken: atlas.weth });

    expect(await atlas.metacall({ module, call, solvers: [await bid(...pairs.fee)] })).to.be.wonBy(solver);
    expect(await ether(solver)).to.equal(returned - LOAN - BID);
  });

  it("loses nothing to pools that are swapped, the same, or of two tokens", async () => {
    const { atlas, pairs, solver, call, user, ether, bid } = await loadFixture(deploy);
    const [module, [cheap, dear]] = [await atlas.mockModule(), pairs.fee];
    await user.sendTransaction({ to: solver, value: LOAN });

    for (const [buy, sell] of [
      [dear, cheap],
      [cheap, cheap],
      [cheap, pairs.silent[1]],
    ]) {
      const result = await atlas.metacall({ module, call, solvers: [await bid(buy, sell, 0n)] });
      expect(result).to.haveSolverOutcome(solver, "SolverOpReverted");
    }
    expect(await ether(solver)).to.equal(LOAN);
  });
});
