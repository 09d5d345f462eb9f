import type { Located } from "../program";
import { derived, either, type Fact, intersection, PARTIES, union, UNKNOWN, type Value } from "./value";

/**
 * A change to the chain. A `tally` adds to a variable, and a `wrap` turns the native token into WETH.
 * An `admission` is a solver's accepting an operation, which from then on it must reconcile.
 */
export interface Effect {
  kind: "write" | "tally" | "call" | "wrap" | "event" | "admission";
  at: Located;
}

/** A struct or an array in memory. `rest` stands for every member that is not listed. */
export interface MemoryObject {
  members: ReadonlyMap<string, Value>;
  rest: Value;
}

const DUTIES = ["vetted:caller", "vetted:signer", "reconciled"] as const;
const MAX_NESTING = 6;
let objectCount = 0;

/** What holds on every path that reaches one point in the code. */
export class State {
  /** False once every path has reverted or left. */
  live = true;
  facts: readonly Fact[] = [];
  variables = new Map<string, Value>();
  objects = new Map<number, MemoryObject>();
  /** Effects on some path that lacks a fact. A check that comes later still counts, as its revert undoes them. */
  private open: readonly { effect: Effect; lacks: Fact; had: readonly Fact[] }[] = [];

  copy(): State {
    return Object.assign(new State(), this, { variables: new Map(this.variables), objects: new Map(this.objects) });
  }

  has(fact: Fact): boolean {
    return this.facts.includes(fact);
  }

  gain(facts: readonly Fact[]): void {
    if (facts.length === 0) return;
    this.facts = combined(this.facts, facts);
    this.open = this.open.filter(({ lacks, had }) => !combined(had, this.facts).includes(lacks));
  }

  record(effect: Effect): void {
    const lacking = DUTIES.filter((duty) => !this.has(duty));
    this.open = [...this.open, ...lacking.map((lacks) => ({ effect, lacks, had: this.facts }))];
  }

  /** The effects that can last although the fact does not hold. */
  effectsWithout(fact: (typeof DUTIES)[number]): Effect[] {
    return this.live ? this.open.filter(({ lacks }) => lacks === fact).map(({ effect }) => effect) : [];
  }

  allocate(rest: Value, members: Iterable<[string, Value]> = []): Value {
    this.objects.set(++objectCount, { members: new Map(members), rest });
    return { ...UNKNOWN, object: objectCount };
  }

  objectOf({ object }: Value): MemoryObject | undefined {
    return object === undefined ? undefined : this.objects.get(object);
  }

  /** An unknown value that is computed from these, and from all that they hold. */
  blend(values: readonly Value[], depth = 0): Value {
    const parts = values.flatMap((value) => {
      const object = depth < MAX_NESTING ? this.objectOf(value) : undefined;
      const held = object ? [object.rest, ...object.members.values()] : value.tuple;
      return held ? [value, this.blend(held, depth + 1)] : [value];
    });
    return derived(...parts);
  }

  /** Forgets what is in a struct or an array, after a write that cannot be followed. */
  scramble(value: Value, written: Value = UNKNOWN): void {
    if (value.object === undefined) return;
    const held = [written, ...(this.objectOf(value)?.members.values() ?? [])];
    const functions = union(...held.map((member) => member.functions ?? []));
    this.objects.set(value.object, { members: new Map(), rest: { ...this.blend([value, written]), functions } });
  }

  /** How much is known. Going round a loop can only lower it. */
  knowledge(): number {
    const members = [...this.objects.values()].flatMap((object) => [...object.members.values()]);
    const weigh = (value: Value): number =>
      Number(value.constant !== undefined) + value.ifTrue.length + value.ifFalse.length - value.from.length;
    return [...this.variables.values(), ...members].reduce((sum, value) => sum + weigh(value), this.facts.length);
  }

  /** The state after two paths meet, and the value that they bring. */
  static meet(a: State, b: State, valueA: Value = UNKNOWN, valueB: Value = UNKNOWN): [State, Value] {
    if (!a.live) return [b, valueB];
    if (!b.live) return [a, valueA];
    const met = a.copy();
    met.facts = intersection(a.facts, b.facts);
    met.open = union(a.open, b.open);

    const mergeObjects = (left: MemoryObject, right: MemoryObject, depth: number): MemoryObject => {
      const keys = union([...left.members.keys()], [...right.members.keys()]);
      const member = (key: string): Value =>
        merge(left.members.get(key) ?? left.rest, right.members.get(key) ?? right.rest, depth + 1);
      return { members: new Map(keys.map((key) => [key, member(key)])), rest: merge(left.rest, right.rest, depth + 1) };
    };
    const merge = (left: Value, right: Value, depth = 0): Value => {
      if (left === right || (left.object !== undefined && left.object === right.object)) return left;
      const others = right.tuple;
      if (left.tuple && others)
        return { ...UNKNOWN, tuple: left.tuple.map((item, i) => merge(item, others[i] ?? UNKNOWN)) };
      const [objectA, objectB] = [a.objectOf(left), b.objectOf(right)];
      if (objectA && objectB && depth < MAX_NESTING) {
        const { rest, members } = mergeObjects(objectA, objectB, depth);
        return met.allocate(rest, members);
      }
      return either(objectA ? a.blend([left]) : left, a.facts, objectB ? b.blend([right]) : right, b.facts);
    };

    for (const [id, object] of b.objects) {
      const other = a.objects.get(id);
      met.objects.set(id, other && other !== object ? mergeObjects(other, object, 0) : object);
    }
    for (const [key, value] of b.variables) met.variables.set(key, merge(a.variables.get(key) ?? value, value));
    return [met, merge(valueA, valueB)];
  }
}

/** Both lists of facts, and what follows: a party is vetted if it is the same as a value that is. */
function combined(a: readonly Fact[], b: readonly Fact[]): Fact[] {
  const known = union(a, b);
  const vouched = PARTIES.filter((party) =>
    known.some((fact) => fact.startsWith("vetted:") && known.includes(`same:${party}:${fact.slice(7)}`)),
  );
  return union(
    known,
    vouched.map((party): Fact => `vetted:${party}`),
  );
}
