import { loadFixture } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { type AddressLike, MaxUint256, ZeroAddress } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { atlasFixture, type BidOptions, type MetacallRequest } from "../../src/testing";
import {
  type BackrunModule,
  GasSponsorModule__factory,
  InvertBidModule__factory,
  type Payouts,
  SwapIntentModule__factory,
} from "../../typechain-types";
import { BID_TOKEN, deployWithTokenBids } from "../support/token-bids";

const [SOLD, MINIMUM, DEPTH] = [10_000n, 9_000n, 10n ** 12n];
const GAS_PRICE = ethers.parseUnits("10", "gwei");
const PRESETS = ["backrun", "swap-intent", "invert-bid", "gas-sponsor"] as const;

/** One auction, what is done to the user around it, and who takes funds out afterwards. */
const STEP = fc.record({
  preset: fc.constantFrom(...PRESETS),
  bought: fc.integer({ min: 0, max: 3 }),
  gift: fc.bigInt({ min: 0n, max: 2n * MINIMUM }),
  refusesEther: fc.boolean(),
  blocked: fc.boolean(),
  offers: fc.array(
    fc.record({
      // Around the minimum, before and after two roundings or two fees.
      amount: fc.constantFrom(0n, MINIMUM - 1n, MINIMUM, MINIMUM + 1n, MINIMUM + 2n, 9_150n, 9_200n, 9_900n),
      fault: fc.option(fc.constantFrom("revert" as const, "keepLoan" as const), { nil: undefined, freq: 2 }),
    }),
    { minLength: 1, maxLength: 2 },
  ),
  afterwards: fc.constantFrom("nothing", "claim", "collect"),
});
type Step = typeof STEP extends fc.Arbitrary<infer Value> ? Value : never;

async function deploy() {
  const atlas = await atlasFixture(ethers, { release: "1.6.4" });
  const { user, governance, bundler } = atlas.accounts;
  const sold = await atlas.deployToken();
  await sold.mint(user, DEPTH);
  await sold.connect(user).approve(atlas.addresses.atlas, DEPTH);
  const forSale = [await atlas.deployToken()];
  for (const kind of ["no-return", "rounding", "fee"] as const) forSale.push(await atlas.deployToken({ kind }));
  const router = await atlas.deployRouter(await atlas.deployPool([sold, DEPTH], [forSale[0], DEPTH]));
  const modules = {
    backrun: await deployWithTokenBids<BackrunModule>(atlas, "backrun", router),
    "swap-intent": await atlas.deployModule(new SwapIntentModule__factory()),
    "invert-bid": await atlas.deployModule(new InvertBidModule__factory()),
    "gas-sponsor": await atlas.deployModule(new GasSponsorModule__factory()),
  };
  const sponsor = modules["gas-sponsor"];
  await sponsor.setBundler(bundler, true);
  await sponsor.setRate(100_000n, GAS_PRICE);
  await sponsor.setAllowance(user, MaxUint256);
  const bidToken = await atlas.deployToken({ kind: "blocklist", at: BID_TOKEN });
  const solvers = [await atlas.mockSolver(), await atlas.mockSolver()];
  return { atlas, user, governance, sold, forSale, router, modules, bidToken, solvers };
}
type World = Awaited<ReturnType<typeof deploy>>;

async function requestFor(world: World, { preset, offers }: Step, bought: AddressLike): Promise<MetacallRequest> {
  const { modules, sold: tokenSold, router, user } = world;
  const bids = (toBid: (amount: bigint) => [bigint, BidOptions?]) =>
    offers.map(({ amount, fault }, index) =>
      world.solvers[index].bid(toBid(amount)[0], { ...toBid(amount)[1], fault }),
    );
  const shared = { module: modules[preset], gasPrice: GAS_PRICE, keepOrder: true };
  if (preset === "swap-intent") {
    const intent = { tokenSold, amountSold: SOLD, tokenBought: bought, minBought: MINIMUM };
    const call = await modules[preset].swap.populateTransaction(intent);
    return { ...shared, call, solvers: bids((pay) => [0n, { pay }]) };
  }
  if (preset === "invert-bid") {
    const intent = { tokenSold, maxSold: SOLD, tokenBought: bought, amountBought: MINIMUM };
    const call = await modules[preset].swap.populateTransaction(intent);
    return { ...shared, call, solvers: bids((amount) => [SOLD / 2n, { deliver: { token: bought, amount } }]) };
  }
  const path = [tokenSold, bought];
  const swap = await router.swapTokensForExactTokens.populateTransaction(MINIMUM, SOLD, path, user, MaxUint256);
  if (preset === "backrun") return { ...shared, call: swap, solvers: bids((amount) => [amount]) };

  await world.governance.sendTransaction({ to: modules[preset], value: 100_000n * GAS_PRICE });
  return { ...shared, call: { to: world.governance }, solvers: bids((amount) => [amount]) };
}

