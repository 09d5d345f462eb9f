// The one way to check input: a `Rule` for each kind of value, and `check`. It loads nothing, so the plugin's start-up
// and a browser can use it. `schema.ts` puts the same rules into nested documents.
import { MAX_TIMER_MS } from "./clock";
import { AtlasError } from "./errors";
import { echo } from "./text";

/** A kind of value. */
export interface Rule<Value> {
  /** Ends the sentence "NAME is not …". */
  expected: string;
  /** Shows the form that works. */
  remedy: string;
  /** The value in its normal form, or undefined if it is not of this kind. */
  read(value: unknown): Value | undefined;
}

/** Whether a wrong value was an argument or a setting. */
export type InputErrorCode = "INVALID_ARGUMENT" | "INVALID_CONFIG";

/**
 * The value in its normal form. The error names the field and never repeats the value, which could be a key.
 * @example const port = check(integer(0, 65_535), options.port, "port");
 */
export function check<Value>(
  rule: Rule<Value>,
  value: unknown,
  name: string,
  code: InputErrorCode = "INVALID_ARGUMENT",
): Value {
  const read = rule.read(value);
  if (read === undefined) throw new AtlasError(code, `${name} is not ${rule.expected}.`, rule.remedy);
  return read;
}

/** Checks an object of optional settings, each by its rule. It refuses an unknown one, and drops an undefined one. */
export function checkFields<Rules extends Record<string, Rule<unknown>>>(
  rules: Rules,
  value: unknown,
  name: string,
  code: InputErrorCode = "INVALID_ARGUMENT",
): { [Key in keyof Rules]?: Rules[Key] extends Rule<infer Value> ? Value : never } {
  const given = Object.entries(check(object, value, name, code)).filter(([, field]) => field !== undefined);
  const fields = given.map(([key, field]) => {
    if (Object.hasOwn(rules, key)) return [key, check(rules[key], field, `${name}.${key}`, code)];
    const remedy = `The settings are: ${Object.keys(rules).join(", ")}.`;
    throw new AtlasError(code, `${name}.${echo(key)} is not a setting.`, remedy);
  });
  return Object.fromEntries(fields) as ReturnType<typeof checkFields<Rules>>;
}

/** A rule for values that pass `test` and are kept as they are. */
export function rule<Value>(expected: string, remedy: string, test: (value: unknown) => boolean): Rule<Value> {
  return { expected, remedy, read: (value) => (test(value) ? (value as Value) : undefined) };
}

export const object = rule<Record<string, unknown>>(
  "an object",
  "Write it as { name: value }.",
  (value) => typeof value === "object" && value !== null && !Array.isArray(value),
);

export const boolean = rule<boolean>(
  "a boolean",
  "Write true or false, without quotes.",
  (value) => typeof value === "boolean",
);

export const string = rule<string>("a string", "Write it in quotes.", (value) => typeof value === "string");

export const httpUrl = rule<string>(
  "an http:// or https:// URL",
  "Give the whole URL, with its scheme.",
  (value) => typeof value === "string" && /^https?:\/\//i.test(value) && URL.canParse(value),
);

/** An address whose checksum is not checked, for code that may not load a hash function. See `address.ts`. */
export const addressText = rule<string>(
  "an address",
  "Give 0x and 40 hex digits, in quotes.",
  (value) => typeof value === "string" && /^0x[\da-fA-F]{40}$/.test(value),
);

/** Bytes, which come out as lower-case hex. */
export const bytes: Rule<string> = {
  expected: "bytes",
  remedy: "Pass 0x and an even number of hex digits, or a Uint8Array.",
  read(value) {
    if (value instanceof Uint8Array) {
      return `0x${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}`;
    }
    const isHex = typeof value === "string" && value.length % 2 === 0 && /^0x[\da-f]*$/i.test(value);
    return isHex ? value.toLowerCase() : undefined;
  },
};

/** A `number` with no fraction, both ends of the range included. */
export function integer(min: number, max: number = Number.MAX_SAFE_INTEGER): Rule<number> {
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  const test = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= min && Number(value) <= max;
  return rule(`a whole number ${range}`, "Give a number in that range, without quotes.", test);
}

/** A time that a timer can wait. */
export const milliseconds = /* @__PURE__ */ integer(1, MAX_TIMER_MS);

/** A bigint, a safe integer, or decimal or hex digits, that fits in `bits` unsigned bits. It comes out as a bigint. */
export function uint(bits = 256): Rule<bigint> {
  return {
    expected: `a whole number from 0 to 2^${bits} - 1`,
    remedy: 'Pass a bigint, such as 1_000n or 10n ** 18n; for ether amounts use parseEther("1").',
    read(value) {
      const isDigits = typeof value === "string" && /^\s*(\d+|0x[\da-f]+)\s*$/i.test(value);
      if (typeof value !== "bigint" && !Number.isSafeInteger(value) && !isDigits) return undefined;
      const number = BigInt(value as bigint | number | string);
      return number >> BigInt(bits) === 0n ? number : undefined;
    },
  };
}

/** One of some words, in any letter case. It comes out as it is listed. */
export function oneOf<const Word extends string>(words: readonly Word[]): Rule<Word> {
  return {
    expected: `one of ${words.join(", ")}`,
    remedy: `Write it as "${words[0]}".`,
    read: (value) =>
      words.find((word) => typeof value === "string" && word.toLowerCase() === value.trim().toLowerCase()),
  };
}

/** A function. */
export function callback<Value>(): Rule<Value> {
  return rule("a function", "Pass the function itself, without calling it.", (value) => typeof value === "function");
}

/** An object that has these methods. `expected` says what it is, as in "a signer". */
export function withMethods<Value>(expected: string, ...methods: string[]): Rule<Value> {
  const test = (value: unknown): boolean =>
    methods.every((method) => typeof (Object(value) as Record<string, unknown>)[method] === "function");
  return rule(expected, `Pass an object that has ${methods.join(", ")}.`, test);
}
