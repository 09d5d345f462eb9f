import { type Markup, markup } from "./markup";
import { STYLE } from "./style";

/** A label and its value. */
export type Row = [label: string, value: string | Markup];

/**
 * A whole page in the package's style, which runs no script and loads nothing.
 * @param style Rules of its own, which follow the shared ones.
 */
export function pageShell(title: string, body: Markup, style?: Markup): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}${style}</style>
</head>
<body>
${body}
</body>
</html>
`.text;
}

/** Labels and values in two columns. */
export function definitionList(rows: Row[]): Markup {
  return markup`<dl>${rows.map(([label, value]) => markup`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}

/** A remark that stands out. */
export function noteBox(text: string): Markup {
  return markup`<p class="note">${text}</p>`;
}
