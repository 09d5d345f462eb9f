import type { Machine } from "./machine";
import { constant, derived, type Fact, intersection, isTrusted, PARTIES, union, type Value } from "./value";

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
export function operate(m: Machine, operator: string, a: Value, b: Value): Value {
  if (operator === "!=") return not(operate(m, "==", a, b));
  if (operator === "<") return operate(m, ">", b, a);
  if (operator === "<=") return not(operate(m, ">", a, b));
  if (operator === ">=" && b.constant === 0n) return derived(a);
  if (operator === ">=") {
    return b.constant ? operate(m, ">", a, constant(b.constant - 1n)) : not(operate(m, ">", b, a));
  }

  const folded =
    a.constant === undefined || b.constant === undefined ? undefined : FOLDS[operator]?.(a.constant, b.constant);
  if (folded !== undefined && BigInt(folded) >= 0n) return constant(BigInt.asUintN(Number(WORD), BigInt(folded)));
  const result = derived(a, b);
  switch (operator) {
    case "==":
      return equal(m, a, b);
    case ">":
      return { ...result, ifTrue: a.ifTrue, ifFalse: a.constant ? b.ifTrue : b.constant === 0n ? a.ifFalse : [] };
    case "&":
      return { ...result, ifTrue: union(a.ifTrue, b.ifTrue), ifFalse: intersection(a.ifFalse, b.ifFalse) };
    case "|":
      return { ...result, ifTrue: intersection(a.ifTrue, b.ifTrue), ifFalse: union(a.ifFalse, b.ifFalse) };
    case ">>":
      return { ...result, ifTrue: a.ifTrue };
    case "^":
    case "-":
      return { ...result, ifFalse: equal(m, a, b).ifTrue };
    default:
      return result;
  }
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

function equal(m: Machine, a: Value, b: Value): Value {
  const names = [a.name, b.name];
  if (names.includes("self") && names.includes("module")) return constant(!m.context.delegated);
  if (names.every((name) => name === "self")) return constant(true);
  const [left, right] = [learn(m, a, b), learn(m, b, a)];
  return { ...derived(a, b), ifTrue: union(left.ifTrue, right.ifTrue), ifFalse: union(left.ifFalse, right.ifFalse) };
}

/** What comparing `value` with `other` tells of `value`. */
function learn(m: Machine, value: Value, other: Value): Pick<Value, "ifTrue" | "ifFalse"> {
  const ifTrue: Fact[] = [];
  const asParty = PARTIES.find((name) => name === value.name);
  // Atlas signs nothing and nor does a contract, so such a comparison is a slip.
  const isSlip = asParty === "signer" && (other.name === "atlas" || other.name === "self");
  if (value.name && !isTrusted(value) && isTrusted(other) && !isSlip) {
    ifTrue.push(`vetted:${value.name}`);
    if (asParty === "target" && other.constant !== 0n) {
      m.notes.add(other.name === "module" ? "targetsModule" : "targetsElsewhere");
    }
    if (asParty === "caller" && other.name === "atlas") ifTrue.push("fromAtlas");
    const isInsider = other.name === "owner" || other.name === "self";
    if (asParty === "caller") m.notes.add(isInsider ? "comparesCallerWithInsider" : "comparesCallerWithOutsider");
  }
  for (const name of PARTIES) if (value.digestOf?.includes(name) && isTrusted(other)) ifTrue.push(`vetted:${name}`);
  if (asParty && other.name && !isTrusted(other)) ifTrue.push(`same:${asParty}:${other.name}`);

  const selector = other.constant?.toString(16).padStart(8, "0");
  if (selector && value.from.includes("userData") && m.subject.answers(selector)) {
    m.notes.add(`pins:${selector}`);
    ifTrue.push("selectorPinned");
  }

  if (other.constant === 0n) return { ifTrue: union(ifTrue, value.ifFalse), ifFalse: value.ifTrue };
  if (other.constant === undefined) return { ifTrue, ifFalse: [] };
  // Only a boolean has facts for being false, so one that is not 1 is false.
  return { ifTrue: union(ifTrue, value.ifTrue), ifFalse: other.constant === 1n ? value.ifFalse : [] };
}
