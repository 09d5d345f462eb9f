import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, ZeroAddress } from "ethers";
import { DirectSolver__factory, ExPostSolver__factory } from "../../typechain-types";
import { DEPTH, solverMarket, WHOLE_TOKENS } from "../support/solver-market";
import { FUNDS } from "../support/swap-tokens";

const STAKE = 100_000n;
const BID = 1_000n;

async function deploy() {
  const market = await solverMarket();
  const { atlas, tokens, router, deployPair } = market;
  const [a, b] = [tokens.plain, await atlas.deployToken()];
  await deployPair([a, DEPTH], [b, 2n * DEPTH]);
  for (const token of [tokens.sixDecimal, tokens.silent, tokens.fee, atlas.weth]) {
    for (const other of [a, b]) await deployPair([token, DEPTH], [other, DEPTH]);
  }
  const direct = await atlas.deploySolver(new DirectSolver__factory());
  const exPost = await atlas.deploySolver(new ExPostSolver__factory());
  const trip = async (from: AddressLike, to = from) => {
    const path = [from, a, b, to];
    const { data } = await direct.contract.solve.populateTransaction(router, path, STAKE);
    return { data, profit: (await router.getAmountsOut(STAKE, path))[3] - STAKE };
  };
  return { ...market, direct, exPost, trip };
}

for (const preset of ["direct", "exPost"] as const) {
  describe(`the ${preset} solver preset, on Uniswap V2`, () => {
    const flags = preset === "exPost" ? (["exPostBids"] as const) : [];
    const paid = (profit: bigint) => (preset === "exPost" ? (profit * 8n) / 10n : BID);

    async function auctionIn(pick: (market: Awaited<ReturnType<typeof deploy>>) => AddressLike) {
      const market = await loadFixture(deploy);
      const module = await market.atlas.mockModule({ flags: [...flags], bidToken: pick(market) });
      const solver = market[preset];
      const run = (data: string, value = 0n) =>
        market.atlas.metacall({ module, call: market.call, solvers: [solver.bid(BID, { data, value })] });
      return { ...market, solver, run };
    }

    for (const kind of WHOLE_TOKENS) {
      it(`trades its own ${kind} token, bids in it and withdraws the rest`, async () => {
        const { tokens, router, user, solver, trip, run } = await auctionIn((market) => market.tokens[kind]);
        const token = tokens[kind];
        await token.mint(solver, STAKE);
        const { data, profit } = await trip(token);

        expect(await run(data)).to.be.wonBy(solver);

        expect(await token.balanceOf(user)).to.equal(FUNDS + paid(profit));
        expect(await token.allowance(solver, router)).to.equal(0n);
        await solver.contract.withdraw(token, solver.owner, STAKE + profit - paid(profit));
        expect(await token.balanceOf(solver)).to.equal(0n);
      });
    }

    it("fails on a fee token, and keeps its stock", async () => {
      const { tokens, solver, trip, run } = await auctionIn((market) => market.tokens.fee);
      await tokens.fee.mint(solver, 2n * STAKE);

      expect(await run((await trip(tokens.fee)).data)).to.be.unsolved;
      expect(await tokens.fee.balanceOf(solver)).to.equal(2n * STAKE);
    });

    it("bids in WETH and repays a native loan", async () => {
      const { atlas, ether, solver, trip, run } = await auctionIn((market) => market.atlas.weth);
      const { data, profit } = await trip(atlas.weth);

      expect(await run(data, STAKE)).to.be.wonBy(solver);
      expect(await ether(solver)).to.equal(profit - paid(profit));
    });

    it("pays no bid from stock, whether it earned another token or traded one away", async () => {
      const { tokens, solver, trip, run } = await auctionIn((market) => market.tokens.silent);
      const stock = [tokens.silent, tokens.sixDecimal];
      for (const token of stock) await token.mint(solver, STAKE);

      expect(await run((await trip(tokens.sixDecimal)).data)).to.be.unsolved;
      expect(await run((await trip(tokens.sixDecimal, tokens.silent)).data)).to.be.unsolved;
      for (const token of stock) expect(await token.balanceOf(solver)).to.equal(STAKE);
    });

    it("does not withdraw to address zero", async () => {
      const { contract } = (await loadFixture(deploy))[preset];
      const burn = contract.withdraw(ZeroAddress, ZeroAddress, 0n);
      await expect(burn).to.be.revertedWithCustomError(contract, "ZeroRecipient");
    });
  });
}
