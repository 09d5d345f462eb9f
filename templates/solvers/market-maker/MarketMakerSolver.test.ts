import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import { encodeRoute } from "hardhat-atlas/solver";
import { assertRevertedWith, assertWonBy, atlasFixture, populateCall } from "hardhat-atlas/viem/testing";
import { getAddress, type Hex, parseEther, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const SOLD = parseEther("1");
const BID = parseEther("0.9");
const STOCK = parseEther("10");
const DEPTH = parseEther("100");
// Roomy, so that the tests pass at a fork's gas price too. A bot signs what the auction at hand needs.
const MAX_GAS_COST = parseEther("1");

// #include v2-hop

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const [module, inverted] = [await atlas.mockIntentModule(), await atlas.mockIntentModule({ invert: true })];
  // The owner's key stays offline. It trusts the modules, and admits a bidding key, which signs every bid of `solver`.
  const deployed = await atlas.deploySolver("MarketMakerSolver");
  const solver = await deployed.addBidder();
  for (const each of [module, inverted]) await solver.contract.write.setTrustedModule([each.address, true]);

  // The solver holds both tokens, but has no daily limit yet.
  const { user } = atlas.accounts;
  const [sold, bought] = [await atlas.deployToken(), await atlas.deployToken()];
  for (const token of [sold, bought]) await token.write.mint([solver.address, STOCK]);
  await sold.write.mint([user.account.address, STOCK]);
  await sold.write.approve([atlas.addresses.atlas, STOCK], { account: user.account });
  const [tokenSold, tokenBought] = [getAddress(sold.address), getAddress(bought.address)];
  const intent = { tokenSold, sold: SOLD, tokenBought, bought: BID };
  const call = populateCall(module, "swap", [intent]);
  const purchase = populateCall(inverted, "swap", [{ ...intent, sold: 2n * SOLD }]);

  const pool = await atlas.deployPool([sold, DEPTH], [bought, DEPTH]);
  const route = encodeRoute({ hops: [hop(getAddress(pool.address), tokenSold, tokenBought)] }) as Hex;
  const proceeds = (997n * SOLD * DEPTH) / (1000n * DEPTH + 997n * SOLD);

  // solverOp.data is the call that the solver makes on itself, then its gas cap and its minimum profit.
  const { data: strategy } = populateCall(solver.contract, "fillAlongRoute", [route, tokenSold, tokenBought, BID]);
  const data = await solver.contract.read.withLimits([strategy, MAX_GAS_COST, 0n]);
  const { data: fromInventory } = populateCall(solver.contract, "fillFromInventory");
  const bidWith = (data: Hex) => solver.bid(BID, { data });
  const holdings = async () => [await atlas.balanceOf(solver, sold), await atlas.balanceOf(solver, bought)];
  const fills = { strategy, data, fromInventory, route, proceeds, kept: proceeds - BID };
  return { atlas, module, inverted, solver, bidWith, holdings, intent, call, purchase, sold, bought, user, ...fills };
}

