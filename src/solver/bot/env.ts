import { typedAmount } from "../../base/amounts";
import { integer } from "../../base/input";
import { isSet, listOf, type Parse, parseAddress, readVariable, type Variables } from "../kit/variables";

/** Reads a bot's own environment variables. One with no fallback must be set. An error names it, and never shows it. */
export interface BotEnv {
  /** Whether it is set and not blank. */
  has(name: string): boolean;
  /** A checksummed address. */
  address(name: string, fallback?: string): string;
  /** Checksummed addresses, with commas between them. */
  addresses(name: string, fallback?: string[]): string[];
  /** A whole number from `min` to `max`, which are at first 0 and no limit. */
  integer(name: string, options?: { min?: number; max?: number; fallback?: number }): number;
  /** An amount of the native token, such as `0.01` or `5 gwei`, in wei. */
  ether(name: string, fallback?: bigint): bigint;
  /** Any other kind. `parse` gives undefined for a wrong text, and `form` ends the sentence "Set it to …". */
  custom<Value>(name: string, form: string, parse: (text: string) => Value | undefined, fallback?: Value): Value;
}

/** A reader of these variables. */
export function botEnv(env: Variables): BotEnv {
  function custom<Value>(name: string, form: string, parse: Parse<Value>, fallback?: Value): Value {
    return fallback === undefined || isSet(env, name) ? readVariable(env, name, form, parse) : fallback;
  }
  return {
    custom,
    has: (name) => isSet(env, name),
    address: (name, fallback) => custom(name, "an address", parseAddress, fallback),
    addresses: (name, fallback) => custom(name, "addresses, with commas between them", listOf(parseAddress), fallback),
    ether: (name, fallback) =>
      custom(name, "an amount such as 0.01 or 5 gwei", (text) => typedAmount.read(text), fallback),
    integer(name, { min = 0, max, fallback } = {}) {
      const rule = integer(min, max);
      return custom(name, rule.expected, (text) => rule.read(/^-?\d+$/.test(text) && Number(text)), fallback);
    },
  };
}
