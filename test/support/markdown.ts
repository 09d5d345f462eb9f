import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { marked, type Token, type Tokens } from "marked";

/** The checkout, which the paths of pages start from. */
export const ROOT = path.join(__dirname, "..", "..");

/** The README and every page of the manual. */
export const PAGES = ["README.md", ...readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md"),
);

export function readPage(page: string): string {
  return readFileSync(path.join(ROOT, page), "utf8");
}

/** Every token of some Markdown in reading order, nested ones included. */
export function tokensOf(markdown: string): Token[] {
  const tokens: Token[] = [];
  void marked.walkTokens(marked.lexer(markdown), (token) => void tokens.push(token));
  return tokens;
}

/** The text under each second-level heading, by that heading. */
export function sectionsOf(page: string): Map<string, string> {
  const sections = readPage(page).split(/^## (.*)\n/m);
  return new Map(sections.flatMap((heading, index) => (index % 2 ? [[heading, sections[index + 1]] as const] : [])));
}

/** The rows of every table, as the source of their cells. */
export function rowsOf(markdown: string): string[][] {
  const tables = tokensOf(markdown).filter((token): token is Tokens.Table => token.type === "table");
  return tables.flatMap(({ rows }) => rows.map((row) => row.map(({ text }) => text)));
}

/** What stands between backticks. */
export function codeIn(markdown: string): string[] {
  return [...markdown.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
}
