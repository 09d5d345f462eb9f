import type { Expression, SourceUnit, Statement } from "solidity-ast";
import type { Node } from "solidity-ast/node";
import { findAll } from "solidity-ast/utils";

/** One guard of a Solidity file, and that file without it. */
export interface Guard {
  line: number;
  /** The guard's source, on one line. */
  text: string;
  without: string;
}

/** A piece of source, and what stands in its place once the guard is out. */
type Removal = [node: Node, replacement: string];

const CHECKING_NAME = /^_?(require|assert|check)(?![a-z])/;

/**
 * The guards of one file, found by their form:
 * - the condition of an `if` that reverts, and each of its `||` operands
 * - a `revert` under no `if`
 * - a modifier on a function
 * - a statement that only calls a view or pure function, or one named `require…`, `assert…` or `check…`
 * - a statement that sets an approval to zero
 */
export function findGuards(unit: SourceUnit, source: string): Guard[] {
  // The compiler counts bytes, not characters.
  const bytes = Buffer.from(source);
  return [...reverts(unit), ...modifiers(unit), ...calls(unit)]
    .map(([node, replacement]) => {
      const [start, length] = node.src.split(":").map(Number);
      const before = bytes.toString("utf8", 0, start);
      return {
        line: before.split("\n").length,
        text: bytes.toString("utf8", start, start + length).replace(/\s+/g, " "),
        without: before + replacement + bytes.toString("utf8", start + length),
      };
    })
    .sort((a, b) => a.line - b.line);
}

function reverts(unit: SourceUnit): Removal[] {
  const branches = [...findAll("IfStatement", unit)];
  const conditional = new Set(branches.flatMap((branch) => [...findAll("RevertStatement", branch)]));
  const conditions = branches.filter(({ trueBody }) => endsInRevert(trueBody)).map(({ condition }) => condition);
  return [
    ...conditions.flatMap(operands).map((operand): Removal => [operand, "false"]),
    ...[...findAll("RevertStatement", unit)].filter((node) => !conditional.has(node)).map(asNoOp),
  ];
}

function modifiers(unit: SourceUnit): Removal[] {
  return [...findAll("ModifierInvocation", unit)]
    .filter(({ kind }) => kind === "modifierInvocation")
    .map((node) => [node, ""]);
}

function calls(unit: SourceUnit): Removal[] {
  return [...findAll("ExpressionStatement", unit)]
    .map(({ expression }) => expression)
    .filter(isGuardCall)
    .map(asNoOp);
}

function isGuardCall(call: Expression): boolean {
  if (call.nodeType !== "FunctionCall") return false;
  const callee = call.expression;
  let name = "";
  if (callee.nodeType === "Identifier") name = callee.name;
  if (callee.nodeType === "MemberAccess") name = callee.memberName;

  const last = call.arguments.at(-1);
  if (/approve$/i.test(name)) return last?.nodeType === "Literal" && last.value === "0";
  return (
    CHECKING_NAME.test(name) || /^t_function_[a-z]+_(view|pure)/.test(callee.typeDescriptions.typeIdentifier ?? "")
  );
}

function endsInRevert(body: Statement): boolean {
  const last = body.nodeType === "Block" ? body.statements?.at(-1) : body;
  return last?.nodeType === "RevertStatement";
}

// Without any one operand a test must fail, so it also fails without the whole condition.
function operands(condition: Expression): Expression[] {
  if (condition.nodeType !== "BinaryOperation" || condition.operator !== "||") return [condition];
  return [condition.leftExpression, condition.rightExpression].flatMap(operands);
}

// The statement's semicolon stays, so an expression takes its place.
function asNoOp(node: Node): Removal {
  return [node, "true"];
}
