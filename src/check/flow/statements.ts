import type { IfStatement, Statement, TryStatement } from "solidity-ast";
import { runAssembly } from "./assembly";
import { evaluate } from "./expressions";
import { runLoop } from "./loops";
import type { Machine } from "./machine";
import { usePointer } from "./storage";
import { constant, INPUT, type Value } from "./value";
import { declare, inStorage, itemOf } from "./variables";

/** Runs a statement. */
export function execute(m: Machine, node: Statement | null | undefined): void {
  if (!node || !m.state.live) return;
  switch (node.nodeType) {
    case "Block":
    case "UncheckedBlock":
      return node.statements?.forEach((statement) => execute(m, statement));
    case "ExpressionStatement":
      return void evaluate(m, node.expression);
    case "EmitStatement":
      return void evaluate(m, node.eventCall);
    case "VariableDeclarationStatement": {
      const { declarations, initialValue } = node;
      const value = initialValue ? evaluate(m, initialValue) : undefined;
      if (value && initialValue && inStorage(initialValue)) usePointer(m, value, initialValue);
      return declarations.forEach(
        (variable, index) => variable && declare(m, variable, value && pick(value, index, declarations.length)),
      );
    }
    case "IfStatement":
      return runIf(m, node);
    case "ForStatement":
    case "WhileStatement":
    case "DoWhileStatement": {
      const { condition } = node;
      const isFor = node.nodeType === "ForStatement";
      if (isFor) execute(m, node.initializationExpression);
      return runLoop(m, {
        node: condition ?? node,
        condition: () => (condition ? evaluate(m, condition) : constant(true)),
        body: () => execute(m, node.body),
        step: () => execute(m, isFor ? node.loopExpression : undefined),
        bodyFirst: node.nodeType === "DoWhileStatement",
      });
    }
    case "Break":
      return m.leave(m.frame.loop?.breaks);
    case "Continue":
      return m.leave(m.frame.loop?.continues);
    case "Return": {
      const { returns, exits } = m.frame;
      const value = node.expression && evaluate(m, node.expression);
      if (value) returns.forEach(({ id }, index) => m.set(id, pick(value, index, returns.length)));
      return m.leave(exits);
    }
    case "RevertStatement": {
      evaluate(m, node.errorCall);
      const error = node.errorCall.expression;
      const name = "memberName" in error ? error.memberName : "name" in error && error.name;
      if (name === "NotImplemented") m.notes.add("notImplemented");
      return m.revert();
    }
    case "PlaceholderStatement":
      return m.frame.placeholder?.();
    case "TryStatement":
      return runTry(m, node);
    case "InlineAssembly":
      return runAssembly(m, node);
  }
}

function runIf(m: Machine, { condition, trueBody, falseBody }: IfStatement): void {
  const value = evaluate(m, condition);
  const variable =
    condition.nodeType === "Identifier" && m.subject.program.declaration(condition.referencedDeclaration);
  const isLocal =
    variable && variable.nodeType === "VariableDeclaration" && !variable.stateVariable && !variable.constant;
  // Fixing a local condition in each branch lets a later test of it recall what that branch checked.
  const take = (truth: bigint, body: Statement | null | undefined) => (): void => {
    if (isLocal) m.set(variable.id, { ...value, constant: truth });
    execute(m, body);
  };
  m.branch(value, condition, take(1n, trueBody), take(0n, falseBody));
}

function runTry(m: Machine, { clauses, externalCall }: TryStatement): void {
  // A catch clause starts from before the call, since all that the call did and checked is undone.
  m.fork(
    clauses.map(({ parameters, block }, position) => () => {
      const value = position === 0 ? evaluate(m, externalCall) : INPUT;
      const variables = parameters?.parameters ?? [];
      variables.forEach((variable, index) => declare(m, variable, pick(value, index, variables.length)));
      execute(m, block);
    }),
  );
}

function pick(value: Value, index: number, count: number): Value {
  return count === 1 ? value : itemOf(value, index);
}
