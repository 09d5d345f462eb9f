import { takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { Contract, MaxUint256, parseEther } from "ethers";
import { ethers } from "hardhat";
import { type LendingMarket, openLendingMarket } from "../../src/markets";
import { type Aave, type AtlasFixture, atlasFixture, type TestToken } from "../../src/testing";
import { seeded } from "../support/faulty-proxy";
import { accepted, eventsOf, lower, RUNS, sendingAs, stock, usd, usdc } from "./helpers";

const ERRORS: Record<string, string> = {
  healthy: "HealthFactorNotBelowThreshold",
  dust: "MustNotLeaveDust",
  "no-collateral": "CollateralCannotBeLiquidated",
  "no-debt": "SpecifiedCurrencyNotBorrowedByUser",
};

describe("Aave's maths", () => {
  let atlas: AtlasFixture;
  const open = (aave: Aave) => openLendingMarket(ethers.provider, { protocol: "aave", address: aave.address });
  before(async () => (atlas = await atlasFixture(ethers)));

  describe("in the recorded cases", () => {
    let aave: Aave;
    let market: LendingMarket;
    before(async () => {
      aave = await atlas.deployAave({ eModes: [{}] });
      await stock(aave.debt, aave.address);
      market = await open(aave);
    });
    const pair = () => ({ collateral: lower(aave.collateral), debt: lower(aave.debt) });
    const ROWS = [
      ["half", 100, 155_000, 1_800, "0.96387", 77_500_000000n, 44993055555555555555n, 0n],
      ["all", 100, 155_000, 1_750, "0.93710", 155_000_000000n, 92557142857142857142n, 0n],
      ["bad debt", 100, 155_000, 1_500, "0.80323", 142_857_142858n, 99523809523809523809n, 12_142_857142n],
      ["small", 1, 1_550, 1_800, "0.96387", 1_550_000000n, 899861111111111111n, 0n],
      ["two debts", 100, 108_000, 1_800, "0.97647", 76_500_000000n, 44412500000000000000n, 0n],
      ["eMode", 100, 185_000, 1_920, "0.98595", 92_500_000000n, 48610677083333333333n, 0n],
    ] as const;

    for (const [name, ether, owed, dollars, health, repaid, received, badDebt] of ROWS) {
      it(`matches "${name}" to the wei, before the price lands, and so does the pool`, async () => {
        await aave.setPrice(usd(2_000));
        const debt: [unknown, bigint][] = [[aave.debt, usdc(owed)]];
        if (name === "two debts") debt.push([aave.collateral, parseEther("25")]);
        const eMode = name === "eMode" ? 1 : 0;
        const borrower = await aave.openPosition({ collateral: parseEther(`${ether}`), debt: debt as never, eMode });
        await market.sync();
        expect(market.at().position(borrower)!.health).to.be.above(10n ** 18n);

        const snapshot = market.at({ aggregator: aave.feed, price: usd(dollars) });
        const position = snapshot.liquidatable().find((found) => found.borrower === lower(borrower))!;
        expect((Number(position.health) / 1e18).toFixed(5)).to.equal(health);
        expect(snapshot.liquidate(position, pair())).to.include({ repaid, received, badDebt });
        if (name === "small") expect(snapshot.liquidate(position, pair(), usdc(800))).to.eql({ refused: "dust" });

        await aave.setPrice(usd(dollars));
        const sent = aave.pool.liquidationCall(aave.collateral, aave.debt, borrower, MaxUint256, false);
        const [event] = await eventsOf(aave.pool, sent, "LiquidationCall");
        expect([event.debtToCover, event.liquidatedCollateralAmount]).to.eql([repaid, received]);
      });
    }

    it("refuses a paused reserve, and one in its grace period, as the pool does", async () => {
      await aave.setPrice(usd(2_000));
      const borrower = await aave.openPosition({ collateral: parseEther("100"), debt: usdc(155_000) });
      await aave.setPrice(usd(1_800));
      const send = () => aave.pool.liquidationCall(aave.collateral, aave.debt, borrower, MaxUint256, false);
      const predict = async (seconds = 0) => {
        await market.sync();
        const snapshot = market.at([], market.block.timestamp + seconds);
        return snapshot.largest(snapshot.position(borrower)!, pair());
      };
      await aave.configurator["setReservePause(address,bool)"](aave.debt, true);
      expect(await predict()).to.eql({ refused: "paused" });
      await expect(send()).to.be.revertedWithCustomError(aave.pool, "ReservePaused");
      await aave.configurator["setReservePause(address,bool,uint40)"](aave.debt, false, 600);
      expect(await predict(600)).to.eql({ refused: "paused" });
      expect(await predict(601)).to.include({ repaid: usdc(77_500) });
      await expect(send()).to.be.revertedWithCustomError(aave.pool, "LiquidationGraceSentinelCheckFailed");
    });

    it("follows every way in which a position changes", async () => {
      await aave.setPrice(usd(2_000));
      const [one, other] = [
        await aave.openPosition({ collateral: parseEther("10"), debt: usdc(1_000) }),
        await aave.openPosition({ collateral: parseEther("10"), debt: usdc(2_000) }),
      ];
      const pool = await sendingAs(aave.pool, one);
      const transfers = new Contract(await pool.getReserveAToken(aave.collateral), aave.debt.interface, pool.runner);
      const steps = [
        () => transfers.transfer(other, parseEther("2")),
        () => pool.withdraw(aave.collateral, parseEther("1"), one),
        () => aave.pool.supply(aave.debt, usdc(500), one, 0),
        () => pool.setUserUseReserveAsCollateral(aave.debt, false),
        () => pool.setUserUseReserveAsCollateral(aave.debt, true),
        () => pool.setUserEMode(1),
        () => aave.configurator.setEModeCategory(1, 8_000, 9_000, 10_200, "changed"),
        () => aave.configurator.configureReserveAsCollateral(aave.collateral, 5_000, 6_000, 10_800),
        () => pool.borrow(aave.collateral, parseEther("1"), 2, 0, one),
        () => aave.pool.repay(aave.debt, usdc(400), 2, other),
      ];
      for (const step of steps) {
        await market.sync();
        await step();
        await market.sync();
        for (const user of [one, other])
          expect(market.at().position(user)!.health, `${step}`).to.equal(await aave.healthOf(user));
      }
      await aave.pool.repay(aave.debt, usdc(1_600), 2, other);
      await market.sync();
      expect(market.at().position(other)).to.equal(undefined);
    });
  });

  it("agrees with the pool on seeded positions, prices, times, pairs and sizes", async () => {
    const random = seeded(19);
    const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(random() * items.length)];
    const assets: { token: TestToken; decimals: number; dollars: number }[] = [];
    for (const [decimals, dollars] of [
      [18, 2_345.67891],
      [6, 0.99987],
      [8, 61_234.5],
    ]) {
      assets.push({ token: await atlas.deployToken({ decimals }), decimals, dollars });
    }
    const terms = [
      {},
      { ltv: 7_500, threshold: 7_800, bonus: 10_450, protocolFee: 0 },
      { bonus: 10_750, protocolFee: 2_000 },
    ];
    const aave = await atlas.deployAave({
      collateral: assets[0].token,
      debt: assets[1].token,
      interest: true,
      reserves: assets.map(({ token, dollars }, index) => ({ token, price: usd(dollars), ...terms[index] })),
      eModes: [{ collaterals: [assets[0].token] }],
    });
    const worth = ({ token, decimals, dollars }: (typeof assets)[number], value: number) =>
      [token, BigInt(Math.ceil((value / dollars) * 10 ** decimals))] as const;
    // A large borrower, so that deposits earn interest too.
    await aave.openPosition({
      collateral: [worth(assets[2], 5e13)],
      debt: [worth(assets[0], 1e12), worth(assets[1], 5e8), worth(assets[2], 1e13)],
    });
    await time.increase(40_000_000);
    const borrowers: string[] = [];
    for (let count = 0; count < 14; count++) {
      const [value, eMode] = [pick([300, 2_600, 4_000, 9_000, 250_000]) * (1 + random() / 3), count % 5 === 0 ? 1 : 0];
      const some = (total: number, from = assets) => {
        const [first, second, share] = [pick(from), pick(from), random()];
        return first === second
          ? [worth(first, total)]
          : [worth(first, total * share), worth(second, total * (1 - share))];
      };
      const collateral = some(value, eMode ? [assets[0]] : assets);
      borrowers.push(await aave.openPosition({ collateral, debt: some(value * (eMode ? 0.92 : 0.745)), eMode }));
    }
    for (const { token } of assets) await stock(token, aave.address);
    const feeds = await Promise.all(assets.map(({ token }) => aave.oracle.getSourceOfAsset(token)));
    // Nothing is synced from here on: the chain goes back to this block after each case.
    const [market, start] = [await open(aave), await takeSnapshot()];
    const seen = new Set<string>();

    for (let round = 0; round < 12 * RUNS; round++) {
      const spread = pick([0.15, 0.3, 0.9]);
      const prices = assets.map(({ dollars }) => usd(dollars * (1 + spread * (random() - 0.5))));
      const timestamp = market.block.timestamp + 10 + Math.floor(random() * 20_000_000);
      const snapshot = market.at(
        prices.map((price, index) => ({ aggregator: feeds[index], price })),
        timestamp,
      );
      await start.restore();
      for (const [index, price] of prices.entries()) await aave.setPrice(price, assets[index].token);
      const priced = await takeSnapshot();
      await time.increaseTo(timestamp);
      const healths = await Promise.all(borrowers.map((borrower) => aave.healthOf(borrower)));
      expect(borrowers.map((borrower) => snapshot.position(borrower)!.health)).to.eql(healths);
      const sunk = snapshot.liquidatable().filter(({ borrower }) => borrowers.map(lower).includes(borrower));
      expect(sunk.map(({ borrower }) => borrower)).to.have.members(
        borrowers.filter((_, at) => healths[at] < 10n ** 18n).map(lower),
      );

      for (const position of [...sunk, snapshot.position(pick(borrowers))!]) {
        const owed = pick(position.debts);
        const collateral = random() < 0.9 ? pick(position.collaterals).token : lower(pick(assets).token);
        const pair = { collateral, debt: owed.token };
        const asked = random() < 0.4 ? MaxUint256 : (owed.amount * BigInt(Math.ceil(random() * 1_000))) / 1_000n;
        const [exact, fitted] = [snapshot.liquidate(position, pair, asked), snapshot.largest(position, pair, asked)];
        const send = async (amount: bigint) => {
          await priced.restore();
          await time.setNextBlockTimestamp(timestamp);
          return aave.pool.liquidationCall(collateral, owed.token, position.borrower, amount, false, { gasLimit: 2e6 });
        };
        if ("refused" in exact) {
          seen.add(exact.refused);
          await expect(send(asked)).to.be.revertedWithCustomError(aave.pool, ERRORS[exact.refused]);
          if ("refused" in fitted) continue;
          seen.add("stepped back");
          await expect(send(fitted.repaid + 1n)).to.be.revertedWithCustomError(aave.pool, "MustNotLeaveDust");
        }
        const { repaid, received, badDebt, argument, after } = accepted(fitted);
        const sent = send("refused" in exact ? argument.amount : asked);
        const [event] = await eventsOf(aave.pool, sent, "LiquidationCall");
        expect([event.debtToCover, event.liquidatedCollateralAmount]).to.eql([repaid, received]);
        const deficits = await eventsOf(aave.pool, sent, "DeficitCreated");
        expect(deficits.find(({ debtAsset }) => lower(debtAsset) === owed.token)?.amountCreated ?? 0n).to.equal(
          badDebt,
        );
        const account = await aave.pool.getUserAccountData(position.borrower);
        const totals = [after.collaterals, after.debts].map((side) => side.reduce((sum, { value }) => sum + value, 0n));
        expect([account[0], account[1], account.healthFactor]).to.eql([...totals, after.health]);
        if (badDebt > 0n) seen.add("bad debt");
        if (asked === MaxUint256 && argument.amount < owed.amount) seen.add("capped");
        if (position.eMode) seen.add("eMode");
      }
    }
    expect([...seen]).to.include.members(["healthy", "dust", "stepped back", "bad debt", "capped", "eMode"]);
  });
});
