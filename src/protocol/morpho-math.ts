// Morpho Blue's arithmetic, with its rounding. The lending markets and the fixture both use it.
import { ceilDiv, min } from "../base/bigint";

export const WAD = 10n ** 18n;
/** An oracle's price is the loan units that this many units of collateral are worth. */
export const PRICE_SCALE = WAD * WAD;
/** The health of a position with no debt. */
export const MAX_HEALTH = 2n ** 256n - 1n;
const VIRTUAL_SHARES = 10n ** 6n;
const MAX_INCENTIVE = (115n * WAD) / 100n;
const INCENTIVE_CURSOR = (3n * WAD) / 10n;

/** All that a market has lent, and the shares in it. */
export interface BorrowTotals {
  assets: bigint;
  shares: bigint;
}

/** A debt after some seconds, at a rate a second. Morpho compounds by three terms of the Taylor series. */
export function withInterest(assets: bigint, rate: bigint, seconds: bigint): bigint {
  const linear = rate * seconds;
  const square = (linear * linear) / (2n * WAD);
  return assets + (assets * (linear + square + (square * linear) / (3n * WAD))) / WAD;
}

/** What shares owe. */
export function toAssetsUp(shares: bigint, totals: BorrowTotals): bigint {
  return ceilDiv(shares * (totals.assets + 1n), totals.shares + VIRTUAL_SHARES);
}

/** What shares count for when they buy collateral. */
export function toAssetsDown(shares: bigint, totals: BorrowTotals): bigint {
  return (shares * (totals.assets + 1n)) / (totals.shares + VIRTUAL_SHARES);
}

/** The fewest shares that are worth these assets. */
export function toSharesUp(assets: bigint, totals: BorrowTotals): bigint {
  return ceilDiv(assets * (totals.shares + VIRTUAL_SHARES), totals.assets + 1n);
}

/** The most shares that these assets repay. */
export function toSharesDown(assets: bigint, totals: BorrowTotals): bigint {
  return (assets * (totals.shares + VIRTUAL_SHARES)) / (totals.assets + 1n);
}

/** What the collateral may owe over what it does owe. It is below 1e18 exactly when Morpho allows a liquidation. */
export function healthOf(collateral: bigint, debt: bigint, price: bigint, lltv: bigint): bigint {
  const allowed = (((collateral * price) / PRICE_SCALE) * lltv) / WAD;
  return debt === 0n ? MAX_HEALTH : (allowed * WAD) / debt;
}

/** The worth that a liquidator takes for each 1e18 that it repays. */
export function incentiveOf(lltv: bigint): bigint {
  return min(MAX_INCENTIVE, (WAD * WAD) / (WAD - (INCENTIVE_CURSOR * (WAD - lltv)) / WAD));
}