describe("MarketMakerSolver", () => {
  it("fills a sale along a route, with none of its own tokens", async () => {
    const { atlas, module, solver, bidWith, holdings, call, data, kept, bought, user } =
      await networkHelpers.loadFixture(deploy);

    assertWonBy(await atlas.metacall({ module, call, solvers: [bidWith(data)] }), solver);

    assert.equal(await atlas.balanceOf(user, bought), BID);
    assert.deepEqual(await holdings(), [STOCK, STOCK + kept]);
  });

  it("fills a purchase along a route, and sells only the bid that it was sent", async () => {
    const { atlas, inverted, solver, holdings, purchase, data, kept, sold, bought, user } =
      await networkHelpers.loadFixture(deploy);

    assertWonBy(
      await atlas.metacall({ module: inverted, call: purchase, solvers: [solver.bid(SOLD, { data })] }),
      solver,
    );

    assert.equal(await atlas.balanceOf(user, sold), STOCK - SOLD);
    assert.equal(await atlas.balanceOf(user, bought), BID);
    assert.deepEqual(await holdings(), [STOCK, STOCK + kept]);
  });

  it("fills both from inventory, up to the daily limit that only its owner sets", async () => {
    const { atlas, module, inverted, solver, bidWith, holdings, call, purchase, fromInventory, bought } =
      await networkHelpers.loadFixture(deploy);
    const sale = { module, call, solvers: [bidWith(fromInventory)] };
    const raise = solver.contract.write.setDailyLimit([bought.address, STOCK], {
      account: atlas.accounts.user.account,
    });
    await assertRevertedWith(raise, solver.contract, "OnlyOwner");
    await solver.contract.write.setDailyLimit([bought.address, 2n * BID]);

    assertWonBy(await atlas.metacall(sale), solver);
    assertWonBy(
      await atlas.metacall({ module: inverted, call: purchase, solvers: [solver.bid(SOLD, { data: fromInventory })] }),
      solver,
    );

    assert.match(await (await atlas.metacall(sale)).explain(), /DailyLimitExceeded/);
    assert.deepEqual(await holdings(), [STOCK + 2n * SOLD, STOCK - 2n * BID]);
  });

  it("delivers the native token, from a route that ends in WETH", async () => {
    const { atlas, module, solver, intent, sold, user } = await networkHelpers.loadFixture(deploy);
    const [pool, weth] = [await atlas.deployPool([sold, DEPTH], [atlas.weth, DEPTH]), getAddress(atlas.weth.address)];
    const route = encodeRoute({ hops: [hop(getAddress(pool.address), intent.tokenSold, weth)] }) as Hex;
    const data = populateCall(solver.contract, "fillAlongRoute", [route, intent.tokenSold, weth, BID]);
    const call = populateCall(module, "swap", [{ ...intent, tokenBought: zeroAddress }]);
    const before = await atlas.balanceOf(user);

    assertWonBy(await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data })] }), solver);

    assert.equal(await atlas.balanceOf(user), before + BID);
  });

  it("does not make up for a route that has moved from its inventory", async () => {
    const { atlas, module, solver, holdings, intent, call, route, proceeds, bought } =
      await networkHelpers.loadFixture(deploy);
    await solver.contract.write.setDailyLimit([bought.address, STOCK]);
    const data = populateCall(solver.contract, "fillAlongRoute", [
      route,
      intent.tokenSold,
      intent.tokenBought,
      proceeds + 1n,
    ]);

    const result = await atlas.metacall({ module, call, solvers: [solver.bid(proceeds + 1n, { data })] });

    assert.match(await result.explain(), /RouteOutputTooLow/);
    assert.deepEqual(await holdings(), [STOCK, STOCK]);
  });

  it("fills only the intents of a module that its owner trusts, and takes no loan", async () => {
    const { atlas, module, solver, bidWith, call, data, user } = await networkHelpers.loadFixture(deploy);
    const other = await atlas.mockModule();
    await solver.contract.write.setTrustedModule([other.address, true]);

    const borrowing = await atlas.metacall({ module, call, solvers: [solver.bid(BID, { data, value: 1n })] });
    const noIntent = await atlas.metacall({
      module: other,
      call: { to: user.account.address },
      solvers: [bidWith(data)],
    });
    await solver.contract.write.setTrustedModule([module.address, false]);
    const untrusted = await atlas.metacall({ module, call, solvers: [bidWith(data)] });

    assert.match(await borrowing.explain(), /LoanNotAccepted/);
    assert.match(await noIntent.explain(), /NoIntentForwarded/);
    assert.match(await untrusted.explain(), /ModuleNotTrusted/);
  });

  it("keeps outside callers from its inventory fill", async () => {
    const { solver, fromInventory, user } = await networkHelpers.loadFixture(deploy);

    await assertRevertedWith(
      user.sendTransaction({ to: solver.address, data: fromInventory }),
      solver.contract,
      "OnlySelf",
    );
  });

  // #include solver-limits

  // #include solver-guards
});
