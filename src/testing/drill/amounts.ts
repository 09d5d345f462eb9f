import { ZERO_ADDRESS } from "../../protocol/operations";

/** Stands for the native token among tokens. */
export const NATIVE: string = ZERO_ADDRESS;

/** The total of some amounts. */
export function sum(amounts: bigint[]): bigint {
  return amounts.reduce((total, amount) => total + amount, 0n);
}

/** The amount, or zero if it is negative. */
export function positive(amount: bigint): bigint {
  return amount > 0n ? amount : 0n;
}

/** Each value once, in the order of first appearance. */
export function distinct<Value>(values: Value[]): Value[] {
  return [...new Set(values)];
}

/** An amount for a message. A token goes by its address, since its name is anyone's text. */
export function formatTokens(amount: bigint, token: string): string {
  return token === NATIVE ? `${amount} wei` : `${amount} units of token ${token}`;
}
