import { expect } from "chai";
import fc from "fast-check";
import { type AaveReserve, AaveValuation } from "../../src/markets/lending/aave-math";
import type { ScaledPosition } from "../../src/markets/lending/adapter";
import { BorrowerIndex } from "../../src/markets/lending/borrower-index";
import { INDEX_FORMAT, IndexState, positionRecords, positionText } from "../../src/markets/lending/index-state";
import { seeded } from "../support/faulty-proxy";
import { RUNS, usd } from "./helpers";

const RAY = 10n ** 27n;
const DOLLARS = [2_000, 1, 60_000, 0.37];
const DECIMALS = [18, 6, 8, 2];
const reserves = DECIMALS.map((decimals, id): AaveReserve => {
  const rates = { supplyIndex: RAY, supplyRate: RAY / 50n, debtIndex: RAY, debtRate: (RAY * BigInt(id + 1)) / 10n };
  const terms = { threshold: 8_000n, bonus: 10_500n, protocolFee: 0n, isOpen: true, graceUntil: 0, liquidity: RAY };
  return { id, token: `${id}`, unit: 10n ** BigInt(decimals), updatedAt: 0, ...rates, ...terms };
});
const eModes = new Map([[1, { threshold: 9_500n, bonus: 10_100n, collaterals: 1n }]]);
const valuationAt = (dollars: number[], seconds = 0) =>
  new AaveValuation({ reserves, eModes, inOutage: false }, dollars.map(usd), seconds);
const keyOf = (number: number) => `0x${number.toString(16).padStart(40, "0")}`;

function randomPosition(random: () => number, number: number, value: number, health: number): ScaledPosition {
  const side = (total: number) => {
    const ids = [...new Set([0, 1].map(() => Math.floor(random() * 4)))].sort();
    const shares = ids.length === 1 ? [1] : ((share) => [share, 1 - share])(random());
    return {
      ids,
      amounts: ids.map((id, at) => BigInt(Math.ceil(((total * shares[at]) / DOLLARS[id]) * 10 ** DECIMALS[id]))),
    };
  };
  const [collaterals, debts] = [side(value), side((value * 0.8) / health)];
  const holdings = { eMode: random() < 0.2 ? 1 : 0, collaterals: collaterals.ids, debts: debts.ids };
  return { key: keyOf(number), holdings, amounts: [...collaterals.amounts, ...debts.amounts] };
}

describe("the sorted index", () => {
  it("misses no position that a look at all would find, as prices, interest and positions change", () => {
    const random = seeded(3);
    const index = new BorrowerIndex();
    let [dollars, total] = [DOLLARS, 0];
    for (let round = 0; round < 60 * RUNS; round++) {
      for (let count = round === 0 ? 800 : 25; count > 0; count--) {
        const number = Math.floor(random() * 800);
        if (random() < 0.1) index.delete(keyOf(number));
        else index.set(randomPosition(random, number, 10 ** (random() * 14 - 8), 0.98 + random() ** 2));
      }
      const moved = (spread: number) => dollars.map((price) => Math.max(price * spread ** (random() - 0.5), 1e-8));
      if (round % 3 === 0) index.sort(valuationAt((dollars = moved(1.03)), (round % 60) * 50_000));
      const valuation = valuationAt(moved([1.001, 1.3, 1e9][round % 3]), (round % 60) * 50_000);
      const sunk = (positions: Iterable<ScaledPosition>) =>
        [...positions]
          .filter((scaled) => valuation.toPosition(scaled)!.health < 10n ** 18n)
          .map(({ key }) => key)
          .sort();
      const expected = sunk(index.values());
      expect(sunk(index.search(valuation))).to.eql(expected);
      total += expected.length;
    }
    expect(total).to.be.above(1_000);
  });

  it("looks at few positions beyond those that a price sinks", () => {
    const random = seeded(4);
    const index = new BorrowerIndex();
    for (let number = 0; number < 10_000; number++) index.set(randomPosition(random, number, 1e4, 1.01 + 2 * random()));
    index.sort(valuationAt(DOLLARS));
    expect(index.search(valuationAt([1_940, ...DOLLARS.slice(1)]))).to.have.length.within(5, 100);
    expect(index.examined).to.be.below(100);
  });

  it("reads back what it stores, and no other text", () => {
    const position = randomPosition(seeded(5), 1, 1e4, 1.5);
    const text = positionText(position);
    const edits = fc.tuple(fc.nat(text.length), fc.nat(3), fc.stringMatching(/^[\d ,/:a-]{0,3}$/));
    const property = fc.property(edits, ([at, cut, added]) => {
      const edited = text.slice(0, at) + added + text.slice(at + cut);
      const [record, state] = [
        INDEX_FORMAT.decodeLine(INDEX_FORMAT.encode(positionRecords([edited])[0])),
        new IndexState(),
      ];
      if (record) state.apply(record);
      if (edited === text) expect([...state.index.values()].map(positionText)).to.eql([text]);
      else if (/[^\d ,/]/.test(edited.slice(44))) expect(record).to.equal(undefined);
    });
    fc.assert(property, { seed: 19, numRuns: 500 });
  });
});
