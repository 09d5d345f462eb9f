import { parse } from "@babel/parser";

type File = ReturnType<typeof parse>;

/** A statement at the top of a file. */
export type Statement = File["program"]["body"][number];

/** A node of Babel's syntax tree, for code that walks every kind alike. */
export interface Node {
  type: string;
  start?: number | null;
  end?: number | null;
}

/** The source that takes a node's place, or undefined to leave it. `print` gives any node with the rules applied. */
export type Rule = (node: Node, print: (node: Node) => string) => string | undefined;

const NOT_SYNTAX = new Set(["start", "end", "loc", "extra"]);

/** Parses TypeScript. An import may stand anywhere, since a shared part brings its own. */
export function parseSource(source: string): File {
  return parse(source, {
    sourceType: "module",
    plugins: ["typescript"],
    allowImportExportEverywhere: true,
    attachComment: false,
    createParenthesizedExpressions: true,
    // So that a name may be imported twice.
    errorRecovery: true,
    tokens: true,
  });
}

/** Whether a value is a node. */
export function isNode(value: unknown): value is Node {
  return typeof (value as Node | null)?.type === "string";
}

/** A node's fields, without its position. */
export function fieldsOf(node: Node): Record<string, unknown> {
  return Object.fromEntries(Object.entries(node).filter(([key]) => !NOT_SYNTAX.has(key)));
}

/** The name of an identifier. Undefined for any other node. */
export function nameOf(node: Node): string | undefined {
  return node.type === "Identifier" ? (fieldsOf(node).name as string) : undefined;
}

/** A node and all under it, but for the names of properties, and what an import holds. */
export function descendants(node: Node): Node[] {
  return [node, ...childrenOf(node).flatMap(descendants)];
}

/** Gives each node, outermost first, to the first rule that takes it. All other text stays, comments included. */
export function rewrite(source: string, rules: readonly Rule[]): string {
  const print = (node: Node): string => {
    for (const rule of rules) {
      const replacement = rule(node, print);
      if (replacement !== undefined) return replacement;
    }
    let text = "";
    let position = node.start!;
    for (const child of childrenOf(node)) {
      const printed = print(child);
      text += source.slice(position, child.start!) + (child === fieldsOf(node).object ? asOperand(printed) : printed);
      position = child.end!;
    }
    return text + source.slice(position, node.end!);
  };
  return print({ ...parseSource(source).program, start: 0, end: source.length });
}

/** An expression in a form that a dot can follow. */
export function asOperand(expression: string): string {
  return expression.startsWith("await ") ? `(${expression})` : expression;
}

function childrenOf(node: Node): Node[] {
  if (node.type === "ImportDeclaration") return [];
  const fields = fieldsOf(node);
  const names = fields.computed ? [] : [fields.key, fields.property];
  return Object.values(fields)
    .flat()
    .filter(isNode)
    .filter((child) => !names.includes(child))
    .sort((a, b) => a.start! - b.start!);
}
