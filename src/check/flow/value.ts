import type { FunctionDefinition } from "solidity-ast";
import type { Located } from "../program";
import { type ArgumentSource, combined, type Fact, isLowBalance, PARTIES, type Party, shared, union } from "./facts";

/** What went into a value. */
export type ValueSource =
  | Party
  | ArgumentSource
  /** Anything that a stranger chooses. */
  | "input"
  /** An address that the contract holds. */
  | "anchor"
  /** A table of storage, and the name of a key that it was read with. */
  | `${"stored" | "entryOf"}:${string}`
  /** `msg.sender`, on at least one path. */
  | "sender"
  | "callValue"
  | "block"
  | "balance"
  | "userData"
  | "userValue"
  | "solverOp"
  | "tracked"
  | "trailer"
  | "bid"
  | "solved"
  | "reconcile";

/** A place in storage. Its `table` is a variable and a path of members, with `*` for each of the `keys`. */
export interface Location {
  table: string;
  keys: readonly Value[];
}

/** All that an account holds of a token, less something from these sources. */
export interface WholeBalance {
  holder: Value;
  less: readonly ValueSource[];
}

/** What is known of a value without running the code. */
export interface Value {
  /** A boolean is 0 or 1, and empty bytes are 0. */
  constant?: bigint;
  /** Values with one name are equal. A name that starts with a letter, such as `self` or `user`, is that role. */
  name?: string;
  from: readonly ValueSource[];
  /** What holds if the value turns out to be other than zero. */
  ifTrue: readonly Fact[];
  ifFalse: readonly Fact[];
  /** The struct or array in memory that it points to. */
  object?: number;
  /** The internal functions that it may point to. */
  functions?: readonly FunctionDefinition[];
  /** The function that it names, or that it is the data of a call to. */
  selector?: string;
  /** For a hash, what went into it. */
  digestOf?: readonly ValueSource[];
  tuple?: readonly Value[];
  /** For ABI-encoded bytes, the values in them. */
  encoded?: readonly Value[];
  /** In assembly, the bytes that it is the address of. */
  pointsTo?: Value;
  /** The storage that it points to, or was read from. */
  location?: Location;
  /** It is what a table held, plus or minus an amount. */
  sum?: { table: string; change: "add" | "subtract"; amount: Value };
  /** The balances that it is on one path or another. */
  balances?: readonly WholeBalance[];
  /** It points into storage whose use has already been reported. */
  recorded?: boolean;
  /** Where it was put in a struct. */
  setAt?: Located;
}

/** A value that is not known, and that no stranger chooses. */
export const UNKNOWN: Value = { from: [], ifTrue: [], ifFalse: [] };
export const INPUT: Value = { ...UNKNOWN, from: ["input"] };
export const TRUSTED: Value = { ...UNKNOWN, from: ["anchor"] };
export const ZERO = constant(0n);

export function constant(value: bigint | boolean): Value {
  return { ...UNKNOWN, constant: BigInt(value) };
}

export function party(name: Party): Value {
  return { ...UNKNOWN, name, from: ["input", name] };
}

export function input(name: string): Value {
  return { ...INPUT, name };
}

/** A parameter of the function that was called from outside. */
export function argument(index: number): Value {
  return { ...UNKNOWN, name: `#argument${index}`, from: ["input", `argument:${index}`] };
}

/** The parameters that a value was computed from. */
export function argumentsIn({ from }: Value): ArgumentSource[] {
  return from.filter((source): source is ArgumentSource => source.startsWith("argument:"));
}

export function trusted(name: string): Value {
  return { ...TRUSTED, name };
}

export function isTrusted({ from }: Value): boolean {
  return !from.includes("input");
}

/** An unknown value that is computed from others. */
export function derived(...values: Value[]): Value {
  return { ...UNKNOWN, from: union(...values.map(({ from }) => from)) };
}

/** A hash. One of a trusted address is trusted, since that is how a pool's address comes of its factory's. */
export function hashed({ from }: Value): Value {
  return {
    ...UNKNOWN,
    digestOf: from,
    from: from.includes("anchor") ? from.filter((source) => source !== "input") : from,
  };
}

/** An entry in a table that the contract trusts. If it is not zero, its keys are trusted too. */
export function lookedUp(keys: readonly Value[], table: Value = UNKNOWN): Value {
  const names = keys.flatMap(({ name, from }) => [...(name ? [name] : []), ...PARTIES.filter((p) => from.includes(p))]);
  const vetted = names.map((name): Fact => `vetted:${name}`);
  return { ...TRUSTED, ifTrue: union(table.ifTrue, vetted), recorded: table.recorded };
}

/** The value after two paths meet. It remembers which facts came with being true, and which with being false. */
export function either(a: Value, factsA: readonly Fact[], b: Value, factsB: readonly Fact[]): Value {
  const implied = (side: "ifTrue" | "ifFalse"): Fact[] => {
    const possible = ({ constant }: Value): boolean =>
      constant === undefined || (constant !== 0n) === (side === "ifTrue");
    const [left, right] = [combined(a[side], factsA), combined(b[side], factsB)];
    if (!possible(a)) return right;
    if (!possible(b)) return left;
    // A low balance is kept if it is one of several reasons for the outcome.
    return union(shared(left, right), union(a[side], b[side]).filter(isLowBalance));
  };
  // The result counts as a party if the other path gives zero, or gives what a trusted forwarder says the caller is.
  const yields = (value: Value, facts: readonly Fact[], other: Value): boolean =>
    value.constant === 0n || (other.name === "caller" && facts.includes("vetted:caller"));
  const left = yields(a, factsA, b) ? b : a;
  const right = yields(b, factsB, a) ? a : b;
  const inBoth = (source: ValueSource): boolean => left.from.includes(source) && right.from.includes(source);
  const keepsName = left.name === right.name && ((left === a && right === b) || !isTrusted(left));
  return {
    constant: a.constant === b.constant ? a.constant : undefined,
    name: keepsName ? left.name : undefined,
    from: union(a.from, b.from).filter((source) => !PARTIES.some((name) => name === source) || inBoth(source)),
    ifTrue: implied("ifTrue"),
    ifFalse: implied("ifFalse"),
    functions: a.functions || b.functions ? union(a.functions ?? [], b.functions ?? []) : undefined,
    selector: a.selector === b.selector ? a.selector : undefined,
    encoded: eitherEncoded(left, right),
    location: left.location?.table === right.location?.table ? left.location : undefined,
    balances: eitherBalances(a, b),
    recorded: left.recorded && right.recorded,
    setAt: a.setAt ?? b.setAt,
  };
}

function eitherEncoded({ encoded: a }: Value, { encoded: b }: Value): Value[] | undefined {
  if (!a || !b || a.length !== b.length) return undefined;
  if (a.some((item, index) => item.object !== b[index].object)) return undefined;
  return a.map((item, index) => (item === b[index] ? item : either(item, [], b[index], [])));
}

function eitherBalances({ balances: a }: Value, { balances: b }: Value): Value["balances"] {
  if (!a || !b) return a ?? b;
  return [...new Map([...a, ...b].map((each) => [[each.holder.name, ...each.less].join(), each])).values()];
}
