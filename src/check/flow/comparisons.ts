import type { Located } from "../program";
import { belowFacts } from "./balances";
import { type Fact, PARTIES, union } from "./facts";
import type { Machine } from "./machine";
import { argumentsIn, constant, derived, isTrusted, type Value } from "./value";

type Implications = Pick<Value, "ifTrue" | "ifFalse">;

/** `a == b`. */
export function equal(m: Machine, a: Value, b: Value, at: Located): Value {
  const compares = (first: string, second: string): boolean =>
    (a.name === first && b.name === second) || (a.name === second && b.name === first);
  const { delegated } = m.context;
  if (compares("self", "self")) return constant(true);
  if (compares("self", "module")) {
    if (delegated && m.state.live) m.selfComparisons.push({ with: "module", at: m.place(at) });
    return constant(!delegated);
  }
  if (compares("self", "target") && delegated && m.state.live) {
    m.selfComparisons.push({ with: "target", at: m.place(at) });
    if (m.options.targetIsEnvironment) return constant(true);
  }

  const [left, right] = [learn(m, a, b, at), learn(m, b, a, at)];
  const userBundles = compares("user", "bundler") || compares("user", "origin");
  return {
    ...derived(a, b),
    ifTrue: union<Fact>(left.ifTrue, right.ifTrue, userBundles ? ["valueIsSafe"] : []),
    ifFalse: union<Fact>(left.ifFalse, right.ifFalse, compares("target", "module") ? ["targetIsNotModule"] : []),
  };
}

/** `a > b`. */
export function greater(m: Machine, a: Value, b: Value, at: Located): Value {
  const ifTrue = [...a.ifTrue, ...atLeast(a, b), ...belowFacts(m, b, a, at)];
  const ifFalse = [...atLeast(b, a), ...belowFacts(m, a, b, at)];
  if (a.constant) ifFalse.push(...b.ifTrue);
  else if (b.constant === 0n) ifFalse.push(...a.ifFalse);
  if (a.constant === 1n) ifTrue.push(...b.ifFalse);
  return { ...derived(a, b), ifTrue, ifFalse };
}

/** What follows where `value` is no less than `bound`. */
function atLeast(value: Value, bound: Value): Fact[] {
  if (bound.constant === 0n) return [];
  if (value.name === "deadline") return ["hasDeadline"];
  if (value.name !== "callValue") return [];
  return ["callerPaid", ...argumentsIn(bound).map((argument): Fact => `paid:${argument}`)];
}

/** What comparing `value` with `other` for equality tells of `value`. */
function learn(m: Machine, value: Value, other: Value, at: Located): Implications {
  const ifTrue = [...identify(m, value, other), ...atLeast(value, other)];
  const ifFalse = other.constant === 0n ? [] : belowFacts(m, value, other, at);
  if (value.location && other.constant !== 0n) ifTrue.push(`equals:${value.location.table}`);

  const selector = other.constant?.toString(16).padStart(8, "0");
  if (selector && value.from.includes("userData") && m.subject.answers(selector)) {
    m.notes.add(`pins:${selector}`);
    ifTrue.push("selectorPinned");
  }

  if (other.constant === 0n) return { ifTrue: union(ifTrue, value.ifFalse), ifFalse: union(ifFalse, value.ifTrue) };
  if (other.constant === undefined) return { ifTrue, ifFalse };
  // A value that is compared with 1 is taken for a boolean, which is otherwise false.
  return { ifTrue: union(ifTrue, value.ifTrue), ifFalse: union(ifFalse, other.constant === 1n ? value.ifFalse : []) };
}

/** Who `value` is, if it is equal to `other`. */
function identify(m: Machine, value: Value, other: Value): Fact[] {
  const party = PARTIES.find((name) => name === value.name);
  if (!isTrusted(other)) return party && other.name ? [`same:${party}:${other.name}`] : [];

  const facts = PARTIES.filter((name) => value.digestOf?.includes(name)).map((name): Fact => `vetted:${name}`);
  // Neither Atlas nor this contract can sign an operation, so such a comparison is a mistake.
  const isMistake = party === "signer" && (other.name === "atlas" || other.name === "self");
  if (!value.name || isTrusted(value) || isMistake) return facts;

  const isInsider = other.name === "owner" || other.name === "self" || other.name === "module";
  facts.push(`vetted:${value.name}`);
  if (isInsider) facts.push(`insider:${value.name}`);
  if (party === "target" && other.constant !== 0n) {
    m.notes.add(other.name === "module" ? "targetsModule" : "targetsElsewhere");
  }
  if (party !== "caller") return facts;
  m.notes.add(isInsider ? "comparesCallerWithInsider" : "comparesCallerWithOutsider");
  if (other.name === "atlas") facts.push("fromAtlas");
  if (other.name === "ownEnvironment") facts.push("fromOwnEnvironment");
  if (other.location) facts.push(`callerIs:${other.location.table}`);
  return facts;
}
