const SHORTEST_SECRET = 6;
const LONGEST_MESSAGE = 400;

/** A node's message, fit to print: with no URL, no part of `url` that could be a key, and no control character. */
export function redact(message: string, url = ""): string {
  const parts = url.replace(/^\w+:\/\//, "").split(/[/?&=:@#.]/);
  return parts
    .filter((part) => part.length >= SHORTEST_SECRET)
    .reduce((text, part) => text.replaceAll(part, "…"), message.replace(/\b(https?|wss?):\/\/\S+/gi, "(URL)"))
    .replace(/[\p{Cc}\p{Cf}]+/gu, " ")
    .slice(0, LONGEST_MESSAGE)
    .trim();
}
