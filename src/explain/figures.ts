import { formatAmount, formatCount } from "../base/amounts";
import type { Unit } from "./types";

const NATIVE_SYMBOLS: Record<string, number[]> = {
  BNB: [56],
  POL: [137, 80002],
  MON: [143],
  HYPE: [999],
  SEI: [1328, 1329],
  BERA: [80069, 80094],
  PLUME: [98866, 98867],
};
const MAX_BRIEF_DIGITS = 9;
const DUST = 1_000_000n;

/** The native token of a chain that has Atlas. */
export function nativeUnit(chainId: bigint): Unit {
  const [symbol = "ETH"] = Object.entries(NATIVE_SYMBOLS).find(([, ids]) => ids.includes(Number(chainId))) ?? [];
  return { symbol, decimals: 18 };
}

/** An amount to the last digit, since a bid can fail by one unit. */
export function exact(amount: bigint, { symbol, decimals }: Unit): string {
  if (decimals === undefined) return `${formatCount(amount)} units of ${symbol}`;
  if (decimals === 18 && amount !== 0n && amount < DUST && amount > -DUST) {
    return symbol === "ETH" ? `${formatCount(amount)} wei` : `${formatCount(amount)} wei of ${symbol}`;
  }
  return formatAmount(amount, symbol, decimals);
}

/** An amount to four significant digits, for gas costs. */
export function rounded(amount: bigint, unit: Unit): string {
  const size = amount < 0n ? -amount : amount;
  const step = size < DUST ? 1n : 10n ** BigInt(size.toString().length - 4);
  return exact(((size + step / 2n) / step) * step * (amount < 0n ? -1n : 1n), unit);
}

/** The unit of gas prices. */
export const GWEI: Unit = { symbol: "gwei", decimals: 9 };

/** The two ends of an address or a hash. */
export function short(hex: string): string {
  return `${hex.slice(0, 6)}…${hex.slice(-4)}`;
}

/** An amount in a few characters, for a diagram: four significant digits, with `≈` if that changes it. */
export function brief(amount: bigint, unit: Unit): string {
  const text = rounded(amount, unit);
  const mark = text === exact(amount, unit) ? "" : "≈";
  const digits = /^[\d.,]+/.exec(text)?.[0] ?? "";
  if (digits.length <= MAX_BRIEF_DIGITS) return mark + text;
  return mark + Number(digits.replaceAll(",", "")).toExponential().replace("+", "") + text.slice(digits.length);
}
