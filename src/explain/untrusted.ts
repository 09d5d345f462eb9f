// Controls, bidi and zero-width marks, line breaks, lone surrogates, fillers, and marks piled on one letter.
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]|(?<=\p{M}{2})\p{M}/gu;

/** Text from a contract or a node as one short line, in which what a terminal would obey or hide is spelled out. */
export function printable(text: string, limit = 200): string {
  const kept = Array.from(text.slice(0, 2 * limit + 2));
  const spelled = kept.slice(0, limit).join("").replace(UNPRINTABLE, spell);
  return kept.length > limit ? `${spelled}…` : spelled;
}

/** The same in quotes, which the text cannot close. */
export function quoted(text: string, limit = 200): string {
  return `"${printable(text.slice(0, 2 * limit + 2).replace(/["\\]/g, "\\$&"), limit)}"`;
}

function spell(character: string): string {
  return character === "\n" ? "\\n" : `\\u{${character.codePointAt(0)!.toString(16)}}`;
}
