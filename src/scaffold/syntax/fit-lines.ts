import { descendants, fieldsOf, type Node, parseSource } from "./tree";

/** The width of the templates. */
export const LINE_WIDTH = 120;

/**
 * Tidies what rules have made shorter or longer. A declaration goes back on one line if it fits there, and in a line
 * that is too long the widest list gets a line for each item.
 */
export function fitLines(source: string): string {
  let text = source.replace(/^( *const .* =)\n +(.*;)$/gm, (both, start: string, rest: string) =>
    start.length + rest.length < LINE_WIDTH ? `${start} ${rest}` : both,
  );
  const lists = descendants(parseSource(text).program)
    .map(
      (node) =>
        (fieldsOf(node).arguments ?? (node.type === "ArrayExpression" ? fieldsOf(node).elements : [])) as Node[],
    )
    .filter((items) => items.length > 1)
    .map((items) => ({ items, start: items[0].start!, end: items.at(-1)!.end! }))
    .sort((a, b) => b.end - b.start - (a.end - a.start));
  // From the last line up, so that the positions of the others hold.
  for (const { 0: line, index } of [...text.matchAll(/^.+$/gm)].reverse()) {
    if (line.length <= LINE_WIDTH) continue;
    const list = lists.find(({ start, end }) => start >= index && end < index + line.length && text[end] !== ",");
    if (!list) continue;
    const indent = line.slice(0, -line.trimStart().length);
    const items = list.items.map(({ start, end }) => `\n${indent}  ${text.slice(start!, end!)},`);
    text = `${text.slice(0, list.start)}${items.join("")}\n${indent}${text.slice(list.end)}`;
  }
  return text;
}
