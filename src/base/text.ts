// Text that we did not write, on its way to a terminal, a log or a page. Every function here ends in `printable`.

// Controls, bidi and zero-width marks, line breaks, lone surrogates, fillers, and marks piled on one letter.
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]|(?<=\p{M}{2})\p{M}/gu;
const URLS = /\b(https?|wss?):\/\/\S+/gi;
const MIN_SECRET_LENGTH = 6;
const MAX_MESSAGE_LENGTH = 400;

/** Text from a contract or a file as one short line, in which what a terminal would obey or hide is escaped. */
export function printable(text: string, limit = 200): string {
  const kept = Array.from(text.slice(0, 2 * limit + 2));
  const escaped = kept.slice(0, limit).join("").replace(UNPRINTABLE, escapeCharacter);
  return kept.length > limit ? `${escaped}…` : escaped;
}

/** As `printable`, in quotes that the text cannot close. */
export function quoted(text: string, limit = 200): string {
  return `"${printable(text.slice(0, 2 * limit + 2).replace(/["\\]/g, "\\$&"), limit)}"`;
}

/** What a user typed, for a message: as `printable`, and without a key or URL that was put in the wrong place. */
export function echo(typed: string, limit = 100): string {
  return printable(typed.slice(0, 2 * limit + 100).replace(/[\da-f]{32,}|(?<=:\/\/)\S+/gi, "…"), limit);
}

/** Whether typed text could be a private key, a seed phrase or a URL, and so should not be repeated at all. */
export function mayBeSecret(typed: string): boolean {
  return /[\da-f]{32}|:\/\/|(\S\s+\S+){5}/i.test(typed.slice(0, 1000));
}

/** A server's message as one printable line, with no URL and no part of `urls` that could be a key. */
export function redact(message: string, urls: string | readonly string[] = []): string {
  let text = message.replace(URLS, "(URL)");
  for (const part of secretsIn(urls)) text = text.replaceAll(part, "…");
  return printable(text.replace(/[\p{Cc}\p{Cf}]+/gu, " ").trim(), MAX_MESSAGE_LENGTH - 1);
}

/** The message of anything thrown, without the request that ethers and viem print around it. Not yet redacted. */
export function messageOf(thrown: unknown): string {
  const { shortMessage, message } = Object(thrown) as Record<string, unknown>;
  return [thrown, shortMessage, message].find((each) => typeof each === "string") ?? `A thrown ${typeof thrown}`;
}

/** Text that stays text in an HTML element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function escapeCharacter(character: string): string {
  return character === "\n" ? "\\n" : `\\u{${character.codePointAt(0)!.toString(16)}}`;
}

// Longest first, so that hiding a short part cannot break up a longer one that holds it.
function secretsIn(urls: string | readonly string[]): string[] {
  return [urls]
    .flat()
    .flatMap((url) => url.replace(/^\w+:\/\//, "").split(/[/?&=:@#.]/))
    .flatMap((part) => [part, percentDecoded(part)])
    .filter((part) => part.length >= MIN_SECRET_LENGTH)
    .sort((a, b) => b.length - a.length);
}

function percentDecoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}
