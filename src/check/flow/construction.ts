import type { ContractDefinition, Expression, FunctionDefinition } from "solidity-ast";
import { type Flag, FLAGS } from "../../protocol/flags";
import type { Located } from "../program";
import { functionsOf, type CheckedContract } from "../subject";
import { runBody } from "./functions";
import type { Frame, Machine } from "./machine";
import { newMachine } from "./start";
import { INPUT, trusted, type Value, ZERO } from "./value";
import { declare, memberOf, typeOf } from "./variables";

/** What a contract's constructors settle. */
export interface Construction {
  /** The flags that are the same in every deployment, and where each is set. */
  flags: Partial<Record<Flag, { on: boolean; at: Located }>>;
  /** Where a config is first handed to a parent. */
  configAt: Located;
  /** The immutables that hold a constant, a function or the contract's own address. */
  immutables: Map<number, Value>;
}

/** Runs the constructors as the compiler does: arguments from the most derived down, then bodies from the base up. */
export function construct(subject: CheckedContract): Construction {
  const m = newMachine(subject);
  const result: Construction = { flags: {}, configAt: subject.contract, immutables: new Map() };
  const frames = new Map<ContractDefinition, Frame>();

  for (const contract of subject.lineage) {
    let args: Value[] = [];
    for (const [child, frame] of frames) {
      const nodes = argumentsFor(contract, child);
      if (nodes.length === 0) continue;
      args = m.within(frame, () => nodes.map((node) => m.evaluate(node)));
      const index = nodes.findIndex((node) => /^struct (\w+\.)?CallConfig\b/.test(typeOf(node)));
      if (index < 0) continue;
      if (result.configAt === subject.contract) result.configAt = nodes[index];
      if (contract.name === "DAppControl") result.flags = readFlags(m, args[index], result.configAt);
    }
    const frame = m.newFrame(contract.id);
    const parameters = constructorOf(contract)?.parameters.parameters ?? [];
    m.within(frame, () => parameters.forEach((parameter, index) => declare(m, parameter, args[index] ?? INPUT)));
    frames.set(contract, frame);
  }

  for (const [contract, frame] of [...frames].reverse()) {
    if (subject.isBase(contract)) continue;
    const variables = contract.nodes.filter((node) => node.nodeType === "VariableDeclaration");
    const immutables = variables.filter(({ mutability }) => mutability === "immutable");
    const body = constructorOf(contract);
    m.within(frame, () => {
      for (const { id, value } of immutables) {
        const first = value ? m.evaluate(value) : ZERO;
        m.state.variables.set(`immutable:${id}`, first);
      }
      if (body) runBody(m, body, frame);
    });
    for (const { id } of immutables) {
      const value = m.state.live ? m.state.variables.get(`immutable:${id}`) : undefined;
      if (value?.name === "self" || value?.name === "module") result.immutables.set(id, trusted("module"));
      else if (value?.constant !== undefined || value?.functions?.length) result.immutables.set(id, value);
    }
  }
  return result;
}

function readFlags(m: Machine, config: Value, configAt: Located): Construction["flags"] {
  const flags: Construction["flags"] = {};
  for (const flag of FLAGS) {
    const { constant, setAt } = memberOf(m, config, flag);
    const at = setAt && m.subject.program.isOwn(setAt) ? setAt : configAt;
    if (constant !== undefined) flags[flag] = { on: constant !== 0n, at };
  }
  return flags;
}

function constructorOf(contract: ContractDefinition): FunctionDefinition | undefined {
  return functionsOf(contract).find(({ kind }) => kind === "constructor");
}

function argumentsFor({ id }: ContractDefinition, child: ContractDefinition): Expression[] {
  const inList = child.baseContracts.find(({ baseName }) => baseName.referencedDeclaration === id);
  const inHeader = constructorOf(child)?.modifiers.find(
    ({ modifierName }) => modifierName.referencedDeclaration === id,
  );
  return inHeader?.arguments ?? inList?.arguments ?? [];
}
