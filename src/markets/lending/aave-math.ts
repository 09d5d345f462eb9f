// Aave 3.6's interest, health and liquidations, with its rounding. Property tests hold it to the real pool.
import { ceilDiv, min } from "../../base/bigint";
import { MAX_HEALTH, WAD } from "../../protocol/morpho-math";
import type { ScaledPosition, Valuation } from "./adapter";
import type { Liquidation, LiquidationPair, LiquidationRefusal, Position, PositionBalance } from "./types";

const RAY = 10n ** 27n;
const BPS = 10_000n;
const YEAR = 365n * 86_400n;
/** At this health or below, a whole debt may be repaid. Below it, the sequencer's grace period does not apply. */
const LOW_HEALTH = (95n * WAD) / 100n;
/** In the base currency: a collateral or a debt below the first may go whole, and less than the second may not be left. */
const SMALL_POSITION = 2_000n * 10n ** 8n;
const MIN_LEFTOVER = SMALL_POSITION / 2n;

/** What is lent against a collateral, and what its liquidator takes, in basis points. */
export interface CollateralTerms {
  threshold: bigint;
  bonus: bigint;
}

/** A reserve as of its last update. Indexes and yearly rates are in rays. */
export interface AaveReserve extends CollateralTerms {
  id: number;
  token: string;
  unit: bigint;
  protocolFee: bigint;
  /** Active, and not paused. */
  isOpen: boolean;
  graceUntil: number;
  /** What can be withdrawn. */
  liquidity: bigint;
  supplyIndex: bigint;
  supplyRate: bigint;
  debtIndex: bigint;
  debtRate: bigint;
  updatedAt: number;
}

/** A pool's reserves and settings. */
export interface AaveRules {
  reserves: readonly AaveReserve[];
  /** `collaterals` has a bit for each reserve's id. */
  eModes: ReadonlyMap<number, CollateralTerms & { collaterals: bigint }>;
  /** Whether the oracle's sentinel holds liquidations back, after an outage of the sequencer. */
  inOutage: boolean;
}

/** A reserve at a price, with its indexes brought up to a time. */
type Asset = AaveReserve & { price: bigint };

/** The two sides of a liquidation that Aave would consider. */
interface Sides {
  pledged: PositionBalance;
  owed: PositionBalance;
  collateral: Asset;
  debt: Asset;
  bonus: bigint;
}

const halfUp = (dividend: bigint, divisor: bigint): bigint => (dividend + divisor / 2n) / divisor;
const totalValue = (balances: readonly PositionBalance[]): bigint =>
  balances.reduce((sum, { value }) => sum + value, 0n);

/** Aave at some prices, in the order of its reserves, and at a time. */
export class AaveValuation implements Valuation {
  readonly #byId: (Asset | undefined)[] = [];
  readonly #byToken = new Map<string, Asset>();

  constructor(
    private readonly rules: AaveRules,
    prices: readonly bigint[],
    private readonly timestamp: number,
  ) {
    for (const [index, reserve] of rules.reserves.entries()) {
      const asset = { ...reserve, ...indexesAt(reserve, timestamp), price: prices[index] };
      this.#byId[asset.id] = asset;
      this.#byToken.set(asset.token, asset);
    }
  }

