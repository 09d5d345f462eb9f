import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { network } from "hardhat";
import {
  assertFailedIn,
  assertRejectedAs,
  assertRevertedWith,
  assertUnsolved,
  assertWonBy,
  atlasFixture,
  populateCall,
} from "hardhat-atlas/viem/testing";
import { concat, getAddress, maxUint256, parseEther, parseSignature, slice, zeroAddress } from "viem";

const { viem, networkHelpers } = await network.create();

const BID_TOKEN = zeroAddress;
const BID = parseEther("0.01");
const APP_CUT = BID / 10n;
const FUNDS = parseEther("10");
const SOLD = parseEther("1");
const DEPTH = parseEther("1000");
const NO_DEADLINE = maxUint256;

async function deploy() {
  const atlas = await atlasFixture(viem, { release: "1.6.4" });
  const { user } = atlas.accounts;
  // #if bidToken
  await atlas.deployToken({ at: BID_TOKEN });
  // #endif
  // All three pools are alike, so one quote fits each.
  const [sold, bought] = [await atlas.deployToken({ kind: "permit" }), await atlas.deployToken()];
  const pool = await atlas.deployPool([sold, DEPTH], [bought, DEPTH]);
  const soldForEther = await atlas.deployPool([sold, DEPTH], [atlas.weth, DEPTH]);
  const etherForBought = await atlas.deployPool([atlas.weth, DEPTH], [bought, DEPTH]);
  const router = await atlas.deployRouter(pool, soldForEther, etherForBought);
  const module = await atlas.deployModule("AnyRouterModule");
  await module.write.setRouter([router.address, true]);
  const [solver, rival] = [await atlas.mockSolver(), await atlas.mockSolver()];

  // The user approves Atlas, not the router. `data` is what the app would have sent to the router itself.
  await sold.write.mint([user.account.address, FUNDS]);
  await sold.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });
  const [path, to] = [[sold.address, bought.address], user.account.address];
  const [, quote] = await router.read.getAmountsOut([SOLD, path]);
  const { data } = populateCall(router, "swapExactTokensForTokens", [SOLD, 0n, path, to, NO_DEADLINE]);
  const tokens = {
    tokenIn: getAddress(sold.address),
    amountIn: SOLD,
    tokenOut: getAddress(bought.address),
    minOut: quote,
  };
  const order = { ...tokens, router: router.address, data, pools: [pool.address] };
  const request = { module, call: populateCall(module, "swap", [order]), solvers: [solver.bid(BID)] };
  const swap = async (changes: Partial<typeof order>) =>
    atlas.metacall({ ...request, call: populateCall(module, "swap", [{ ...order, ...changes }]) });
  const environment = await atlas.client.getEnvironment(user, module);
  return {
    atlas,
    module,
    request,
    order,
    swap,
    router,
    pool,
    solver,
    rival,
    sold,
    bought,
    path,
    quote,
    environment,
    user,
    to,
  };
}

