import path from "node:path";
import ts from "typescript";

const ROOT = path.join(__dirname, "..", "..");
const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

/** What the built declaration files export: each name, with its members or the words of its union. */
export function exportsOf(files: Record<string, string>) {
  const program = ts.createProgram(
    Object.values(files).map((file) => path.join(ROOT, file)),
    { module: ts.ModuleKind.NodeNext, strict: true, types: [] },
  );
  const checker = program.getTypeChecker();

  function outline(exported: ts.Symbol): string {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const kind = symbol.flags & ts.SymbolFlags.Value ? "value" : "type";
    // A contract's handle follows its ABI, which has a snapshot of its own.
    if (!(symbol.flags & ts.SymbolFlags.Type) || isForeign(symbol)) return kind;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const parts = (type.isUnion() ? type.types : [type]).flatMap((part) =>
      part.isStringLiteral() ? [`'${part.value}'`] : membersOf(part),
    );
    return `${kind} ${[...new Set(parts)].sort().join(" ")}`.trimEnd();
  }

  function membersOf(type: ts.Type): string[] {
    return checker
      .getPropertiesOfType(type)
      .filter((member) => !isForeign(member) && !member.name.startsWith("__#") && !member.name.startsWith("#"))
      .filter(({ valueDeclaration }) => !valueDeclaration || !(ts.getCombinedModifierFlags(valueDeclaration) & HIDDEN))
      .map((member) => member.name + (member.flags & ts.SymbolFlags.Optional ? "?" : ""));
  }

  return Object.fromEntries(
    Object.entries(files).map(([entry, file]) => {
      const module = checker.getSymbolAtLocation(program.getSourceFile(path.join(ROOT, file))!)!;
      const names = checker.getExportsOfModule(module).sort((a, b) => (a.name < b.name ? -1 : 1));
      return [entry, Object.fromEntries(names.map((symbol) => [symbol.name, outline(symbol)]))];
    }),
  );
}

function isForeign({ declarations = [] }: ts.Symbol): boolean {
  return declarations.some((node) => /\/(node_modules|generated)\//.test(node.getSourceFile().fileName));
}