  collateral(id: number, eMode: number): number {
    const asset = this.#byId[id];
    if (!asset) return 0;
    return Number(asset.supplyIndex * asset.price * this.#terms(asset, eMode).threshold) / Number(asset.unit) / 1e31;
  }

  debt(id: number): number {
    const asset = this.#byId[id];
    return asset ? Number(asset.debtIndex * asset.price) / Number(asset.unit) / 1e27 : 0;
  }

  toPosition({ key, holdings, amounts }: ScaledPosition): Position | undefined {
    const collaterals: PositionBalance[] = [];
    const debts: PositionBalance[] = [];
    for (const [index, id] of [...holdings.collaterals, ...holdings.debts].entries()) {
      const asset = this.#byId[id];
      if (!asset?.price) return undefined;
      if (index < holdings.collaterals.length) collaterals.push(collateralOf(asset, amounts[index]));
      else debts.push(debtOf(asset, amounts[index]));
    }
    return this.#withHealth(key, holdings.eMode, collaterals, debts);
  }

  liquidate(position: Position, pair: LiquidationPair, repay?: bigint): Liquidation | LiquidationRefusal {
    const sides = this.#sides(position, pair);
    return "refused" in sides ? sides : this.#liquidate(position, sides, repay);
  }

  largest(position: Position, pair: LiquidationPair, limit?: bigint): Liquidation | LiquidationRefusal {
    const sides = this.#sides(position, pair);
    if ("refused" in sides) return sides;
    const whole = this.#liquidate(position, sides, limit);
    if (!("refused" in whole) || whole.refused === "too-small") return whole;
    const repay = min(largestPart(sides), limit ?? sides.owed.amount);
    return repay > 0n ? this.#liquidate(position, sides, repay) : whole;
  }

  #terms(asset: Asset, eMode: number): CollateralTerms {
    const category = eMode === 0 ? undefined : this.rules.eModes.get(eMode);
    return category && (category.collaterals >> BigInt(asset.id)) & 1n ? category : asset;
  }

  #withHealth(borrower: string, eMode: number, collaterals: PositionBalance[], debts: PositionBalance[]): Position {
    let weighted = 0n;
    for (const { token, value } of collaterals)
      weighted += value * this.#terms(this.#byToken.get(token)!, eMode).threshold;
    const owed = totalValue(debts);
    const health = owed === 0n ? MAX_HEALTH : halfUp(weighted * WAD, owed) / BPS;
    return { borrower, eMode, health, collaterals, debts };
  }

  #sides(position: Position, pair: LiquidationPair): Sides | LiquidationRefusal {
    const collateral = this.#byToken.get(pair.collateral.toLowerCase());
    const debt = this.#byToken.get(pair.debt.toLowerCase());
    if (!collateral) return { refused: "no-collateral" };
    if (!debt) return { refused: "no-debt" };
    const isOpen = [collateral, debt].every((asset) => asset.isOpen && asset.graceUntil < this.timestamp);
    if (!isOpen || (this.rules.inOutage && position.health >= LOW_HEALTH)) return { refused: "paused" };
    if (position.health >= WAD) return { refused: "healthy" };
    const pledged = position.collaterals.find(({ token }) => token === collateral.token);
    const owed = position.debts.find(({ token }) => token === debt.token);
    if (!pledged) return { refused: "no-collateral" };
    if (!owed) return { refused: "no-debt" };
    if (collateral.price === 0n || debt.price === 0n) return { refused: "no-price" };
    return { pledged, owed, collateral, debt, bonus: this.#terms(collateral, position.eMode ?? 0).bonus };
  }

  #liquidate(position: Position, sides: Sides, repay?: bigint): Liquidation | LiquidationRefusal {
    const { pledged, owed, collateral, debt, bonus } = sides;
    const debtToCover = min(repay ?? owed.amount, closeLimit(position, sides));
    const [toCollateral, toDebt] = [debt.price * collateral.unit, collateral.price * debt.unit];
    let seized = halfUp(((debtToCover * toCollateral) / toDebt) * bonus, BPS);
    let repaid = debtToCover;
    if (seized > pledged.amount) {
      seized = pledged.amount;
      repaid = ceilDiv(((seized * toDebt) / toCollateral) * BPS, bonus);
    }
    if (seized <= 0n) return { refused: "too-small" };
    if (repaid < owed.amount && seized < pledged.amount) {
      const debtLeft = ceilDiv((owed.amount - repaid) * debt.price, debt.unit);
      const collateralLeft = ((pledged.amount - seized) * collateral.price) / collateral.unit;
      if (debtLeft < MIN_LEFTOVER || collateralLeft < MIN_LEFTOVER) return { refused: "dust" };
    }
    const protocolFee = halfUp((seized - halfUp(seized * BPS, bonus)) * collateral.protocolFee, BPS);
    const received = seized - protocolFee;
    const isBankrupt = (seized * collateral.price) / collateral.unit === totalValue(position.collaterals);
    const scaledRepaid = ((isBankrupt ? owed.amount : repaid) * RAY) / debt.debtIndex;
    if (scaledRepaid === 0n) return { refused: "too-small" };
    if (received > collateral.liquidity) return { refused: "no-liquidity" };

    // An index is at least one ray, so an amount tells its scaled balance exactly.
    const scale = (amount: bigint): bigint => ceilDiv(amount * RAY, collateral.supplyIndex);
    const collateralLeft =
      seized === pledged.amount ? 0n : scale(pledged.amount) - scale(received) - scale(protocolFee);
    const debtLeft = (owed.amount * RAY) / debt.debtIndex - scaledRepaid;
    const collaterals = replace(position.collaterals, pledged, collateralOf(collateral, collateralLeft));
    const debts = isBankrupt ? [] : replace(position.debts, owed, debtOf(debt, debtLeft));
    return {
      collateral: collateral.token,
      debt: debt.token,
      repaid,
      received,
      protocolFee,
      badDebt: isBankrupt ? owed.amount - repaid : 0n,
      argument: { name: "debtToCover", amount: debtToCover },
      after: this.#withHealth(position.borrower, position.eMode ?? 0, collaterals, debts),
    };
  }
}

