import { loadFixture, time } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { ethers } from "hardhat";
import { buildPlan, decodeObjective } from "../../src/sdk";
import {
  Checkout__factory,
  Disburser__factory,
  GuardedSwap__factory,
  Roots__factory,
  SchedulingSolver__factory,
  Subscription__factory,
} from "../../typechain-types";
import { APP, deployWorld, encode, eventsOf, expectRefusal, FUNDS, NO_POLICY, word } from "./world";

const E18 = 10n ** 18n;
const someone = () => ethers.Wallet.createRandom().address;

describe("objectives, end to end", () => {
  it("checks out with a partner from a hint, and a debt that a later call must clear", async () => {
    const { atlas, module, token, user, governance, pursue } = await loadFixture(deployWorld);
    const goods = await atlas.deployToken();
    const shop = await new Checkout__factory(governance).deploy(module, APP, goods, token);
    await goods.mint(shop, 100n);
    const { run } = await pursue({
      calls: [
        await shop.buy.populateTransaction(5n),
        await token.approve.populateTransaction(shop, 15n),
        { ...(await shop.settle.populateTransaction()), dependsOn: [1], skippable: true },
      ],
      spend: [{ token, amount: 20n }],
      minimums: [{ token: goods, amount: 5n }],
    });
    const partner = someone();
    const hints = { partner: encode(["address"], partner) };

    await expectRefusal(run({ steps: [0, 1], hints }), "DemandNotMet");
    await expectRefusal(run({ steps: [1, 2, 0], hints }), "DemandNotMet");
    await expectRefusal(run(), 'NoSuchHint(key: "partner")');
    expect((await run({ steps: [1, 0, 2], hints })).status).to.equal("won");

    expect(await shop.debt()).to.equal(0n);
    expect(await token.balanceOf(partner)).to.equal(15n);
    expect(await token.balanceOf(user)).to.equal(FUNDS - 15n);
    expect(await goods.balanceOf(user)).to.equal(5n);
  });

  it("swaps on liquidity that the solver adds before and removes after, under a later slippage check", async () => {
    const { atlas, module, token, other, user, governance, pursue } = await loadFixture(deployWorld);
    const [depth, added] = [10n * E18, 990n * E18];
    const pool = await atlas.deployPool([token, depth], [other, depth]);
    const guard = await new GuardedSwap__factory(governance).deploy(module, APP, await atlas.deployRouter(pool));
    const maker = await atlas.deploySolver(new SchedulingSolver__factory(), module);
    for (const each of [token, other]) await each.mint(maker, added);
    const { objective, call } = await pursue({
      calls: [
        await token.approve.populateTransaction(guard, E18),
        { ...(await guard.swap.populateTransaction([token, other], E18)), dependsOn: [0] },
        await guard.checkSlippage.populateTransaction(),
      ],
      spend: [{ token, amount: E18 }],
      minimums: [{ token: other, amount: 0n }],
    });

    const { act, limitLoss, solve } = maker.contract;
    const acts = (...calls) =>
      Promise.all(calls.map(async (each) => act.populateTransaction((await each).to, 0n, (await each).data)));
    const limits = [await limitLoss.populateTransaction(token, 0n), await limitLoss.populateTransaction(other, E18)];
    limits.push(await limitLoss.populateTransaction(pool, 0n));
    await maker.contract.setDailyLimit(other, E18);
    for (const { fragment } of [pool.mint, pool.burn])
      await maker.contract.setCallAllowed(pool, fragment.selector, true);
    const add = await acts(
      token.transfer.populateTransaction(pool, added),
      other.transfer.populateTransaction(pool, added),
      pool.mint.populateTransaction(maker),
    );
    const remove = await acts(pool.transfer.populateTransaction(pool, added), pool.burn.populateTransaction(maker));
    const run = async (...steps) => {
      const data = await solve.populateTransaction(buildPlan(objective, { steps }));
      return atlas.metacall({ module, call, solvers: [maker.bid(0n, { data })] });
    };

    await expectRefusal(run(0, 1, 2), "TooMuchSlippage");
    await expectRefusal(run(2, 0, 1), "DemandNotMet");
    expect(await run(...limits, ...add, 0, 1, ...remove, 2)).to.be.wonBy(maker);

    expect((await other.balanceOf(user)) - FUNDS).to.be.within((99n * E18) / 100n, E18);
    expect(await pool.totalSupply()).to.equal(depth);
    // The fee is the solver's: at par, it holds more than it did.
    expect((await token.balanceOf(maker)) + (await other.balanceOf(maker))).to.be.above(2n * added);
  });

  it("verifies on chain a value that was computed off chain, and used before it was verified", async () => {
    const { module, governance, pursue } = await loadFixture(deployWorld);
    const roots = await new Roots__factory(governance).deploy(module, APP);
    const root = 123_456_789_012_345n;
    const { run } = await pursue({
      calls: [
        await roots.keepResultOf.populateTransaction(1),
        { ...(await roots.verify.populateTransaction(root * root + 7n)), exposeReturn: true },
      ],
    });
    const plan = (hint: bigint, claim: bigint) => ({ hints: { root: word(hint) }, claims: { 1: word(claim) } });

    await expectRefusal(run(plan(root + 1n, root + 1n)), "NotTheRoot");
    await expectRefusal(run(plan(root, 5n)), "FalseClaim(step: 1, call: 1,");
    expect(await roots.kept()).to.equal(0n);
    expect((await run(plan(root, root))).status).to.equal("won");

    expect(await roots.kept()).to.equal(root);
  });

  it("disburses tokens from a list that the validator signed, once", async () => {
    const { atlas, module, token, governance, pursue, act } = await loadFixture(deployWorld);
    const validator = ethers.Wallet.createRandom();
    const disburser = await new Disburser__factory(governance).deploy(module, APP, token);
    await token.mint(disburser, 100n);
    const payees = [someone(), someone()];
    const hints = { payouts: encode(["address[]", "uint256[]"], payees, [30n, 12n]) };
    const disburse = disburser.disburse.populateTransaction();
    const { call, bid, run } = await pursue({ calls: [await disburse] });

    await expectRefusal(run({ hints }), "NoValidator");
    await module.setPolicy(APP, { ...NO_POLICY, validator });
    const policyFree = await pursue({ appId: ethers.id("another app"), calls: [await disburse] });
    await expectRefusal(policyFree.run({ hints }), "WrongApp");

    const { userOp } = await atlas.buildBundle({ module, call });
    const validatorSignature = await atlas.client.signHints(userOp, hints, validator);
    const send = async (steps) =>
      atlas.metacall({ module, call, userOp, solvers: [await bid({ steps, hints, validatorSignature })] });
    await expectRefusal(send([0, await act(disburse)]), "NotAUserCall");
    expect((await send([0])).status).to.equal("won");

    expect(await Promise.all(payees.map((payee) => token.balanceOf(payee)))).to.deep.equal([30n, 12n]);
  });

  it("runs a recurring objective, and then the successor that it announced", async () => {
    const { module, token, user, governance, pursueBuilt } = await loadFixture(deployWorld);
    const subscription = await new Subscription__factory(governance).deploy(module, APP, token);
    // As a wallet would: the announced objective goes into the next user operation as it is.
    const sign = (announced) =>
      pursueBuilt(decodeObjective(module.interface.encodeFunctionData("pursue", [announced])));

    const first = await sign(await subscription.objectiveFor(0));
    const [successor] = eventsOf(await first.run(), subscription, "Successor");
    const second = await sign(successor.objective);
    await expectRefusal(second.run(), "NotDue");
    await time.increaseTo(successor.due);
    await expectRefusal(first.run(), "NotDue");
    const [third] = eventsOf(await second.run(), subscription, "Successor");

    expect(successor.user).to.equal(user.address);
    expect(third.objective).to.deep.equal(await subscription.objectiveFor(2));
    expect(await subscription.rounds(user)).to.equal(2n);
    expect(await token.balanceOf(user)).to.equal(FUNDS - 20n);
  });
});
