// Morpho Blue's liquidations, with its rounding. Property tests hold it to the real contract.
import { ceilDiv, max, min } from "../../base/bigint";
import * as math from "../../protocol/morpho-math";
import type { ScaledPosition, Valuation } from "./adapter";
import type { Liquidation, LiquidationPair, LiquidationRefusal, Position } from "./types";

const { PRICE_SCALE, WAD } = math;
const ADDRESS_LENGTH = 42;

/** A market as of its last update. */
export interface MorphoMarket {
  params: NonNullable<Position["market"]>;
  totals: math.BorrowTotals;
  /** Each second's interest. */
  rate: bigint;
  updatedAt: number;
}

type PricedMarket = Pick<MorphoMarket, "params" | "totals"> & { price: bigint };

/** Markets of Morpho, each at its price, at a time. An asset's number is its market's place among them. */
export class MorphoValuation implements Valuation {
  readonly #markets: PricedMarket[];

  constructor(markets: readonly MorphoMarket[], prices: readonly bigint[], timestamp: number) {
    this.#markets = markets.map(({ params, totals, rate, updatedAt }, index) => {
      const assets = math.withInterest(totals.assets, rate, BigInt(Math.max(timestamp - updatedAt, 0)));
      return { params, totals: { assets, shares: totals.shares }, price: prices[index] };
    });
  }

  collateral(index: number): number {
    const { price, params } = this.#markets[index];
    return Number(price * params.lltv) / 1e54;
  }

  debt(index: number): number {
    return Number(math.toAssetsUp(PRICE_SCALE, this.#markets[index].totals)) / 1e36;
  }

  toPosition({ key, holdings, amounts }: ScaledPosition): Position | undefined {
    const market = this.#markets[holdings.debts[0]];
    return market.price === 0n ? undefined : positionIn(market, key.slice(0, ADDRESS_LENGTH), amounts[0], amounts[1]);
  }

  liquidate(position: Position, pair: LiquidationPair, repay?: bigint): Liquidation | LiquidationRefusal {
    const market = this.#markets.find(({ params }) => params.id === position.market?.id);
    const [pledged, owed] = [position.collaterals.at(0), position.debts.at(0)];
    if (position.health >= WAD) return { refused: "healthy" };
    if (pledged?.token !== pair.collateral.toLowerCase()) return { refused: "no-collateral" };
    if (!market || !position.shares || owed?.token !== pair.debt.toLowerCase()) return { refused: "no-debt" };
    const { params, totals, price } = market;
    if (price === 0n) return { refused: "no-price" };

    const incentive = math.incentiveOf(params.lltv);
    let shares = min(position.shares, math.toSharesDown(repay ?? owed.amount, totals));
    let received = (((math.toAssetsDown(shares, totals) * incentive) / WAD) * PRICE_SCALE) / price;
    let argument: Liquidation["argument"] = { name: "repaidShares", amount: shares };
    // Morpho reverts when asked for more than there is, so the collateral has to be named instead.
    if (received > pledged.amount) {
      received = pledged.amount;
      shares = math.toSharesUp(ceilDiv(ceilDiv(received * price, PRICE_SCALE) * WAD, incentive), totals);
      argument = { name: "seizedAssets", amount: received };
    }
    if (shares <= 0n) return { refused: "too-small" };

    const repaid = math.toAssetsUp(shares, totals);
    const totalsAfter = { assets: max(totals.assets - repaid, 0n), shares: totals.shares - shares };
    const [collateralLeft, sharesLeft] = [pledged.amount - received, position.shares - shares];
    const isBankrupt = collateralLeft === 0n;
    return {
      collateral: pledged.token,
      debt: owed.token,
      repaid,
      received,
      protocolFee: 0n,
      badDebt: isBankrupt ? min(totalsAfter.assets, math.toAssetsUp(sharesLeft, totalsAfter)) : 0n,
      argument,
      after: positionIn(
        { ...market, totals: totalsAfter },
        position.borrower,
        collateralLeft,
        isBankrupt ? 0n : sharesLeft,
      ),
    };
  }

  /** Morpho has no close factor and no dust, so it takes any size. */
  largest(position: Position, pair: LiquidationPair, limit?: bigint): Liquidation | LiquidationRefusal {
    return this.liquidate(position, pair, limit);
  }
}

function positionIn(
  { params, totals, price }: PricedMarket,
  borrower: string,
  pledged: bigint,
  shares: bigint,
): Position {
  const owed = math.toAssetsUp(shares, totals);
  const collateral = { token: params.collateralToken, amount: pledged, value: (pledged * price) / PRICE_SCALE };
  return {
    borrower,
    market: params,
    shares,
    health: math.healthOf(pledged, owed, price, params.lltv),
    collaterals: pledged === 0n ? [] : [collateral],
    debts: shares === 0n ? [] : [{ token: params.loanToken, amount: owed, value: owed }],
  };
}
