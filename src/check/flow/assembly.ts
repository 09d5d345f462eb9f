import type { InlineAssembly, YulExpression, YulFunctionDefinition, YulIdentifier, YulStatement } from "solidity-ast";
import { runLoop } from "./loops";
import type { Machine } from "./machine";
import { runOpcode } from "./opcodes";
import { operate } from "./operators";
import type { State } from "./state";
import { slotAt } from "./storage";
import { constant, derived, UNKNOWN, type Value, ZERO } from "./value";
import { itemOf, readVariable, typeOf } from "./variables";

/** Runs a block of inline assembly. */
export function runAssembly(m: Machine, node: InlineAssembly): void {
  new Assembly(m, node).execute(node.AST);
}

class Assembly {
  private readonly functions = new Map<string, YulFunctionDefinition>();
  private readonly running: { name: string; exits: State[] }[] = [];

  constructor(
    private readonly m: Machine,
    private readonly block: InlineAssembly,
  ) {}

  execute(node: YulStatement): void {
    const { m } = this;
    if (!m.state.live) return;
    switch (node.nodeType) {
      case "YulBlock":
        for (const item of node.statements)
          if (item.nodeType === "YulFunctionDefinition") this.functions.set(item.name, item);
        return node.statements.forEach((statement) => this.execute(statement));
      case "YulExpressionStatement":
        return void this.evaluate(node.expression);
      case "YulVariableDeclaration":
      case "YulAssignment": {
        const targets = node.nodeType === "YulAssignment" ? node.variableNames : node.variables;
        const value = node.value ? this.evaluate(node.value) : ZERO;
        return targets.forEach((target, index) =>
          this.assign(target, targets.length === 1 ? value : itemOf(value, index)),
        );
      }
      case "YulIf":
        return void m.branch(this.evaluate(node.condition), node, () => this.execute(node.body));
      case "YulSwitch": {
        const value = this.evaluate(node.expression);
        const from = (index: number): void => {
          const option = node.cases.at(index);
          if (!option) return;
          if (option.value === "default") return this.execute(option.body);
          const matches = operate(m, "==", value, this.evaluate(option.value), node);
          m.branch(
            matches,
            node,
            () => this.execute(option.body),
            () => from(index + 1),
          );
        };
        return from(0);
      }
      case "YulForLoop":
        this.execute(node.pre);
        return runLoop(m, {
          node,
          condition: () => this.evaluate(node.condition),
          body: () => this.execute(node.body),
          step: () => this.execute(node.post),
        });
      case "YulBreak":
        return m.leave(m.frame.loop?.breaks);
      case "YulContinue":
        return m.leave(m.frame.loop?.continues);
      case "YulLeave":
        return m.leave(this.running.at(-1)?.exits);
    }
  }

  private evaluate(node: YulExpression): Value {
    if (!this.m.state.live) return UNKNOWN;
    if (node.nodeType === "YulIdentifier") return this.read(node);
    if (node.nodeType === "YulLiteral") {
      if (node.kind === "string" || !("value" in node) || !node.value) return UNKNOWN;
      return constant(node.kind === "bool" ? node.value === "true" : BigInt(node.value));
    }
    const args = node.arguments.map((argument) => this.evaluate(argument));
    const { name } = node.functionName;
    const defined = this.functions.get(name);
    if (!defined) return runOpcode(this.m, name, args, node);
    if (this.running.some((call) => call.name === name)) return derived(...args);

    const call = { name, exits: [] };
    const returns = defined.returnVariables ?? [];
    this.running.push(call);
    defined.parameters?.forEach((parameter, index) => this.assign(parameter, args[index]));
    returns.forEach((variable) => this.assign(variable, ZERO));
    this.execute(defined.body);
    this.m.rejoin(call.exits);
    const results = returns.map((variable) => this.m.get(this.key(variable.name)));
    this.running.pop();
    return results.length === 1 ? results[0] : { ...UNKNOWN, tuple: results };
  }

  private read(node: YulIdentifier): Value {
    const { m } = this;
    const reference = this.block.externalReferences.find(({ src }) => src === node.src);
    const variable = m.subject.program.declaration(reference?.declaration);
    if (variable?.nodeType !== "VariableDeclaration") return m.get(this.key(node.name));
    if (variable.stateVariable && !variable.constant) {
      return { ...UNKNOWN, location: { table: String(variable.id), keys: [] } };
    }
    const value = readVariable(m, variable, node);
    // With a pointer in hand, assembly can write any member.
    m.state.forget(value);
    const type = typeOf(variable);
    if (reference?.suffix === "slot") return { ...derived(value), location: value.location };
    if (reference?.suffix) return m.state.blend([value]);
    const width = Number(/^bytes(\d+)$/.exec(type)?.[1]);
    // Fixed bytes are aligned to the left of their word.
    if (width) return value.constant ? { ...value, constant: value.constant << BigInt(256 - 8 * width) } : value;
    return /^(bytes|string|struct)|\[/.test(type) ? { ...m.state.blend([value]), pointsTo: value } : value;
  }

  private assign({ name, src }: { name: string; src: string }, value: Value): void {
    const reference = this.block.externalReferences.find((found) => found.src === src);
    if (!reference) return this.m.set(this.key(name), value);
    const variable = this.m.subject.program.declaration(reference.declaration);
    if (reference.suffix === "slot") {
      return this.m.set(reference.declaration, { ...derived(value), ifTrue: value.ifTrue, location: slotAt(value) });
    }
    const isWord =
      variable?.nodeType === "VariableDeclaration" &&
      /^(uint256|uint8|bytes32|bool|address|contract |enum )/.test(typeOf(variable));
    this.m.set(reference.declaration, isWord ? value : { ...derived(value), ifTrue: value.ifTrue });
  }

  private key(name: string): string {
    return `${this.running.at(-1)?.name ?? ""}/${name}`;
  }
}
