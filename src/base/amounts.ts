// Numbers as people type them, and amounts as we print them.
import type { Rule } from "./input";

const UNIT_DECIMALS: Record<string, number> = { wei: 0, gwei: 9, eth: 18, ether: 18 };
const NUMBER = /^(-?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,2}))?\s*(wei|gwei|eth|ether)?$/;
const MAX_LENGTH = 120;
/** With no unit, an amount of this many whole tokens was surely meant as wei. */
const IMPLAUSIBLE_TOKENS = 10n ** 9n;

/** A whole number as typed: `1000`, `1_000`, `1,000,000`, `1e18`, `0x3e8`, or in wei from `1.5 ether` or `2 gwei`. */
export const typedInteger: Rule<bigint> = {
  expected: "a whole number",
  remedy: "Write it as 1000, 1_000, 1e18 or 1.5 ether.",
  read(value) {
    if (typeof value === "bigint" || Number.isSafeInteger(value)) return BigInt(value as bigint | number);
    if (typeof value !== "string") return undefined;
    const text = value.trim();
    if (/^0x[\da-f]{1,64}$/i.test(text)) return BigInt(text);
    // Only groups of three count as thousands, so that 1,5 is not read as 15.
    return parseNumber(/^-?\d{1,3}([, ]\d{3})+$/.test(text) ? text.replace(/[, ]/g, "") : text, 0)?.value;
  },
};

/** An amount of the native token as typed, in wei: `0.1`, `1_000`, `1 ether`, `5 gwei` or `1e18 wei`. */
export const typedAmount: Rule<bigint> = {
  expected: "an amount of the native token",
  remedy: "Give whole tokens with a point, such as 0.1, or name the unit, such as 1 ether or 1e18 wei.",
  read(value) {
    const parsed = typeof value === "string" ? parseNumber(value.trim(), 18) : undefined;
    if (!parsed || parsed.value < 0n) return undefined;
    return parsed.hasUnit || parsed.value < IMPLAUSIBLE_TOKENS * 10n ** 18n ? parsed.value : undefined;
  },
};

/** An amount in its smallest unit as a decimal number, exactly and with no trailing zero. */
export function formatUnits(amount: bigint, decimals = 18): string {
  const digits = (amount < 0n ? -amount : amount).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return `${amount < 0n ? "-" : ""}${digits.slice(0, point)}${fraction && `.${fraction}`}`;
}

/** An amount with its unit, such as `0.25 ETH`. */
export function formatAmount(amount: bigint, symbol: string, decimals = 18): string {
  return `${formatUnits(amount, decimals)} ${symbol}`;
}

/** A count with its thousands marked, such as `2,000,000`. */
export function formatCount(count: bigint | number): string {
  return count.toLocaleString("en-US");
}

// Works on the digits, since a float would round.
function parseNumber(text: string, defaultDecimals: number): { value: bigint; hasUnit: boolean } | undefined {
  const match = text.length > MAX_LENGTH ? null : NUMBER.exec(text.toLowerCase().replace(/(?<=\d)_(?=\d)/g, ""));
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0", unit] = match as (string | undefined)[];
  if (!whole && !fraction) return undefined;
  const shift = (unit ? UNIT_DECIMALS[unit] : defaultDecimals) + Number(exponent) - fraction.length;
  const digits = BigInt(`${sign}${whole}${fraction}`);
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift < 0 && digits % scale !== 0n) return undefined;
  return { value: shift < 0 ? digits / scale : digits * scale, hasUnit: unit !== undefined };
}
