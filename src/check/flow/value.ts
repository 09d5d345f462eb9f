import type { FunctionDefinition } from "solidity-ast";
import type { Located } from "../program";

/** Whose identity a guard can establish: `msg.sender`, the solver operation's signer, and `userOp.dapp`. */
export const PARTIES = ["caller", "signer", "target"] as const;

/** Something that holds on a path through the code. */
export type Fact =
  /** The named value was found among those that the contract trusts. */
  | `vetted:${string}`
  /** The named value is equal to a party. */
  | `same:${(typeof PARTIES)[number]}:${string}`
  | "fromAtlas"
  | "selectorPinned"
  | "reconciled";

/** What went into a value. `input` is anything that a stranger chooses; `anchor` is an address that the contract holds. */
export type Source = (typeof PARTIES)[number] | "input" | "anchor" | "userData" | "solved" | "reconcile";

/** What is known of a value without running the code. */
export interface Value {
  /** A boolean is 0 or 1, and empty bytes are 0. */
  constant?: bigint;
  /** Values with one name are equal. A party, `self`, `module`, `atlas`, `owner` and `userOp` have a meaning. */
  name?: string;
  from: readonly Source[];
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
  digestOf?: readonly Source[];
  tuple?: readonly Value[];
  /** It points into storage whose use is already on record. */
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

export function party(name: (typeof PARTIES)[number]): Value {
  return { ...UNKNOWN, name, from: ["input", name] };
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

/** A hash. One that takes in a trusted address is how a pool's address is computed from its factory's. */
export function hashed({ from }: Value): Value {
  return {
    ...UNKNOWN,
    digestOf: from,
    from: from.includes("anchor") ? from.filter((source) => source !== "input") : from,
  };
}

/** An entry in a table that the contract trusts. Finding anything there vouches for its keys. */
export function lookedUp(keys: Value[], table: Value = UNKNOWN): Value {
  const names = keys.flatMap(({ name, from }) => [...(name ? [name] : []), ...PARTIES.filter((p) => from.includes(p))]);
  const vetted = names.map((name): Fact => `vetted:${name}`);
  return { ...TRUSTED, ifTrue: union(table.ifTrue, vetted), recorded: table.recorded };
}

export function union<T>(...lists: (readonly T[])[]): T[] {
  return [...new Set(lists.flat())];
}

export function intersection<T>(a: readonly T[], b: readonly T[]): T[] {
  return a.filter((item) => b.includes(item));
}

/** The value after two paths meet. It remembers which facts came with being true, and which with being false. */
export function either(a: Value, factsA: readonly Fact[], b: Value, factsB: readonly Fact[]): Value {
  const implied = (side: "ifTrue" | "ifFalse"): Fact[] => {
    const possible = ({ constant }: Value): boolean =>
      constant === undefined || (constant !== 0n) === (side === "ifTrue");
    const [left, right] = [union(a[side], factsA), union(b[side], factsB)];
    return !possible(a) ? right : !possible(b) ? left : intersection(left, right);
  };
  // Zero stands for nobody, so a party or zero is as good as the party. So is the caller or a trusted forwarder's word.
  const yields = (value: Value, facts: readonly Fact[], other: Value): boolean =>
    value.constant === 0n || (other.name === "caller" && facts.includes("vetted:caller"));
  const [left, right] = [yields(a, factsA, b) ? b : a, yields(b, factsB, a) ? a : b];
  const inBoth = (source: Source): boolean => left.from.includes(source) && right.from.includes(source);
  const keepsName = left.name === right.name && (left === a && right === b ? true : !isTrusted(left));
  return {
    constant: a.constant === b.constant ? a.constant : undefined,
    name: keepsName ? left.name : undefined,
    from: union(a.from, b.from).filter((source) => !PARTIES.some((name) => name === source) || inBoth(source)),
    ifTrue: implied("ifTrue"),
    ifFalse: implied("ifFalse"),
    functions: a.functions || b.functions ? union(a.functions ?? [], b.functions ?? []) : undefined,
    recorded: left.recorded && right.recorded,
    setAt: a.setAt ?? b.setAt,
  };
}