/** Deposits earn simple interest between updates, and debts compound by three terms of the Taylor series. */
function indexesAt(reserve: AaveReserve, timestamp: number): Pick<AaveReserve, "supplyIndex" | "debtIndex"> {
  const seconds = BigInt(Math.max(timestamp - reserve.updatedAt, 0));
  const linear = (reserve.debtRate * seconds) / YEAR;
  const compounded = linear + halfUp(linear * (linear / 2n + halfUp(linear * (linear / 6n), RAY)), RAY);
  return {
    supplyIndex: halfUp((RAY + (reserve.supplyRate * seconds) / YEAR) * reserve.supplyIndex, RAY),
    debtIndex: halfUp((RAY + compounded) * reserve.debtIndex, RAY),
  };
}

function collateralOf({ token, supplyIndex, price, unit }: Asset, scaled: bigint): PositionBalance {
  const amount = (scaled * supplyIndex) / RAY;
  return { token, amount, value: (amount * price) / unit };
}

function debtOf({ token, debtIndex, price, unit }: Asset, scaled: bigint): PositionBalance {
  const amount = ceilDiv(scaled * debtIndex, RAY);
  return { token, amount, value: ceilDiv(amount * price, unit) };
}

function replace(balances: readonly PositionBalance[], old: PositionBalance, next: PositionBalance): PositionBalance[] {
  return balances.map((balance) => (balance === old ? next : balance)).filter(({ amount }) => amount > 0n);
}

/** The most of this debt that one call may repay: all, or half of the borrower's debts over every reserve. */
function closeLimit(position: Position, { pledged, owed, debt }: Sides): bigint {
  const isCapped = pledged.value >= SMALL_POSITION && owed.value >= SMALL_POSITION && position.health > LOW_HEALTH;
  const half = halfUp(totalValue(position.debts), 2n);
  return isCapped && owed.value > half ? (half * debt.unit) / debt.price : owed.amount;
}

/** The most that can be repaid with no dust left on either side, and within the collateral that the reserve holds. */
function largestPart({ pledged, owed, collateral, debt, bonus }: Sides): bigint {
  const debtKept = ((MIN_LEFTOVER - 1n) * debt.unit) / debt.price + 1n;
  const collateralKept = ceilDiv(MIN_LEFTOVER * collateral.unit, collateral.price);
  const seized = min(pledged.amount - collateralKept, collateral.liquidity);
  if (seized <= 0n) return 0n;
  const principal = (seized * BPS + BPS / 2n - 1n) / bonus;
  const repay = ((principal + 1n) * collateral.price * debt.unit - 1n) / (debt.price * collateral.unit);
  return min(repay, owed.amount - debtKept);
}
