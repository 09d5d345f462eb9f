import type { Located } from "../program";
import type { Fact } from "./facts";
import type { Machine } from "./machine";
import { derived, type Value, ZERO } from "./value";

/** All that an account holds of a token. */
export function wholeBalance(m: Machine, account: Value, token: Value, at: Located): Value {
  const holder = account.name === "self" && !m.context.delegated ? { ...account, name: "module" } : account;
  const from = token.from.includes("input") ? (["input", "balance"] as const) : (["balance"] as const);
  const value: Value = { ...derived(), from, balances: [{ holder, less: [] }] };
  return { ...value, ifFalse: belowFacts(m, value, ZERO, at) };
}

/** The facts that hold where a value is below a bound. There are none unless it is a whole balance. */
export function belowFacts(m: Machine, { balances }: Value, bound: Value, node: Located): Fact[] {
  if (!balances || !m.state.live) return [];
  const at = m.place(node);
  const comparison = { at, balances, bound, frame: m.frame.id, reverts: false, paidOut: false };
  return [`low:${m.balanceComparisons.push(comparison) - 1}`];
}