describe("AnyRouterModule", () => {
  it("swaps, and splits the winning bid between the user and the app", async () => {
    const { atlas, module, request, solver, rival, sold, bought, quote, user } =
      await networkHelpers.loadFixture(deploy);
    const before = await atlas.balanceOf(user, BID_TOKEN);
    const revenue = await atlas.balanceOf(module, BID_TOKEN);

    const result = await atlas.metacall({
      ...request,
      solvers: [rival.bid(2n * BID, { fault: "revert" }), solver.bid(BID)],
    });

    assertWonBy(result, solver);
    assert.equal(await atlas.balanceOf(user, sold), FUNDS - SOLD);
    assert.equal(await atlas.balanceOf(user, bought), quote);
    assert.equal(await atlas.balanceOf(user, BID_TOKEN), before + BID - APP_CUT);
    assert.equal(await atlas.balanceOf(module, BID_TOKEN), revenue + APP_CUT);
  });

  // #if zeroSolvers && !requireFulfillment
  it("swaps when nobody bids", async () => {
    const { atlas, request, bought, quote, user } = await networkHelpers.loadFixture(deploy);

    assertUnsolved(await atlas.metacall({ ...request, solvers: [] }));
    assert.equal(await atlas.balanceOf(user, bought), quote);
  });
  // #else
  it("does nothing when nobody bids", async () => {
    const { atlas, request, sold, user } = await networkHelpers.loadFixture(deploy);

    assertRejectedAs(await atlas.metacall({ ...request, solvers: [] }), "NoSolverOp");
    assert.equal(await atlas.balanceOf(user, sold), FUNDS);
  });
  // #endif

  it("tells the auctioneer the pools to announce", async () => {
    const { module, request, pool } = await networkHelpers.loadFixture(deploy);

    const pools = await module.read.getPoolHints([request.call.data]);

    assert.deepEqual([...pools], [getAddress(pool.address)]);
  });

  it("counts only what this swap brings the user, whatever the router's calldata says", async () => {
    const { atlas, swap, router, pool, sold, bought, path, quote, environment, user } =
      await networkHelpers.loadFixture(deploy);
    await bought.write.mint([user.account.address, FUNDS]);
    await bought.write.mint([environment, FUNDS]);
    const { data } = populateCall(router, "swapExactTokensForTokens", [SOLD, 0n, path, pool.address, NO_DEADLINE]);

    for (const changes of [{ minOut: quote + 1n }, { data }]) {
      assert.match(await (await swap(changes)).explain(), /TooLittleDelivered/);
    }
    assert.equal(await atlas.balanceOf(user, sold), FUNDS);
  });

  it("passes on what the router pays its caller, refunds what it leaves, and ends its approval", async () => {
    const { atlas, swap, router, solver, sold, bought, path, quote, environment, user } =
      await networkHelpers.loadFixture(deploy);
    const [cost] = await router.read.getAmountsIn([quote, path]);
    const { data } = populateCall(router, "swapTokensForExactTokens", [quote, FUNDS, path, environment, NO_DEADLINE]);

    assertWonBy(await swap({ amountIn: FUNDS, data }), solver);

    assert.equal(await atlas.balanceOf(user, bought), quote);
    assert.equal(await atlas.balanceOf(user, sold), FUNDS - cost);
    assert.equal(await sold.read.allowance([environment, router.address]), 0n);
  });

  it("buys the native token", async () => {
    const { atlas, swap, router, sold, quote, environment, user } = await networkHelpers.loadFixture(deploy);
    const path = [sold.address, atlas.weth.address];
    const { data } = populateCall(router, "swapExactTokensForETH", [SOLD, 0n, path, environment, NO_DEADLINE]);
    const before = await atlas.balanceOf(user);

    await swap({ tokenOut: zeroAddress, data });

    // #if bidToken
    assert.equal(await atlas.balanceOf(user), before + quote);
    // #else
    assert.equal(await atlas.balanceOf(user), before + quote + BID - APP_CUT);
    // #endif
  });

  it("sells the native token for a user who bundles, and takes no other value", async () => {
    const { atlas, module, request, order, router, solver, bought, quote, user, to } =
      await networkHelpers.loadFixture(deploy);
    const path = [atlas.weth.address, bought.address];
    const { data } = populateCall(router, "swapExactETHForTokens", [0n, path, to, NO_DEADLINE]);
    const call = populateCall(module, "swap", [{ ...order, tokenIn: zeroAddress, data }], { value: SOLD });

    assert.match(
      await (await atlas.metacall({ ...request, call, bundler: atlas.accounts.bundler })).explain(),
      /ValueNotAccepted/,
    );
    for (const wrong of [
      { ...call, value: SOLD + 1n },
      { ...request.call, value: SOLD },
    ]) {
      assert.match(await (await atlas.metacall({ ...request, call: wrong, bundler: user })).explain(), /WrongValue/);
    }
    assertWonBy(await atlas.metacall({ ...request, call, bundler: user }), solver);
    assert.equal(await atlas.balanceOf(user, bought), quote);
  });

  it("takes a permit in place of an approval, even one that a stranger has used first", async () => {
    const { atlas, module, request, order, solver, sold, bought, quote, user, to } =
      await networkHelpers.loadFixture(deploy);
    await sold.write.approve([atlas.addresses.atlas, 0n], { account: user.account });
    const { chainId } = atlas.client.domain;
    const domain = { name: await sold.read.name(), version: "1", chainId, verifyingContract: getAddress(sold.address) };
    const message = { owner: to, spender: atlas.addresses.atlas, value: SOLD, nonce: 0n, deadline: NO_DEADLINE };
    const types = {
      Permit: [
        { name: "owner", type: "address" },
        { name: "spender", type: "address" },
        { name: "value", type: "uint256" },
        { name: "nonce", type: "uint256" },
        { name: "deadline", type: "uint256" },
      ],
    };
    const { v, r, s } = parseSignature(await user.signTypedData({ domain, types, primaryType: "Permit", message }));
    const call = populateCall(module, "swapWithPermit", [order, { deadline: NO_DEADLINE, v: Number(v), r, s }]);
    const unused = await networkHelpers.takeSnapshot();

    assertWonBy(await atlas.metacall({ ...request, call }), solver);
    assert.equal(await atlas.balanceOf(user, bought), quote);

    await unused.restore();
    await sold.write.permit([to, atlas.addresses.atlas, SOLD, NO_DEADLINE, Number(v), r, s]);
    assertWonBy(await atlas.metacall({ ...request, call }), solver);
  });

  it("calls only routers that governance has listed", async () => {
    const { module, swap, router, user, to } = await networkHelpers.loadFixture(deploy);
    const asUser = await viem.getContractAt("AnyRouterModule", module.address, { client: { wallet: user } });

    await assertRevertedWith(asUser.write.setRouter([router.address, true]), module, "NotGovernance");
    await assertRevertedWith(
      asUser.write.setRouterWithSpender([router.address, router.address, false]),
      module,
      "NotGovernance",
    );
    await assertRevertedWith(module.write.setRouterWithSpender([to, router.address, false]), module, "RouterHasNoCode");
    await assertRevertedWith(module.write.setRouterWithSpender([router.address, to, false]), module, "RouterHasNoCode");
    await module.write.setRouter([router.address, false]);

    assert.match(await (await swap({})).explain(), /UnlistedRouter/);
  });

  it("runs nothing but its own swap, and that only in a metacall", async () => {
    const { atlas, module, request, order, sold, user } = await networkHelpers.loadFixture(deploy);
    const elsewhere = { ...request.call, to: sold.address };
    const otherFunction = { ...request.call, data: concat(["0x12345678", slice(request.call.data, 4)]) };
    const permit = { deadline: 0n, v: 27, r: slice(order.data, 0, 32), s: slice(order.data, 0, 32) };

    for (const call of [elsewhere, otherFunction]) assertFailedIn(await atlas.metacall({ ...request, call }), "PreOps");
    await assertRevertedWith(user.sendTransaction(request.call), module, "MustBeDelegatecalled");
    await assertRevertedWith(module.write.swapWithPermit([order, permit]), module, "MustBeDelegatecalled");
  });

  it("refuses a swap with no minimum, of a token for itself, or of a token that takes a fee", async () => {
    const { atlas, swap, sold, user } = await networkHelpers.loadFixture(deploy);
    const taxed = await atlas.deployToken({ kind: "fee" });
    await taxed.write.mint([user.account.address, FUNDS]);
    await taxed.write.approve([atlas.addresses.atlas, FUNDS], { account: user.account });

    assertFailedIn(await swap({ minOut: 0n }), "PreOps");
    assertFailedIn(await swap({ tokenOut: getAddress(sold.address) }), "PreOps");
    assert.match(await (await swap({ tokenIn: getAddress(taxed.address) })).explain(), /TokenTakesFee/);
  });

  // #include module-revenue

  // #include module-payouts

  // #include module-guards
});
