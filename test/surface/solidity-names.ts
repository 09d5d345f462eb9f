import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { ContractDefinition, SourceUnit, VariableDeclaration } from "solidity-ast";
import { compileSolidity } from "../support/solc";

/** The runtime's own sources are no interface: users get it compiled. */
const INTERNAL = /^(atlas|testing\/runner)\b/;

type Member = ContractDefinition["nodes"][number] | SourceUnit["nodes"][number];

/** For each import path, what it exports; for each contract, every name that a derived contract or a caller sees. */
export function solidityNames(contracts: string): Record<string, string[]> {
  const files = (readdirSync(contracts, { recursive: true }) as string[]).filter((file) => file.endsWith(".sol"));
  const sources = Object.fromEntries(
    files.map((file) => [file.replaceAll("\\", "/"), readSource(path.join(contracts, file))]),
  );
  const { output } = compileSolidity(sources, { ast: true, evmVersion: "cancun" });
  const units = Object.values<{ ast: SourceUnit }>(output.sources).map(({ ast }) => ast);
  const definitions = units.flatMap(({ nodes }) => nodes.filter((node) => node.nodeType === "ContractDefinition"));
  const byId = new Map(definitions.map((definition) => [definition.id, definition]));

  const names: Record<string, string[]> = {};
  for (const unit of units.filter(({ absolutePath }) => absolutePath in sources && !INTERNAL.test(absolutePath))) {
    const exported = Object.values(unit.exportedSymbols).flat();
    const own = units.flatMap(({ nodes }) => nodes.filter(({ id }) => exported.includes(id))).flatMap(describe);
    names[unit.absolutePath] = [...Object.keys(unit.exportedSymbols), ...own].sort();
    for (const contract of unit.nodes.filter((node) => node.nodeType === "ContractDefinition")) {
      const bases = contract.linearizedBaseContracts.map((id) => byId.get(id)!);
      const inherited = bases.slice(1).filter((base) => units.some((one) => declares(one, base, sources)));
      const members = [...contract.nodes, ...inherited.flatMap(({ nodes }) => nodes.filter(isInherited))];
      names[contract.name] = [...new Set(members.flatMap(describe))].sort();
    }
  }
  return Object.fromEntries(Object.entries(names).sort(([a], [b]) => (a < b ? -1 : 1)));
}

// An import by the package's name would otherwise compile a second copy of the file.
function readSource(file: string): string {
  return readFileSync(file, "utf8").replaceAll('"hardhat-atlas/contracts/', '"');
}

function declares(unit: SourceUnit, contract: ContractDefinition, sources: object): boolean {
  return unit.absolutePath in sources && unit.nodes.includes(contract);
}

function isInherited(node: Member): boolean {
  return node.nodeType !== "FunctionDefinition" || node.kind !== "constructor";
}

function describe(node: Member): string[] {
  if ("visibility" in node && node.visibility === "private") return [];
  switch (node.nodeType) {
    case "FunctionDefinition": {
      const { kind, name, parameters, visibility, stateMutability, virtual, returnParameters } = node;
      // A constructor that starts to take a value refuses no caller that it took before.
      const mutability = kind === "constructor" ? "nonpayable" : stateMutability;
      const traits = `${visibility} ${mutability}${virtual ? " virtual" : ""}`;
      return [`${name || kind}(${list(parameters.parameters)}) ${traits} (${list(returnParameters.parameters)})`];
    }
    case "ModifierDefinition":
    case "ErrorDefinition":
    case "EventDefinition":
      return [
        `${node.nodeType.replace("Definition", "").toLowerCase()} ${node.name}(${list(node.parameters.parameters)})`,
      ];
    case "VariableDeclaration":
      return [`${node.name}: ${list([node])} ${node.visibility}`];
    case "StructDefinition":
      return [`struct ${node.name}(${node.members.map((field) => `${list([field])} ${field.name}`).join(", ")})`];
    case "EnumDefinition":
      return node.members.map(({ name }, index) => `${node.name}.${name} = ${index}`);
    default:
      return [];
  }
}

function list(variables: VariableDeclaration[]): string {
  const place = ({ storageLocation }: VariableDeclaration) =>
    storageLocation === "default" ? "" : ` ${storageLocation}`;
  return variables.map((variable) => variable.typeDescriptions.typeString + place(variable)).join(", ");
}
