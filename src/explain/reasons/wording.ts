import { formatCount } from "../../base/amounts";
import { exact, GWEI, rounded } from "../figures";
import type { Reason, Unit } from "../types";

type Maybe = bigint | undefined;

/** A cause and a remedy that hold for any bundle, and a cause with the figures of one. */
export interface Wording<Facts> {
  cause: string;
  remedy: string;
  figures?(facts: Facts): string | undefined;
}

const ETHER: Unit = { symbol: "ETH", decimals: 18 };

/** The reason for a code, with figures if the facts have them. */
export function reasonFrom<Facts>(code: string, wording: Wording<Facts>, facts?: Facts): Reason {
  return { code, cause: (facts && wording.figures?.(facts)) ?? wording.cause, remedy: wording.remedy };
}

/** A sentence, or undefined if any of its figures is missing. */
export function sentence(parts: TemplateStringsArray, ...values: (string | number | Maybe)[]): string | undefined {
  return values.includes(undefined) ? undefined : String.raw({ raw: parts }, ...values);
}

/** Formats for `sentence`, which pass a missing figure on. */
export const show = {
  count: (value: Maybe): string | undefined => (value === undefined ? value : formatCount(value)),
  price: (value: Maybe): string | undefined => (value === undefined ? value : exact(value, GWEI)),
  exact: (value: Maybe, unit = ETHER): string | undefined => (value === undefined ? value : exact(value, unit)),
  rounded: (value: Maybe, unit = ETHER): string | undefined => (value === undefined ? value : rounded(value, unit)),
};

/** What is wrong with a signature. Any change to a signed field also makes it recover to a stranger. */
export function wrongSigner(signer: string | null | undefined, field: string, from: string): string | undefined {
  if (signer === null) return `The signature is missing or malformed, and ${field} is ${from}.`;
  return sentence`Signed by ${signer}, but ${field} is ${from}.`;
}