/** Plays a step, checks the three invariants, and returns what happened. */
async function play(world: World, step: Step): Promise<string[]> {
  const { atlas, user, governance, sold, bidToken, modules } = world;
  const module = modules[step.preset] as unknown as Payouts;
  const isIntent = step.preset === "swap-intent" || step.preset === "invert-bid";
  const bought = world.forSale[isIntent ? step.bought : 0];
  const environment = await atlas.client.getEnvironment(user, module);
  await governance.sendTransaction({ to: environment, value: step.gift });
  if (isIntent) await bought.mint(environment, step.gift);
  await bidToken.setBlocked(user, step.blocked);
  const request = await requestFor(world, step, bought);
  const [soldBefore, boughtBefore] = [await sold.balanceOf(user), await bought.balanceOf(user)];

  await ethers.provider.send("hardhat_setCode", [user.address, step.refusesEther ? "0x60006000fd" : "0x"]);
  const result = await atlas.metacall(request);
  await ethers.provider.send("hardhat_setCode", [user.address, "0x"]);

  // Only an intent that nobody fills may revert: no payment to the user sinks an auction.
  expect(result.status).to.be.oneOf(["won", "unsolved"]);
  const paid = soldBefore - (await sold.balanceOf(user));
  expect(paid).to.be.at.most(SOLD);
  if (paid > 0n) expect((await bought.balanceOf(user)) - boughtBefore, "the user's minimum").to.be.at.least(MINIMUM);
  if (isIntent) expect(paid > 0n).to.equal(result.status === "won");

  const tokens = [ZeroAddress, bidToken, sold, bought];
  for (const token of result.reverted ? [] : tokens) {
    expect(await atlas.balanceOf(environment, token), "left in the environment").to.equal(0n);
  }

  const owedBefore = (await module.totalClaimable(ZeroAddress)) + (await module.totalClaimable(bidToken));
  await takeOut(world, step);
  for (const token of tokens) {
    const owed = await module.claimable(token, user);
    expect(await module.totalClaimable(token)).to.equal(owed);
    expect(await atlas.balanceOf(module, token), "the balance behind claims").to.be.at.least(owed);
  }
  return [`${step.preset} ${result.status}`, ...(owedBefore > 0n ? [`owed, then ${step.afterwards}`] : [])];
}

async function takeOut(
  { atlas, user, governance, bidToken, modules }: World,
  { preset, afterwards }: Step,
): Promise<void> {
  const sponsor = modules["gas-sponsor"];
  for (const token of [ZeroAddress, bidToken]) {
    if (afterwards === "claim") await modules[preset].connect(user).claim(token, governance);
    if (afterwards === "collect") await modules.backrun.collectRevenue(token, governance);
  }
  if (afterwards !== "collect") return;
  const budget = (await atlas.balanceOf(sponsor)) - (await sponsor.totalClaimable(ZeroAddress));
  await expect(sponsor.withdraw(governance, budget + 1n)).to.be.revertedWithCustomError(sponsor, "AboveSurplus");
  await sponsor.withdraw(governance, budget);
}

describe("modules on the kit, over a seeded run of auctions", () => {
  it("cover what they owe, give the user the minimum, and leave the environment empty", async () => {
    const world = await loadFixture(deploy);
    const seen = new Set<string>();

    for (const step of fc.sample(STEP, { seed: 14, numRuns: process.env.FULL_TESTS === "1" ? 600 : 60 })) {
      const events = await play(world, step).catch((cause: Error) => {
        throw new Error(`${cause.message} in ${fc.stringify(step)}`, { cause });
      });
      for (const event of events) seen.add(event);
    }

    const endings = PRESETS.flatMap((preset) => [`${preset} won`, `${preset} unsolved`]);
    expect([...seen]).to.include.members([...endings, "owed, then claim", "owed, then collect"]);
  });
});
