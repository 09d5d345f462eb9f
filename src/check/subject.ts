import type { ContractDefinition, FunctionDefinition, ModifierDefinition, VariableDeclaration } from "solidity-ast";
import type { Program } from "./program";

/** The contract under check, with the way in which its inheritance resolves each call. */
export class CheckedContract {
  /** The contract and its ancestors, most derived first. */
  readonly lineage: ContractDefinition[];
  /** The implementation of each function, after overrides. */
  readonly functions: FunctionDefinition[];
  private readonly baseMembers: Set<number>;

  constructor(
    readonly program: Program,
    readonly contract: ContractDefinition,
  ) {
    this.lineage = contract.linearizedBaseContracts.flatMap((id) => program.contract(id) ?? []);
    const all = this.lineage.flatMap(functionsOf).filter(({ kind, body }) => kind !== "constructor" && body);
    this.functions = [...new Map(all.toReversed().map((found) => [signature(found), found])).values()];

    // Bases are known by the names that Atlas fixes, since their files and their ancestors differ between vendors.
    const roots = this.lineage.filter(
      (found) =>
        found.name === "DAppControl" || (/^SolverBase(InvertBid)?$/.test(found.name) && !program.inProject(found)),
    );
    const bases = this.lineage.filter(({ id }) => roots.some((root) => root.linearizedBaseContracts.includes(id)));
    this.baseMembers = new Set(bases.flatMap((base) => [base.id, ...base.nodes.map(({ id }) => id)]));
  }

  /** Whether this is one of Atlas's base contracts, or a member of one. */
  isBase({ id }: { id: number }): boolean {
    return this.baseMembers.has(id);
  }

  /** Whether the contract has a function or a variable of this name. */
  declares(name: string): boolean {
    return this.lineage.some(({ nodes }) => nodes.some((node) => "name" in node && node.name === name));
  }

  /** The function that implements a name of Atlas's, and not an overload of it. */
  implementation(name: string): FunctionDefinition | undefined {
    const first = this.lineage.flatMap(functionsOf).findLast((found) => found.name === name);
    return first && this.dispatch(first);
  }

  /** What a plain call reaches. */
  dispatch(called: FunctionDefinition): FunctionDefinition {
    if (called.visibility === "private" || !this.lineage.some(({ id }) => id === called.scope)) return called;
    return this.functions.find((found) => signature(found) === signature(called)) ?? called;
  }

  /** What `super` reaches from the code of the contract `from`. */
  dispatchSuper(called: FunctionDefinition, from: number | undefined): FunctionDefinition {
    const above = this.lineage.slice(this.lineage.findIndex(({ id }) => id === from) + 1);
    return above.flatMap(functionsOf).find((found) => found.body && signature(found) === signature(called)) ?? called;
  }

  /** The code of a modifier, and the contract that holds it. */
  dispatchModifier(used: ModifierDefinition, isVirtual: boolean): [ModifierDefinition, number | undefined] {
    const all = this.lineage.flatMap(({ id, nodes }) =>
      nodes.flatMap((node): [ModifierDefinition, number][] =>
        node.nodeType === "ModifierDefinition" ? [[node, id]] : [],
      ),
    );
    const named = all.find(([found]) => found === used);
    return (named && isVirtual ? all.find(([found]) => found.name === used.name) : named) ?? [used, undefined];
  }

  /** The functions that can be called from outside, less those of Atlas's bases. */
  entryPoints(): FunctionDefinition[] {
    return this.functions.filter((found) => /public|external/.test(found.visibility) && !this.isBase(found));
  }

  /** The public variable whose getter has this selector. */
  getter(selector: string | undefined): VariableDeclaration | undefined {
    return this.lineage
      .flatMap(({ nodes }) => nodes.filter((node) => node.nodeType === "VariableDeclaration"))
      .find(({ functionSelector }) => selector !== undefined && functionSelector === selector);
  }

  /** Whether a function or a getter of the contract has this selector. */
  answers(selector: string): boolean {
    return this.lineage.some(({ nodes }) =>
      nodes.some((node) => "functionSelector" in node && node.functionSelector === selector),
    );
  }
}

/** The functions that a contract declares itself. */
export function functionsOf({ nodes }: ContractDefinition): FunctionDefinition[] {
  return nodes.filter((node) => node.nodeType === "FunctionDefinition");
}

/** A function's name, which `receive` and `fallback` lack. */
export function nameOf({ name, kind }: FunctionDefinition): string {
  return name || kind;
}

/** Whether the compiler lets a function change state. */
export function mayWrite({ stateMutability }: FunctionDefinition): boolean {
  return stateMutability !== "view" && stateMutability !== "pure";
}

function signature(found: FunctionDefinition): string {
  if (!found.name) return found.kind;
  const types = found.parameters.parameters.map(({ typeDescriptions }) => typeDescriptions.typeString);
  return `${found.name}(${types.join()})`;
}
