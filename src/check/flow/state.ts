import type { Effect, LastingEffect } from "./effects";
import { combined, type Fact, intersection, isLowBalance, shared, union } from "./facts";
import { derived, either, UNKNOWN, type Value } from "./value";

/** A struct or an array in memory. `rest` stands for every member that is not listed. */
export interface MemoryObject {
  members: ReadonlyMap<string, Value>;
  rest: Value;
}

const MAX_NESTING = 6;
let objectCount = 0;

/** What holds on every path that reaches one point in the code. */
export class State {
  /** False once every path has reverted or left. */
  live = true;
  facts: readonly Fact[] = [];
  variables = new Map<string, Value>();
  objects = new Map<number, MemoryObject>();
  /** The effects on some path, each with the facts that hold on its own paths beyond `facts`. */
  private effects = new Map<Effect, readonly Fact[]>();
  /** A copy has the same map of effects, until one of the two records another. */
  private sharesEffects = false;

  copy(): State {
    this.sharesEffects = true;
    return Object.assign(new State(), this, { variables: new Map(this.variables), objects: new Map(this.objects) });
  }

  has(fact: Fact): boolean {
    return this.facts.includes(fact);
  }

  gain(facts: readonly Fact[]): void {
    if (facts.some((fact) => !this.has(fact))) this.facts = combined(this.facts, facts);
  }

  record(effect: Effect): void {
    if (this.sharesEffects) this.effects = new Map(this.effects);
    this.sharesEffects = false;
    this.effects.set(effect, []);
    // Code that acts on a low balance is making up for it, so a later revert is no test of that balance.
    if (effect.kind !== "trailer" && effect.kind !== "event") this.facts = this.facts.filter((f) => !isLowBalance(f));
  }

  /** The effects that can last. A check that comes after one still counts, since its revert undoes the effect. */
  outcomes(): LastingEffect[] {
    if (!this.live) return [];
    return [...this.effects].map(([effect, facts]) => ({ ...effect, facts: combined(facts, this.facts) }));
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
  forget(value: Value, written: Value = UNKNOWN): void {
    if (value.object === undefined) return;
    const held = [written, ...(this.objectOf(value)?.members.values() ?? [])];
    const functions = union(...held.map((member) => member.functions ?? []));
    this.objects.set(value.object, { members: new Map(), rest: { ...this.blend([value, written]), functions } });
  }

  /** A measure of how much is known. A loop has been run enough once a round leaves it unchanged. */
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
    met.facts = shared(a.facts, b.facts);
    if (a.effects !== b.effects) met.effects = State.meetEffects(a, b);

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

  private static meetEffects(a: State, b: State): Map<Effect, readonly Fact[]> {
    const effects = new Map<Effect, readonly Fact[]>();
    for (const [effect, facts] of a.effects) {
      const others = b.effects.get(effect);
      if (others === facts) effects.set(effect, facts);
      else if (others) effects.set(effect, intersection(union(facts, a.facts), union(others, b.facts)));
      else effects.set(effect, union(facts, a.facts));
    }
    for (const [effect, facts] of b.effects) if (!effects.has(effect)) effects.set(effect, union(facts, b.facts));
    return effects;
  }
}
