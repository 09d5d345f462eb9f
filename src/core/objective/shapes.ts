import { AtlasError } from "../../base/errors";
import { boolean, check, rule } from "../../base/input";
import { quoted } from "../../base/text";
import { list } from "../../protocol/parse-operations";

const plainObject = rule(
  "an object",
  "Pass a plain object, in braces.",
  (value) => Object.prototype.toString.call(value) === "[object Object]",
);

/** Refuses anything but a plain object. */
export function assertRecord(value: unknown, name: string): void {
  check(plainObject, value, name);
}

/** Refuses a field that is not known. A mistyped `dependsOn` or `minimums` would leave the user unprotected. */
export function assertFields(value: object, fields: readonly string[], name: string): void {
  assertRecord(value, name);
  const unknown = Object.keys(value).find((key) => !fields.includes(key));
  if (unknown === undefined) return;
  const summary = `${quoted(unknown, 40)} is not a field of ${name}.`;
  throw new AtlasError("INVALID_ARGUMENT", summary, `Use ${fields.join(", ")}.`);
}

/** A list, or an empty one for `undefined`. */
export function toList<Item>(value: readonly Item[] | undefined, name: string): Item[] {
  return value === undefined ? [] : Array.from(check(list, value, name) as readonly Item[]);
}

/** A boolean, or false for `undefined`. */
export function toBoolean(value: boolean | undefined, name: string): boolean {
  return value !== undefined && check(boolean, value, name);
}

/** Refuses what is not the index of one of `count` calls. */
export function assertCall(index: number, count: number, name: string): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  const remedy = `Pass a number from 0 to ${count - 1}, the place of a call in the objective.`;
  throw new AtlasError("INVALID_ARGUMENT", `${name} names a call that the objective does not have.`, remedy);
}
