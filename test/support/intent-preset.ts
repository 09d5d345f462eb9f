import { loadFixture, mine } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, resolveAddress, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture, type Bid, type MockSolver } from "../../src/testing";
import type { InvertBidModule__factory, SwapIntentModule__factory } from "../../typechain-types";
import { fundedTokens, FUNDS } from "./swap-tokens";
import { tokenOnlyAccount } from "./token-only-account";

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

    expect(await delivering(20_300n)).to.be.unsolved;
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

  it("cannot be filled late with the signature that a failed metacall published", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const [{ client }, call] = [atlas, await swap(tokens.plain, tokens.silent)];
    const userOp = await client.signUserOperation(await client.buildUserOperation({ from: user, module, call }), user);
    const request = { module, call, userOp };
    expect((await atlas.metacall({ ...request, solvers: [fill(solver, tokens.silent, 1n)] })).reverted).to.equal(true);
    await mine(await module.maxDeadlineBlocks());

    const late = await atlas.metacall({ ...request, solvers: [fill(solver, tokens.silent, BOUGHT)] });

    expect(late).to.be.rejectedAs("UserDeadlineReached");
  });

  it("moves no tokens while it is paused, though a stranger may bundle on 1.6.3", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const stranger = (await ethers.getSigners())[5];
    const request = { module, call: await swap(tokens.plain, tokens.silent), bundler: stranger, auctioneer: stranger };
    await module.pause();

    await atlas.metacall({ ...request, solvers: [fill(solver, tokens.silent, BOUGHT)] });

    expect(await tokens.plain.balanceOf(user)).to.equal(FUNDS);
  });

  it("serves an account that takes no ether, after a gift of 1 wei, but sells it no ether", async () => {
    const { atlas, module, tokens, solver, user, swap } = await loadFixture(deploy);
    const account = await tokenOnlyAccount(atlas, tokens.plain);
    await user.sendTransaction({ to: await atlas.client.getEnvironment(account.address, module), value: 1n });
    const buy = async (token: AddressLike) =>
      account.metacall({ module, call: await swap(tokens.plain, token), solvers: [fill(solver, token, BOUGHT)] });

    expect(await buy(ZeroAddress)).to.be.unsolved;
    expect(await buy(tokens.silent)).to.be.wonBy(solver);
    expect(await tokens.silent.balanceOf(account.address)).to.equal(BOUGHT);
    expect(await module.claimable(ZeroAddress, account.address)).to.equal(1n);
  });

  it("lets nobody take its funds through the rehearsal of a delivery", async () => {
    const { module, tokens, user } = await loadFixture(deploy);
    await tokens.plain.mint(module, 5n);

    const attempt = module.connect(user).rehearseDelivery(user, tokens.plain, 0n, 0n);

    await expect(attempt).to.be.revertedWithCustomError(module, "DeliveryRehearsed");
  });

  return deploy;
}
