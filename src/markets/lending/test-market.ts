// The fixture's `TestLendingMarket`: one pair, no interest, and a position goes whole.
import { min } from "../../base/bigint";
import { MAX_HEALTH, WAD } from "../../protocol/morpho-math";
import { addressIn, type LendingAdapter, type MarketState, topicOf, type Valuation, wrongMarket } from "./adapter";
import { type BlockReader, toAddress, view } from "./block-reader";
import type { LiquidationPair, Position } from "./types";

const THRESHOLD_PERCENT = 80n;
const BONUS_PERCENT = 110n;
const BORROWED = topicOf("Borrowed(address,uint256,uint256)");
const LIQUIDATED = topicOf("Liquidated(address,address,uint256,uint256)");
const HOLDINGS = { eMode: 0, collaterals: [0], debts: [0] };

/** A `TestLendingMarket`. */
export function testMarketAdapter(market: string): LendingAdapter {
  return {
    borrowFilter: { address: market, topics: [BORROWED] },
    keysIn: ({ topics }) => [addressIn(topics[1])],
    keysOf: (borrower) => [borrower],
    readState: (reader) => readState(reader, market),
  };
}

async function readState(reader: BlockReader, market: string): Promise<MarketState> {
  const parts = await reader.read(["collateralToken()", "debtToken()", "feed()"].map((name) => view(market, name)));
  if (parts.some(({ length }) => length !== 1)) {
    throw wrongMarket(market, "does not answer as a TestLendingMarket does", "Check its address and its protocol.");
  }
  const [collateral, debt, feed] = parts.map(([part]) => toAddress(part));
  const answer = view(feed, "latestAnswer()");
  const [[price = 0n], [collateralDecimals = 0n], [debtDecimals = 0n], [feedDecimals = 0n]] = await reader.read([
    answer,
    ...[collateral, debt, feed].map((part) => view(part, "decimals()")),
  ]);
  const scale = 10n ** (feedDecimals + collateralDecimals);
  return {
    tokens: [
      { address: collateral, decimals: Number(collateralDecimals) },
      { address: debt, decimals: Number(debtDecimals) },
    ],
    sources: [{ token: collateral, address: feed, read: { target: feed, data: answer.data }, price }],
    filter: { address: [market], topics: [[BORROWED, LIQUIDATED]] },
    at: ([each]) => valuation({ collateral, debt }, each * 10n ** debtDecimals, scale),
    async readPositions(positionReader, keys) {
      const reads = keys.map((key) => ({ ...view(market, "positions(address)", key), words: 2 }));
      return (await positionReader.readAll(reads)).map((amounts, index) =>
        amounts[1] === 0n ? undefined : { key: keys[index], holdings: HOLDINGS, amounts },
      );
    },
  };
}

/** One unit of collateral is worth `price / scale` units of debt. */
function valuation(tokens: LiquidationPair, price: bigint, scale: bigint): Valuation {
  const toPosition = (borrower: string, pledged: bigint, owed: bigint): Position => ({
    borrower,
    health: owed === 0n ? MAX_HEALTH : (((pledged * THRESHOLD_PERCENT * price) / scale) * WAD) / (owed * 100n),
    collaterals:
      pledged === 0n ? [] : [{ token: tokens.collateral, amount: pledged, value: (pledged * price) / scale }],
    debts: owed === 0n ? [] : [{ token: tokens.debt, amount: owed, value: owed }],
  });
  const liquidate: Valuation["liquidate"] = ({ borrower, health, collaterals, debts }, pair, repay) => {
    const [pledged, owed] = [collaterals.at(0), debts.at(0)];
    if (health >= WAD) return { refused: "healthy" };
    if (pledged?.token !== pair.collateral.toLowerCase()) return { refused: "no-collateral" };
    if (owed?.token !== pair.debt.toLowerCase()) return { refused: "no-debt" };
    if (price === 0n) return { refused: "no-price" };
    const repaid = owed.amount;
    if ((repay ?? repaid) < repaid) return { refused: "too-small" };
    const received = min(pledged.amount, (repaid * BONUS_PERCENT * scale) / (price * 100n));
    const after = toPosition(borrower, pledged.amount - received, 0n);
    const argument = { name: "debtToCover", amount: repaid } as const;
    return { ...tokens, repaid, received, protocolFee: 0n, badDebt: 0n, argument, after };
  };
  return {
    collateral: () => Number(price * THRESHOLD_PERCENT) / Number(scale * 100n),
    debt: () => 1,
    toPosition: ({ key, amounts }) => (price === 0n ? undefined : toPosition(key, amounts[0], amounts[1])),
    liquidate,
    largest: liquidate,
  };
}
