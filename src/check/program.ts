import type { ContractDefinition, SourceUnit } from "solidity-ast";
import type { Node } from "solidity-ast/node";
import type { SolcOutput } from "solidity-ast/solc";
import { findAll } from "solidity-ast/utils";
import type { Compilation } from "./compilation";
import { SourceText } from "./source-text";

/** Any node of Solidity or Yul. */
export interface Located {
  src: string;
}

const DECLARATIONS = [
  "ContractDefinition",
  "EnumDefinition",
  "FunctionDefinition",
  "ModifierDefinition",
  "StructDefinition",
  "VariableDeclaration",
] as const;

/** What a name can refer to. */
export type Declaration = Extract<Node, { nodeType: (typeof DECLARATIONS)[number] }>;

// Many contracts share one compiler output, so its index is built once.
const indexes = new WeakMap<SolcOutput, Map<number, Declaration>>();

/** The declarations and files of one compilation. */
export class Program {
  private readonly declarations: Map<number, Declaration>;
  private readonly names: Map<number, string>;
  private readonly paths = new Map<string, string | undefined>();
  private readonly texts = new Map<string, SourceText>();

  constructor(private readonly compilation: Compilation) {
    const { output } = compilation;
    this.names = new Map(Object.entries(output.sources).map(([name, { id }]) => [id, name]));
    this.declarations =
      indexes.get(output) ??
      new Map(
        Object.values(output.sources).flatMap(({ ast }) => [...findAll(DECLARATIONS, ast)].map((n) => [n.id, n])),
      );
    indexes.set(output, this.declarations);
  }

  declaration(id: number | null | undefined): Declaration | undefined {
    return id == null ? undefined : this.declarations.get(id);
  }

  contract(id: number): ContractDefinition | undefined {
    const found = this.declaration(id);
    return found?.nodeType === "ContractDefinition" ? found : undefined;
  }

  /** Whether the user wrote the node: it is in the project, or in the very file that is being checked. */
  isOwn(node: Located): boolean {
    return this.inProject(node) || this.sourceOf(node) === this.compilation.sourceName;
  }

  inProject(node: Located): boolean {
    return this.pathOf(this.sourceOf(node)) !== undefined;
  }

  fileOf(node: Located): string {
    return this.pathOf(this.sourceOf(node)) ?? this.sourceOf(node);
  }

  lineOf(node: Located): number {
    return this.textOf(node).lineAt(parseInt(node.src));
  }

  textOf(node: Located): SourceText {
    const name = this.sourceOf(node);
    const text = this.texts.get(name) ?? new SourceText(this.compilation.input.sources[name]?.content ?? "");
    this.texts.set(name, text);
    return text;
  }

  /** The checked file, and the user's own among all that it imports. */
  ownFiles(): SourceUnit[] {
    const { sources } = this.compilation.output;
    const units = new Set([sources[this.compilation.sourceName].ast]);
    for (const unit of units) {
      for (const node of unit.nodes) if (node.nodeType === "ImportDirective") units.add(sources[node.absolutePath].ast);
    }
    return [...units].filter((unit) => this.isOwn(unit));
  }

  private sourceOf({ src }: Located): string {
    return this.names.get(Number(src.split(":")[2])) ?? this.compilation.sourceName;
  }

  private pathOf(name: string): string | undefined {
    if (!this.paths.has(name)) this.paths.set(name, this.compilation.projectPath(name));
    return this.paths.get(name);
  }
}
