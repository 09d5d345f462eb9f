import { createRequire } from "node:module";
import type * as Sucrase from "sucrase";
import type { ProjectLayout } from "./layout";
import { isImport } from "./syntax/imports";
import { nameOf, type Node, parseSource, rewrite, type Statement } from "./syntax/tree";

type Export = Extract<Statement, { type: "ExportNamedDeclaration" }>;

/** Whether a project's tests and bots are written in TypeScript. */
export function isTypeScript({ typescript, typechain }: ProjectLayout): boolean {
  return typescript ?? typechain !== undefined;
}

/** A TypeScript template as it is, or as JavaScript: an ES module for Hardhat 3, and CommonJS for Hardhat 2. */
export function inProjectLanguage(
  source: string,
  layout: ProjectLayout,
  typed: boolean = isTypeScript(layout),
): { extension: string; text: string } {
  if (typed) return { extension: "ts", text: source };
  const text = stripTypes(source);
  if (layout.hardhat === 3) return { extension: "js", text };
  return { extension: layout.esm ? "cjs" : "js", text: toCommonJs(text) };
}

function stripTypes(source: string): string {
  // Only a JavaScript project pays for loading it.
  const { transform } = createRequire(__filename)("sucrase") as typeof Sucrase;
  return closeGaps(transform(source, { transforms: ["typescript"], disableESTransforms: true }).code);
}

/** Removes the spaces and blank lines that types leave behind. It looks only between tokens, so strings stay whole. */
function closeGaps(source: string): string {
  let text = "";
  let position = 0;
  for (const { start, end } of parseSource(source).tokens as { start: number; end: number }[]) {
    const gap = source.slice(position, start);
    const token = source.slice(start, end);
    // One blank line may stay, but not in a list.
    if (gap.includes("\n")) text += gap.replace(/ +\n/g, "\n").replace(/\n{2,}/g, /[{,]$/.test(text) ? "\n" : "\n\n");
    else if (gap !== "" && !/^[,;)\]]$/.test(token)) text += " ";
    text += token;
    position = end;
  }
  return text.trimStart();
}

function toCommonJs(source: string): string {
  const exported: string[] = [];
  const text = rewrite(source, [
    (node) => {
      if (!isImport(node)) return undefined;
      const required = `require(${JSON.stringify(node.source.value)});`;
      if (node.specifiers.length === 0) return required;
      const named = node.specifiers.flatMap((specifier) => {
        if (specifier.type !== "ImportSpecifier") return [];
        const [imported, local] = [specifier.imported, specifier.local].map(nameOf);
        return imported === local ? local : `${imported}: ${local}`;
      });
      const whole = node.specifiers.find(({ type }) => type !== "ImportSpecifier")?.local.name;
      const isOneLine = node.loc!.start.line === node.loc!.end.line;
      const list = isOneLine ? `{ ${named.join(", ")} }` : `{${named.map((name) => `\n  ${name},`).join("")}\n}`;
      const bindings = [whole, named.length > 0 && list].filter(Boolean);
      return bindings.map((binding) => `const ${binding} = ${required}`).join("\n");
    },
    (node, print) => {
      if (!node.type.startsWith("Export") || node.type === "ExportSpecifier") return undefined;
      const { declaration } = node as Export;
      if (node.type !== "ExportNamedDeclaration" || !declaration) {
        throw new Error("A template may export only with `export` before a declaration.");
      }
      const declared = "declarations" in declaration ? declaration.declarations : [declaration];
      exported.push(...declared.map((each) => print((each as { id: Node }).id)));
      return print(declaration);
    },
  ]);
  return exported.length > 0 ? `${text}\nmodule.exports = { ${exported.join(", ")} };\n` : text;
}
