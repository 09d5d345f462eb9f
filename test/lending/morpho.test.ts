import { takeSnapshot, time } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { parseEther } from "ethers";
import { ethers } from "hardhat";
import { openLendingMarket } from "../../src/markets";
import { atlasFixture } from "../../src/testing";
import { seeded } from "../support/faulty-proxy";
import { accepted, eventsOf, lower, RUNS, sendingAs, stock, usd, usdc } from "./helpers";

describe("Morpho's maths", () => {
  it("matches the recorded cases, and follows every way in which a position changes", async () => {
    const atlas = await atlasFixture(ethers);
    const wbtc = await atlas.deployToken({ decimals: 8 });
    const morpho = await atlas.deployMorpho({ collateral: wbtc, price: usd(60_000), interest: true });
    const borrower = await morpho.openPosition({ collateral: 2_00000000n, debt: usdc(96_000) });
    const market = await openLendingMarket(ethers.provider, {
      protocol: "morpho",
      address: morpho.address,
      ids: [morpho.id],
    });
    const at = (dollars: number) => {
      // The cases were recorded on a market with interest, a few blocks after the loan.
      const snapshot = market.at({ aggregator: morpho.feed, price: usd(dollars) }, market.block.timestamp + 10);
      return snapshot.largest(snapshot.liquidatable()[0], { collateral: lower(wbtc), debt: lower(morpho.debt) });
    };
    expect(at(54_000)).to.include({ received: 1_85571793n, badDebt: 0n });
    expect(at(45_000)).to.include({ repaid: 86_220_000002n, received: 2_00000000n });

    for (const token of [wbtc, morpho.debt]) await stock(token, morpho.address);
    const own = await sendingAs(morpho.morpho, borrower);
    for (const step of [
      () => morpho.morpho.supplyCollateral(morpho.params, 1_00000000n, borrower, "0x"),
      () => own.withdrawCollateral(morpho.params, 50000000n, borrower, wbtc),
      () => morpho.morpho.repay(morpho.params, usdc(1_000), 0, borrower, "0x"),
      () => own.borrow(morpho.params, usdc(3_000), 0, borrower, wbtc),
      () => morpho.setPrice(usd(44_000)),
      () => morpho.morpho.liquidate(morpho.params, borrower, 10000000n, 0, "0x"),
    ]) {
      const before = market.at().position(borrower)!.health;
      await step();
      await market.sync();
      expect(market.at().position(borrower)!.health)
        .to.equal(await morpho.healthOf(borrower))
        .and.not.equal(before);
    }
  });

  it("agrees with Morpho on seeded markets, positions, prices, times and sizes", async () => {
    const random = seeded(20);
    const atlas = await atlasFixture(ethers);
    const first = await atlas.deployMorpho({ interest: true });
    const [collateral, debt] = [await atlas.deployToken({ decimals: 8 }), await atlas.deployToken()];
    const second = await first.createMarket({
      collateral,
      debt,
      feed: first.feed,
      lltv: parseEther("0.385"),
      interest: true,
    });
    const markets = [
      { ...first, units: [1e18, 1e6], lltv: 0.86, borrowers: [] as string[] },
      { ...second, units: [1e8, 1e18], lltv: 0.385, borrowers: [] as string[] },
    ];
    for (const { openPosition, units, lltv, borrowers, debt: token, address } of markets) {
      await stock(token, address);
      for (const ether of [200_000, 0.0001, 3.3, 71, 950]) {
        await time.increase(Math.ceil(random() * 100_000));
        const owed = ether * 2_000 * lltv * (0.8 + random() / 5.1) * units[1];
        borrowers.push(
          await openPosition({ collateral: BigInt(Math.floor(ether * units[0])), debt: BigInt(Math.floor(owed)) }),
        );
      }
    }
    const market = await openLendingMarket(ethers.provider, {
      protocol: "morpho",
      address: first.address,
      ids: [first.id, second.id],
    });
    expect(market.movedBy(first.feed)).to.have.members([lower(atlas.weth), lower(collateral)]);
    const start = await takeSnapshot();
    const seen = new Set<string>();

    for (let round = 0; round < 8 * RUNS; round++) {
      const price = usd(2_000 * (1.05 - 0.75 * random() ** 2));
      const timestamp = market.block.timestamp + 10 + Math.floor(random() * 5_000_000);
      const snapshot = market.at({ aggregator: first.feed, price }, timestamp);
      const sunk = snapshot.liquidatable().map(({ borrower }) => borrower);
      await start.restore();
      await first.setPrice(price);
      const priced = await takeSnapshot();
      for (const { morpho, params, id, borrowers } of markets) {
        for (const borrower of borrowers) {
          const position = snapshot.position(borrower, id)!;
          const limit =
            random() < 0.5 ? undefined : (position.debts[0].amount * BigInt(Math.ceil(random() * 999))) / 1_000n;
          const result = snapshot.largest(
            position,
            { collateral: params.collateralToken, debt: params.loanToken },
            limit,
          );
          expect(sunk.includes(lower(borrower))).to.equal(!("refused" in result));
          await priced.restore();
          await time.setNextBlockTimestamp(timestamp);
          const send = (seized: bigint, shares: bigint) =>
            morpho.liquidate(params, borrower, seized, shares, "0x", { gasLimit: 1e6 });
          if ("refused" in result) {
            seen.add(result.refused);
            await expect(send(0n, 1n)).to.be.revertedWith("position is healthy");
            continue;
          }
          const { argument, repaid, received, badDebt, after } = accepted(result);
          seen.add(argument.name);
          const sent = argument.name === "seizedAssets" ? send(argument.amount, 0n) : send(0n, argument.amount);
          const [event] = await eventsOf(morpho, sent, "Liquidate");
          expect([event.repaidAssets, event.seizedAssets, event.badDebtAssets]).to.eql([repaid, received, badDebt]);
          expect(repaid).to.be.at.most(limit ?? position.debts[0].amount);
          const left = await morpho.position(id, borrower);
          expect([left.borrowShares, left.collateral]).to.eql([after.shares, after.collaterals[0]?.amount ?? 0n]);
        }
      }
    }
    expect([...seen]).to.have.members(["healthy", "seizedAssets", "repaidShares"]);
  });
});
