import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, resolveAddress, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture, type Bid, type MockSolver } from "../../src/testing";
import type { InvertBidModule__factory, SwapIntentModule__factory } from "../../typechain-types";
import { fundedTokens, FUNDS } from "./swap-tokens";

/** The most that the intents sell, and the least that they buy. */
export const [SOLD, BOUGHT] = [10_000n, 20_000n];

/**
 * Declares the tests that both intent presets must pass, and returns their fixture.
 * @param fill A bid that takes `SOLD` and delivers `amount` of `token`.
 */
export function behavesAsIntentPreset(
  factory: SwapIntentModule__factory | InvertBidModule__factory,
  fill: (solver: MockSolver, token: AddressLike, amount: bigint) => Bid,
) {
  async function deploy() {
    const atlas = await atlasFixture(ethers);
    const { user } = atlas.accounts;
    const module = await atlas.deployModule(factory as SwapIntentModule__factory);
    const swap = async (sold: AddressLike, bought: AddressLike, most = SOLD, least = BOUGHT) => {
      const intent = [await resolveAddress(sold), most, await resolveAddress(bought), least];
      return { to: module, data: factory.interface.encodeFunctionData("swap", [intent]) };
    };
    const [tokens, solver] = [await fundedTokens(atlas), await atlas.mockSolver()];
    return { atlas, module, tokens, solver, user, swap, environment: await atlas.client.getEnvironment(user, module) };
  }

  for (const [from, to] of [
    ["sixDecimal", "silent"],
    ["silent", "sixDecimal"],
  ] as const) {
    it(`sells a ${from} token for a ${to} one, and empties the environment`, async () => {
      const { atlas, module, tokens, solver, user, swap, environment } = await loadFixture(deploy);
      const [sold, bought] = [tokens[from], tokens[to]];
      for (const token of [sold, bought]) await token.mint(environment, 7n);

      const solvers = [fill(solver, bought, BOUGHT)];
      expect(await atlas.metacall({ module, call: await swap(sold, bought), solvers })).to.be.wonBy(solver);

      expect(await sold.balanceOf(user)).to.equal(FUNDS - SOLD + 7n);
      expect(await bought.balanceOf(user)).to.equal(FUNDS + BOUGHT + 7n);
    });
  }

  it("buys a fee token only if the whole amount reaches the user", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const call = await swap(tokens.plain, tokens.fee);
    const delivering = (amount: bigint) =>
      atlas.metacall({ module, call, solvers: [fill(solver, tokens.fee, amount)] });

    expect(await delivering(20_300n)).to.failIn("AllocateValue");
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
    expect(await delivering(20_500n)).to.be.wonBy(solver);
    expect(await tokens.fee.balanceOf(user)).to.equal(FUNDS + 20_093n);
  });

  it("does not count native balance that the environment held", async () => {
    const { atlas, module, tokens, solver, user, swap, environment } = await loadFixture(deploy);
    await user.sendTransaction({ to: environment, value: BOUGHT });

    const solvers = [fill(solver, ZeroAddress, BOUGHT - 1n)];
    expect(await atlas.metacall({ module, call: await swap(tokens.plain, ZeroAddress), solvers })).to.be.unsolved;
    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("refuses value, other functions and data of the wrong length", async () => {
    const { atlas, module, tokens, solver, swap } = await loadFixture(deploy);
    const good = await swap(tokens.plain, tokens.silent);

    for (const call of [
      { ...good, value: 1n },
      { ...good, data: module.interface.getFunction("transferGovernance").selector + good.data.slice(10) },
      { ...good, data: good.data.slice(0, -2) },
      { ...good, data: "0x" },
    ]) {
      expect(await atlas.metacall({ module, call, solvers: [solver.bid(1n)] })).to.failIn("PreOps");
    }
  });

  it("refuses an intent that is empty, circular, sells the native token or is not funded", async () => {
    const { atlas, module, tokens, solver, swap } = await loadFixture(deploy);
    const { plain, silent } = tokens;

    for (const call of [
      await swap(plain, silent, 0n),
      await swap(plain, silent, SOLD, 0n),
      await swap(plain, plain),
      await swap(ZeroAddress, plain),
      await swap(plain, silent, FUNDS + 1n),
    ]) {
      expect(await atlas.metacall({ module, call, solvers: [solver.bid(1n)] })).to.failIn("UserOperation");
    }
  });

  it("refuses a swap outside a metacall", async () => {
    const { module, tokens, user, swap } = await loadFixture(deploy);
    const direct = user.sendTransaction(await swap(tokens.plain, tokens.silent));
    await expect(direct).to.be.revertedWithCustomError(module, "MustBeDelegatecalled");
  });

  return deploy;
}
