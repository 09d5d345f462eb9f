/** Parses JSON. What it throws is a clause for a message, without the parser's quote of the text, which may be secret. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /at position (\d+)/.exec((error as Error).message)?.[1];
    const line = position && text.slice(0, Number(position)).split("\n").length;
    // eslint-disable-next-line preserve-caught-error -- The cause quotes the text.
    throw new Error(`it is not valid JSON${line ? ` at line ${line}` : ""}`);
  }
}

/** The value in a text, or undefined if that is not JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
