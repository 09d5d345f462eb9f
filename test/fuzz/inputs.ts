import { expect } from "chai";
import fc from "fast-check";
import { isAtlasError } from "../../src/base/errors";

/** `FUZZ_SEED` and `FUZZ_SCALE` search further than CI does. */
export function runs(count: number) {
  return { seed: Number(process.env.FUZZ_SEED ?? 10), numRuns: count * Number(process.env.FUZZ_SCALE ?? 1) };
}

/** A private key, as it lands in the wrong argument. */
export const KEY = `0x${"5e".repeat(32)}`;

/** Text that no parser was written for. */
export const junk = fc.oneof(
  fc.constantFrom("", " ", ",", "-1", "0", "1e3", "0x", "NaN", "__proto__", "constructor", "toString", "[", "{}", KEY),
  fc.constantFrom("\x1b[2J", "\u202eabc", "\u009b2J", "a\nb", "\ud800", "\0", "../..", "a.eth", "a:b", "$&", "١٢٣"),
  fc.constantFrom("9", "a", " ", "0x", "1,", "[").map((unit) => unit.repeat(20_000)),
  fc.string({ unit: "binary" }),
);

/** One of `sound`: mostly as it is, else with a slip of the hand or as junk. */
export function near(...sound: string[]): fc.Arbitrary<string> {
  const word = fc.constantFrom(...sound);
  const slip = fc
    .tuple(word, fc.nat(), fc.nat(2), fc.oneof(fc.constant(""), junk))
    .map(
      ([text, at, cut, put]) =>
        text.slice(0, at % (text.length + 1)) + put + text.slice((at % (text.length + 1)) + cut),
    );
  const restyled = word.chain((text) => fc.constantFrom(text.toUpperCase(), ` ${text}\r`, `"${text}"`));
  return fc.oneof({ weight: 5, arbitrary: word }, slip, restyled, junk);
}

/** A copy of `sound` in which up to three values, at any depth, are gone, renamed or replaced by one of `values`. */
export function spoiled(sound: object, values: fc.Arbitrary<unknown>): fc.Arbitrary<unknown> {
  const places = (value: unknown): [Record<string, unknown>, string][] =>
    typeof value === "object" && value !== null
      ? Object.entries(value).flatMap(([key, inner]) => [[value, key] as never, ...places(inner)])
      : [];
  const change = fc.record({ at: fc.nat(places(sound).length - 1), how: fc.nat(3), name: junk, value: values });
  return fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const copy = structuredClone(sound);
    const all = places(copy);
    for (const { at, how, name, value } of changes) {
      const [parent, key] = all[at];
      const set = (to: string, item: unknown) =>
        Object.defineProperty(parent, to, { value: item, enumerable: true, configurable: true });
      if (how === 1 && !Array.isArray(parent)) set(name, parent[key]);
      if (how <= 1) delete parent[key];
      else set(key, value);
    }
    return copy;
  });
}

/** A text as editors save it, whole, cut short or with a byte changed. */
export function saved(texts: fc.Arbitrary<string>): fc.Arbitrary<Buffer> {
  const encoded = texts.chain((text) =>
    fc.constantFrom(
      Buffer.from(text),
      Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
      Buffer.from(`\ufeff${text}`, "utf16le"),
      Buffer.from(text, "utf16le").swap16(),
    ),
  );
  const damaged = fc.tuple(encoded, fc.nat(), fc.option(fc.nat(255), { freq: 2 })).map(([bytes, at, byte]) => {
    const index = at % bytes.length;
    return byte === null ? bytes.subarray(0, index) : Buffer.from(bytes).fill(byte, index, index + 1);
  });
  return fc.oneof({ weight: 3, arbitrary: encoded }, damaged);
}

/** Asserts that an action gives a result, or an `AtlasError` that is short, safe to print and holds no key. */
export async function resultOrRefusal(action: () => unknown): Promise<"result" | "refusal"> {
  try {
    await action();
    return "result";
  } catch (error) {
    if (!isAtlasError(error)) throw error;
    expect(error.summary && error.remedy).to.match(/\w/);
    expect(error.message.length, error.message.slice(0, 200)).to.be.below(1_500);
    expect(error.message).not.to.match(/(?!\n)[\p{Cc}\p{Cf}]|\[object /u);
    // A key cannot be told from a transaction's hash.
    if (error.code !== "UNKNOWN_TRANSACTION") expect(error.message).not.to.include(KEY.slice(2, 50));
    return "refusal";
  }
}

/** Runs `action` on seeded inputs. Both ends must occur, or the inputs never got past the first check. */
export async function fuzz<Input>(inputs: fc.Arbitrary<Input>, count: number, action: (input: Input) => unknown) {
  const ends = new Set<string>();
  const property = fc.asyncProperty(inputs, async (input) => void ends.add(await resultOrRefusal(() => action(input))));
  await fc.assert(property, { ...runs(count), endOnFailure: true });
  expect([...ends]).to.have.members(["result", "refusal"]);
}
