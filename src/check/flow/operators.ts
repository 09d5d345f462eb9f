import type { Located } from "../program";
import { equal, greater } from "./comparisons";
import { intersection, isLowBalance, union } from "./facts";
import type { Machine } from "./machine";
import { constant, derived, type Value } from "./value";

const WORD = 256n;
const FOLDS: Record<string, (a: bigint, b: bigint) => bigint | boolean | undefined> = {
  "==": (a, b) => a === b,
  ">": (a, b) => a > b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => (b === 0n ? undefined : a / b),
  "%": (a, b) => (b === 0n ? undefined : a % b),
  "**": (a, b) => (b > WORD ? undefined : a ** b),
  "<<": (a, b) => (b > WORD ? 0n : a << b),
  ">>": (a, b) => a >> b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

export function not(value: Value): Value {
  if (value.constant !== undefined) return constant(value.constant === 0n);
  return { ...derived(value), ifTrue: value.ifFalse, ifFalse: value.ifTrue };
}

/** A binary operator of Solidity, less `&&` and `||`, on words. Constants are never negative. */
export function operate(m: Machine, operator: string, a: Value, b: Value, at: Located): Value {
  if (operator === "!=") return not(operate(m, "==", a, b, at));
  if (operator === "<") return operate(m, ">", b, a, at);
  if (operator === "<=") return not(operate(m, ">", a, b, at));
  if (operator === ">=" && b.constant === 0n) return derived(a);
  if (operator === ">=") {
    return b.constant ? operate(m, ">", a, constant(b.constant - 1n), at) : not(operate(m, ">", b, a, at));
  }

  const folded =
    a.constant === undefined || b.constant === undefined ? undefined : FOLDS[operator]?.(a.constant, b.constant);
  if (folded !== undefined && BigInt(folded) >= 0n) return constant(BigInt.asUintN(Number(WORD), BigInt(folded)));
  const result = derived(a, b);
  switch (operator) {
    case "==":
      return equal(m, a, b, at);
    case ">":
      return greater(m, a, b, at);
    case "&":
      return { ...result, ifTrue: union(a.ifTrue, b.ifTrue), ifFalse: common(a.ifFalse, b.ifFalse) };
    case "|":
      return { ...result, ifTrue: common(a.ifTrue, b.ifTrue), ifFalse: union(a.ifFalse, b.ifFalse) };
    case ">>":
      return { ...result, ifTrue: a.ifTrue };
    case "^":
      return { ...result, ifFalse: equal(m, a, b, at).ifTrue };
    case "+":
      return { ...result, sum: sum("add", a, b) ?? sum("add", b, a), balances: a.balances ?? b.balances };
    case "-": {
      // Taking the block number from a deadline of zero underflows.
      if (a.name === "deadline" && b.constant === undefined) m.state.gain(["hasDeadline"]);
      const balances = a.balances?.map(({ holder, less }) => ({ holder, less: union(less, b.from) }));
      return { ...result, ifFalse: equal(m, a, b, at).ifTrue, sum: sum("subtract", a, b), balances };
    }
    case "*":
    case "/":
      return { ...result, balances: a.balances };
    default:
      return result;
  }
}

/** The facts of both lists. A low balance is kept if it is one of several reasons for the outcome. */
function common(a: Value["ifTrue"], b: Value["ifTrue"]): Value["ifTrue"] {
  return union(intersection(a, b), union(a, b).filter(isLowBalance));
}

function sum(change: "add" | "subtract", held: Value, amount: Value): Value["sum"] {
  return held.location && { table: held.location.table, change, amount };
}

/** A value as another type holds it. Types are the compiler's `typeString`. */
export function convert(value: Value, from: string, to: string): Value {
  if (value.constant === undefined) return value;
  const [bytesFrom, bytesTo] = [from, to].map((type) => Number(/^bytes(\d+)$/.exec(type)?.[1]));
  if (bytesFrom && bytesTo) return { ...value, constant: value.constant << BigInt(8 * (bytesTo - bytesFrom)) };
  const signed = Number(/^int(\d+)$/.exec(to)?.[1]);
  if (signed && value.constant >> BigInt(signed - 1) > 0n) return derived(value);
  const bits = bytesTo * 8 || Number(/^uint(\d+)$/.exec(to)?.[1]);
  return bits ? { ...value, constant: BigInt.asUintN(bits, value.constant) } : value;
}
