import { address } from "../../base/address";
import { check, type Rule } from "../../base/input";

/** Environment variables, by name. */
export type Variables = Record<string, string | undefined>;

/** Gives the value of a text, or undefined if it is not of the kind. */
export type Parse<Value> = (text: string) => Value | undefined;

const ITEM_SEPARATOR = /[\s,]+/;

/** Whether a variable holds more than spaces. */
export function isSet(env: Variables, name: string): boolean {
  return Boolean(env[name]?.trim());
}

/** A variable's value. The error never shows the text, which may be a key. `form` ends the sentence "Set it to …". */
export function readVariable<Value>(env: Variables, name: string, form: string, parse: Parse<Value>): Value {
  const rule: Rule<Value> = {
    expected: isSet(env, name) ? "valid" : "set",
    remedy: `Set it to ${form}.`,
    read: (text) => (text === "" ? undefined : parse(text as string)),
  };
  return check(rule, env[name]?.trim() ?? "", name, "INVALID_CONFIG");
}

/** One item or more, with commas or spaces between them. */
export function listOf<Item>(parse: Parse<Item>, separator = ITEM_SEPARATOR): Parse<Item[]> {
  return (text) => {
    const items = text.split(separator).filter(Boolean).map(parse);
    return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
  };
}

/** An address, with or without its 0x. */
export function parseAddress(text: string): string | undefined {
  return address.read(text.startsWith("0x") ? text : `0x${text}`);
}
