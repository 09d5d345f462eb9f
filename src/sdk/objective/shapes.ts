import { AtlasError } from "../../base/errors";

/** Refuses anything but a plain object. */
export function assertRecord(value: unknown, name: string): void {
  if (Object.prototype.toString.call(value) === "[object Object]") return;
  throw new AtlasError("INVALID_ARGUMENT", `${name} is not an object.`, "Pass a plain object, in braces.");
}

/** Refuses a field that is not known. A mistyped `dependsOn` or `minimums` would leave the user unprotected. */
export function assertFields(value: object, fields: readonly string[], name: string): void {
  assertRecord(value, name);
  const unknown = Object.keys(value).find((key) => !fields.includes(key));
  if (unknown === undefined) return;
  const summary = `${JSON.stringify(unknown.slice(0, 40))} is not a field of ${name}.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, `Use ${fields.join(", ")}.`);
}

/** A list, or an empty one for `undefined`. */
export function toList<Item>(value: readonly Item[] | undefined, name: string): Item[] {
  if (value === undefined || Array.isArray(value)) return Array.from<Item>(value ?? []);
  throw new AtlasError("INVALID_ARGUMENT", `${name} is not a list.`, "Pass an array, even of one item.");
}

/** A boolean, or false for `undefined`. */
export function toMark(value: boolean | undefined, name: string): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? false;
  throw new AtlasError("INVALID_ARGUMENT", `${name} is not a boolean.`, "Pass true or false.");
}

/** Refuses what is not the index of one of `count` calls. */
export function assertCall(index: number, count: number, name: string): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  const remedy = `Pass a number from 0 to ${count - 1}, the place of a call in the objective.`;
  throw new AtlasError("INVALID_ARGUMENT", `${name} names a call that the objective does not have.`, remedy);
}
