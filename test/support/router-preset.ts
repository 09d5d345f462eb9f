import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, MaxUint256, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import type { BackrunModule__factory, ExPostModule__factory } from "../../typechain-types";
import { fundedTokens, FUNDS } from "./swap-tokens";
import { tokenOnlyAccount } from "./token-only-account";
import { deployUniswapV2 } from "./uniswap-v2";

const DEPTH = 10n ** 9n;

async function deployMarket() {
  const atlas = await atlasFixture(ethers);
  const tokens = await fundedTokens(atlas);
  const { router, deployPair } = await deployUniswapV2(atlas);
  for (const token of Object.values(tokens)) await deployPair([token, DEPTH], [atlas.weth, DEPTH]);
  return { atlas, tokens, router, solver: await atlas.mockSolver(), user: atlas.accounts.user };
}

/** Declares the tests that both router presets must pass on the real Uniswap V2, and returns their fixture. */
export function behavesAsRouterPreset(factory: BackrunModule__factory | ExPostModule__factory) {
  async function deploy() {
    const market = await deployMarket();
    const { atlas, router, tokens, user } = market;
    const module = await atlas.deployModule(factory as BackrunModule__factory, router);
    const sell = (path: AddressLike[] = [tokens.plain, atlas.weth], least = 0n, to: AddressLike = user) =>
      router.swapExactTokensForTokens.populateTransaction(10_000n, least, path, to, MaxUint256);
    return { ...market, module, sell, environment: await atlas.client.getEnvironment(user, module) };
  }

  for (const [from, to] of [
    ["sixDecimal", "silent"],
    ["silent", "sixDecimal"],
  ] as const) {
    it(`sells a ${from} token over two hops, exact out and then exact in`, async () => {
      const { atlas, module, router, tokens, solver, user, sell, environment } = await loadFixture(deploy);
      const path = [tokens[from], atlas.weth, tokens[to]];
      const [cost] = await router.getAmountsIn(5_000n, path);
      const call = await router.swapTokensForExactTokens.populateTransaction(5_000n, 9_000n, path, user, MaxUint256);

      expect(await atlas.metacall({ module, call, solvers: [solver.bid(109n)] })).to.be.wonBy(solver);
      expect(await tokens[from].allowance(environment, router)).to.equal(0n);
      const [, , quote] = await router.getAmountsOut(10_000n, path);
      expect(await atlas.metacall({ module, call: await sell(path) })).to.be.unsolved;

      expect(await tokens[from].balanceOf(user)).to.equal(FUNDS - cost - 10_000n);
      expect(await tokens[to].balanceOf(user)).to.equal(FUNDS + 5_000n + quote);
      expect(await atlas.balanceOf(module)).to.equal(10n);
    });
  }

  it("buys the native token, exact in and exact out", async () => {
    const { atlas, module, router, tokens, user } = await loadFixture(deploy);
    const rest = [[tokens.plain, atlas.weth], user, MaxUint256] as [AddressLike[], AddressLike, bigint];
    const [before, [, quote]] = [await atlas.balanceOf(user), await router.getAmountsOut(700n, rest[0])];

    await atlas.metacall({ module, call: await router.swapExactTokensForETH.populateTransaction(700n, 1n, ...rest) });
    const [cost] = await router.getAmountsIn(500n, rest[0]);
    await atlas.metacall({ module, call: await router.swapTokensForExactETH.populateTransaction(500n, 900n, ...rest) });

    expect(await atlas.balanceOf(user)).to.equal(before + quote + 500n);
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS - 700n - cost);
  });

  it("refuses to sell a fee token, even if the environment could make up the fee", async () => {
    const { atlas, module, tokens, user, sell, environment } = await loadFixture(deploy);
    await tokens.fee.mint(environment, 5_000n);

    expect(await atlas.metacall({ module, call: await sell([tokens.fee, atlas.weth]) })).to.failIn("PreOps");
    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS);
  });

  it("buys a fee token as the router does, for one fee", async () => {
    const { atlas, module, router, tokens, user, sell } = await loadFixture(deploy);
    const path = [tokens.plain, atlas.weth, tokens.fee];
    const [, , quote] = await router.getAmountsOut(10_000n, path);

    await atlas.metacall({ module, call: await sell(path) });

    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS + quote - quote / 100n);
  });

  it("refuses value, other router calls, broken data and the environment as recipient", async () => {
    const { atlas, module, router, tokens, user, sell, environment } = await loadFixture(deploy);
    const good = await sell();
    const other = "swapExactTokensForTokensSupportingFeeOnTransferTokens(uint256,uint256,address[],address,uint256)";
    const path = [atlas.weth, tokens.plain];

    for (const call of [
      await router.swapExactETHForTokens.populateTransaction(0n, path, user, MaxUint256, { value: 1_000n }),
      { ...good, value: 1n },
      { ...good, data: ethers.id(other).slice(0, 10) + good.data.slice(10) },
      { ...good, data: good.data.slice(0, 74) },
      { ...good, data: "0x" },
      await sell([]),
      await sell(undefined, 0n, environment),
    ]) {
      expect(await atlas.metacall({ module, call })).to.failIn("PreOps");
    }
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("swaps although governance refuses payment, and keeps the share for it", async () => {
    const { atlas, module, solver, sell } = await loadFixture(deploy);
    const { governance } = atlas.accounts;
    await ethers.provider.send("hardhat_setCode", [governance.address, "0xfe"]);
    const auctioneer = atlas.accounts.bundler;

    const result = await atlas.metacall({ module, call: await sell(), auctioneer, solvers: [solver.bid(100n)] });
    await ethers.provider.send("hardhat_setCode", [governance.address, "0x"]);

    expect(result).to.be.wonBy(solver);
    await expect(module.collectRevenue(ZeroAddress, governance)).to.changeEtherBalance(governance, 10n);
  });

  it("leaves a swap that slipped to be sent again", async () => {
    const { atlas, module, tokens, user, sell } = await loadFixture(deploy);
    const bundle = await atlas.buildBundle({ module, call: await sell(undefined, 10_000n) });

    for (let attempt = 0; attempt < 2; attempt++) {
      expect(await atlas.client.sendMetacall(bundle)).to.failIn("UserOperation");
    }
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("swaps for an account that takes no ether, which claims its rebate", async () => {
    const { atlas, module, tokens, solver, sell } = await loadFixture(deploy);
    const account = await tokenOnlyAccount(atlas, tokens.plain);
    const wallet = ethers.Wallet.createRandom().address;

    const call = await sell(undefined, 0n, account.address);
    expect(await account.metacall({ module, call, solvers: [solver.bid(100n)] })).to.be.wonBy(solver);
    await account.execute(await module.claim.populateTransaction(ZeroAddress, wallet));

    expect([await atlas.balanceOf(wallet), await atlas.balanceOf(module)]).to.deep.equal([90n, 10n]);
  });

  return deploy;
}
