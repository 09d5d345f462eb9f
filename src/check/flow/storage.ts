import type { Located } from "../program";
import type { Write } from "./effects";
import { type Fact, union } from "./facts";
import type { Machine } from "./machine";
import { INPUT, isTrusted, type Location, lookedUp, type ValueSource, TRUSTED, type Value } from "./value";

const UNKNOWN_SLOT: Location = { table: "slot", keys: [] };

/** The variable or slot that a table belongs to. */
export function rootOf(table: string): string {
  return table.split(".")[0];
}

/** Whether one table is the other, or a part of it. */
export function overlaps(a: string, b: string): boolean {
  return `${a}.`.startsWith(`${b}.`) || `${b}.`.startsWith(`${a}.`);
}

/** The tables that a value was computed from. */
export function tablesIn({ from }: Pick<Value, "from">): string[] {
  return from.filter((source) => source.startsWith("stored:")).map((source) => source.slice("stored:".length));
}

/** Where a pointer leads. */
export function locationOf(pointer: Value): Location {
  return pointer.location ?? UNKNOWN_SLOT;
}

/** A struct's member, given its name, or an entry, given its key. */
export function inside(pointer: Value, step: string | Value): Location {
  const { table, keys } = locationOf(pointer);
  return typeof step === "string"
    ? { table: `${table}.${step}`, keys }
    : { table: `${table}.*`, keys: [...keys, step] };
}

/** The slot that assembly names with a word. */
export function slotAt(word: Value): Location {
  if (word.constant !== undefined) return { table: `slot${word.constant}`, keys: [] };
  return word.location ?? { ...UNKNOWN_SLOT, keys: isTrusted(word) && !word.digestOf ? [] : [word] };
}

/** Reports the use of a pointer whose slot was set in assembly. A pointer to a variable was reported by its name. */
export function usePointer(m: Machine, pointer: Value, at: Located): Value {
  if (!pointer.recorded) m.useStorage({ kind: "slot", root: rootOf(locationOf(pointer).table), at });
  return { ...pointer, recorded: true };
}

/** A member or an entry of what a pointer leads to. An entry in a mapping shows that its key is trusted. */
export function readInside(m: Machine, pointer: Value, step: string | Value, isMapping: boolean): Value {
  const found = lookedUp(isMapping && typeof step !== "string" ? [step] : [], pointer);
  return load(m, inside(pointer, step), found);
}

/** What a location holds, given what would be known of it if this call had not written there. */
export function load(m: Machine, location: Location, held: Value = TRUSTED): Value {
  const { table, keys } = location;
  const value = m.state.variables.get(`stored:${table}`) ?? held;
  // Anyone can get an entry in a ledger, so one does not show that an account is trusted.
  const isLedger = m.options.ledgers?.includes(table);
  const vetted = isLedger ? [] : value.ifTrue.filter((fact) => fact.startsWith("vetted:"));
  const entries = keys.flatMap(({ name }): ValueSource[] => (name ? [`entryOf:${name}`] : []));
  return {
    ...value,
    location,
    from: union<ValueSource>(value.from, entries, [`stored:${table}`]),
    ifTrue: union<Fact>(vetted, [`nonzero:${table}`]),
    ifFalse: [`zero:${table}`],
  };
}

/** Writes to storage. */
export function store(m: Machine, location: Location, value: Value, at: Located, how?: Write["change"]): void {
  const { table, keys } = location;
  const object = m.state.objectOf(value);
  const origin = object?.rest.location;
  // A struct that is written back where it was read from changes only the members that were set.
  if (object && origin?.table === table && origin.keys.every((key, index) => key.name === keys[index].name)) {
    return object.members.forEach((member, name) => store(m, { table: `${table}.${name}`, keys }, member, at));
  }

  // What a stranger has just stored is no more to be trusted than an argument.
  const isStrangersEntry = value.constant !== 0n && keys.some((key) => !isTrusted(key));
  if (isStrangersEntry || !isTrusted(value)) {
    m.state.variables.set(`stored:${table}`, { ...m.state.blend([INPUT, value]), recorded: true });
  }

  const sum = value.sum?.table === table ? value.sum : undefined;
  const written = sum?.amount ?? value;
  const write: Write = {
    kind: "write",
    location,
    change: how ?? sum?.change ?? "set",
    value: written.object === undefined ? written : m.state.blend([written]),
    repeated: m.state.has(`wrote:${table}`),
  };
  m.effect(write, at);
  m.state.gain([`wrote:${table}`]);
  m.access("write", table);
}
