import { LINE_WIDTH } from "./fit-lines";
import { descendants, nameOf, type Node, parseSource, rewrite, type Statement } from "./tree";

/** An import statement. */
export type Import = Extract<Statement, { type: "ImportDeclaration" }>;

/** Whether a node is an import statement. */
export function isImport(node: Node): node is Import {
  return node.type === "ImportDeclaration";
}

/**
 * Moves every import to the top, one statement for each module, and drops the names that nothing uses.
 * @param moved Modules to import from in place of others. With `null`, a module's names are globals.
 */
export function organizeImports(source: string, moved: Readonly<Record<string, string | null>> = {}): string {
  const nodes = descendants(parseSource(source).program);
  const used = new Set(nodes.map(nameOf));
  const modules = new Map<string, { whole?: string; named: Set<string> }>();
  for (const { source: from, specifiers, importKind } of nodes.filter(isImport)) {
    const module = moved[from.value] === undefined ? from.value : moved[from.value];
    if (module === null) continue;
    // Deleting the name keeps a second import of it out.
    for (const specifier of specifiers.filter(({ local }) => used.delete(local.name))) {
      const entry = modules.get(module) ?? { named: new Set() };
      const text = source.slice(specifier.start!, specifier.end!);
      if (specifier.type === "ImportSpecifier") entry.named.add(importKind === "type" ? `type ${text}` : text);
      else entry.whole = text;
      modules.set(module, entry);
    }
  }
  const statements = [...modules]
    .sort(([a], [b]) => rank(a) - rank(b) || a.localeCompare(b, "en"))
    .map(([module, { whole, named }]) => printImport(module, whole, [...named]));
  const body = rewrite(source, [(node) => (isImport(node) ? "" : undefined)]);
  return `${statements.join("\n")}\n\n${body}`.replace(/ +$/gm, "").replace(/\n{3,}/g, "\n\n");
}

// Node's own modules, then packages, then the project's files.
function rank(module: string): number {
  return Number(module.startsWith(".")) - Number(module.startsWith("node:"));
}

function printImport(module: string, whole: string | undefined, named: string[]): string {
  const bare = (name: string): string => name.replace(/^type /, "");
  const names = named.toSorted((a, b) => bare(a).localeCompare(bare(b), "en"));
  const statement = (list: string): string =>
    `import ${[whole, names.length > 0 && `{${list}}`].filter(Boolean).join(", ")} from ${JSON.stringify(module)};`;
  const inline = statement(` ${names.join(", ")} `);
  return inline.length <= LINE_WIDTH ? inline : statement(`${names.map((name) => `\n  ${name},`).join("")}\n`);
}
