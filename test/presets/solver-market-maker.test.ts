import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { MaxUint256, parseEther, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { createRouter, encodeRoute, uniswapV3 } from "../../src/solver";
import { atlasFixture } from "../../src/testing";
import { InvertBidModule__factory, MarketMakerSolver__factory, SwapIntentModule__factory } from "../../typechain-types";
import { provide } from "../support/provide";
import { deployUniswapV3 } from "../support/uniswap-v3";

const [DEPTH, SOLD, STOCK] = [parseEther("100"), parseEther("10"), parseEther("50")];

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user } = atlas.accounts;
  const sale = await atlas.deployModule(new SwapIntentModule__factory());
  const purchase = await atlas.deployModule(new InvertBidModule__factory());
  const solver = await (await atlas.deploySolver(new MarketMakerSolver__factory())).addBidder();
  const { contract } = solver;
  for (const module of [sale, purchase]) await contract.connect(solver.owner).setTrustedModule(module, true);

  const [coin, taxed] = [await atlas.deployToken({ kind: "no-return" }), await atlas.deployToken({ kind: "fee" })];
  const [token, weth] = [await coin.getAddress(), await atlas.weth.getAddress()];
  for (const each of [coin, taxed, atlas.weth]) {
    for (const holder of [user.address, solver.address])
      await provide(atlas.weth, await each.getAddress(), holder, STOCK);
    await each.connect(user).approve(atlas.addresses.atlas, MaxUint256);
  }
  const v3 = await deployUniswapV3(atlas);
  for (const fee of [500, 3_000]) await v3.deployFullRange([token, DEPTH], [weth, DEPTH], fee);
  const sources = [uniswapV3({ factory: `${v3.factory.target}` })];
  const router = createRouter({ provider: ethers.provider, weth, sources, timeoutMs: 120_000 });

  const fromInventory = await contract.fillFromInventory.populateTransaction();
  const fill = async (module: typeof sale | typeof purchase, intent: unknown[], bid: bigint, data = fromInventory) => {
    const call = await module.swap.populateTransaction(intent as never);
    return atlas.metacall({ module, call, solvers: [solver.bid(bid, { data })] });
  };
  const holdings = () => Promise.all([token, weth, ZeroAddress].map((each) => atlas.balanceOf(solver, each)));
  return { atlas, user, sale, purchase, solver, contract, taxed, token, weth, router, fill, holdings };
}

describe("the market-maker preset, with the intent presets and Uniswap V3", () => {
  it("fills a sale for ether along a split route", async () => {
    const { user, sale, solver, contract, token, weth, router, fill, holdings } = await loadFixture(deploy);
    const route = (await router.route({ tokenIn: token, tokenOut: weth, amountIn: SOLD }))!;
    const bid = route.amountOut - 7n;
    const data = await contract.fillAlongRoute.populateTransaction(encodeRoute(route), token, weth, bid);

    const result = await fill(sale, [token, SOLD, ZeroAddress, 1n], bid, data);

    expect(route.hops).to.have.length(2);
    expect(result).to.be.wonBy(solver);
    await expect(result).to.changeEtherBalance(user, bid);
    expect(await holdings()).to.deep.equal([STOCK, STOCK + 7n, 0n]);
  });

  it("fills a purchase along a route for an exact output, and takes only its bid", async () => {
    const { atlas, user, purchase, solver, contract, token, weth, router, fill, holdings } = await loadFixture(deploy);
    const route = (await router.route({ tokenIn: weth, tokenOut: token, amountOut: SOLD }))!;
    const data = await contract.fillAlongRoute.populateTransaction(encodeRoute(route), weth, token, SOLD);
    const [bid, before] = [(route.amountIn * 101n) / 100n, await atlas.balanceOf(user, weth)];

    expect(await fill(purchase, [weth, 2n * SOLD, token, SOLD], bid, data)).to.be.wonBy(solver);

    expect([await atlas.balanceOf(user, weth), await atlas.balanceOf(user, token)]).to.deep.equal([
      before - bid,
      STOCK + SOLD,
    ]);
    const [tokens, wrapped] = await holdings();
    expect(tokens - STOCK).to.be.within(SOLD / 200n, SOLD / 100n);
    expect(wrapped).to.equal(STOCK);
  });

  it("pays ether from an inventory of WETH, against that token's limit", async () => {
    const { sale, purchase, solver, contract, token, weth, fill, holdings } = await loadFixture(deploy);
    expect(await (await fill(sale, [token, SOLD, ZeroAddress, 1n], SOLD)).explain()).to.include("DailyLimitExceeded");
    await contract.setDailyLimit(weth, 2n * SOLD);

    expect(await fill(sale, [token, SOLD, ZeroAddress, 1n], SOLD)).to.be.wonBy(solver);
    expect(await fill(purchase, [token, 2n * SOLD, ZeroAddress, SOLD], SOLD + 1n)).to.be.wonBy(solver);

    expect(await holdings()).to.deep.equal([STOCK + 2n * SOLD + 1n, STOCK - 2n * SOLD, 0n]);
    expect(await contract.remainingOutflow(weth)).to.equal(0n);
  });

  it("unwraps a sale of WETH with no limit and no route", async () => {
    const { sale, solver, weth, fill, holdings } = await loadFixture(deploy);

    expect(await fill(sale, [weth, SOLD, ZeroAddress, 1n], SOLD - 7n)).to.be.wonBy(solver);

    expect(await holdings()).to.deep.equal([STOCK, STOCK + 7n, 0n]);
  });

  it("does not make up from booked stock for a payment that a token's fee has cut", async () => {
    const { atlas, sale, solver, contract, taxed, weth, fill } = await loadFixture(deploy);
    await contract.withdraw(taxed, solver.owner, 0n);
    const [token, held] = [await taxed.getAddress(), await atlas.balanceOf(solver, taxed)];
    // An empty route of the token to itself sends the payment out and back, and each transfer costs the fee.
    const data = await contract.fillAlongRoute.populateTransaction(encodeRoute({ hops: [] }), token, token, 0n);
    await contract.setDailyLimit(weth, SOLD);

    expect(await fill(sale, [token, SOLD, weth, 1n], 1n, data)).to.be.wonBy(solver);

    const afterFee = (amount: bigint) => amount - amount / 100n;
    expect(await atlas.balanceOf(solver, taxed)).to.equal(held + afterFee(afterFee(afterFee(SOLD))));
  });
});
