import type {
  Assignment,
  BinaryOperation,
  Expression,
  IndexAccess,
  Literal,
  MemberAccess,
  UnaryOperation,
} from "solidity-ast";
import { wholeBalance } from "./balances";
import { call } from "./calls";
import { isLowBalance } from "./facts";
import { invoke } from "./functions";
import type { Machine } from "./machine";
import { convert, not, operate } from "./operators";
import { selectorOf } from "./selectors";
import { readInside, usePointer } from "./storage";
import { constant, derived, INPUT, input, TRUSTED, trusted, UNKNOWN, type Value, ZERO } from "./value";
import { assign, blank, inStorage, memberOf, readVariable, typeOf } from "./variables";

/** Runs an expression, and gives what is known of its value. */
export function evaluate(m: Machine, node: Expression): Value {
  if (!m.state.live) return UNKNOWN;
  const rational = /^t_rational_(\d+)_by_1$/.exec(node.typeDescriptions.typeIdentifier ?? "");
  if (rational) return constant(BigInt(rational[1]));

  switch (node.nodeType) {
    case "Literal":
      return literal(node);
    case "Identifier": {
      const declared = m.subject.program.declaration(node.referencedDeclaration);
      if (declared?.nodeType === "VariableDeclaration") return readVariable(m, declared, node);
      if (declared?.nodeType === "FunctionDefinition") return { ...UNKNOWN, functions: [m.subject.dispatch(declared)] };
      return node.name === "this" ? trusted("self") : UNKNOWN;
    }
    case "MemberAccess":
      return member(m, node);
    case "IndexAccess":
      return element(m, node);
    case "IndexRangeAccess": {
      const parts = [node.baseExpression, node.startExpression, node.endExpression];
      return derived(...parts.map((part) => (part ? evaluate(m, part) : UNKNOWN)));
    }
    case "TupleExpression": {
      const items = node.components.map((item) => (item ? evaluate(m, item) : UNKNOWN));
      if (node.isInlineArray)
        return m.state.allocate(
          ZERO,
          items.map((item, index) => [String(index), item]),
        );
      return items.length === 1 ? items[0] : { ...UNKNOWN, tuple: items };
    }
    case "Conditional":
      return m.branch(
        evaluate(m, node.condition),
        node.condition,
        () => evaluate(m, node.trueExpression),
        () => evaluate(m, node.falseExpression),
      );
    case "UnaryOperation":
      return unary(m, node);
    case "BinaryOperation":
      return binary(m, node);
    case "Assignment":
      return assignment(m, node);
    case "FunctionCall": {
      const result = call(m, node);
      return inStorage(node) ? usePointer(m, result, node) : result;
    }
    case "FunctionCallOptions":
      node.options.forEach((option) => evaluate(m, option));
      return evaluate(m, node.expression);
    default:
      return UNKNOWN;
  }
}

function element(m: Machine, node: IndexAccess): Value {
  const { baseExpression, indexExpression } = node;
  const holder = evaluate(m, baseExpression);
  const key = indexExpression ? evaluate(m, indexExpression) : UNKNOWN;
  if (inStorage(baseExpression)) {
    return readStorage(m, node, holder, key, typeOf(baseExpression).startsWith("mapping("));
  }
  const found = memberOf(m, holder, key.constant?.toString());
  // Two uses of `accounts[i]` in one round of a loop are one value.
  const isIndexed = !found.name && holder.name && indexExpression?.nodeType === "Identifier";
  return isIndexed ? { ...found, name: `${holder.name}[${indexExpression.referencedDeclaration}]` } : found;
}

function readStorage(m: Machine, node: Expression, holder: Value, step: string | Value, isMapping: boolean): Value {
  const value = readInside(m, usePointer(m, holder, node), step, isMapping);
  if (value.location && !inStorage(node)) m.access("read", value.location.table);
  return value;
}

function literal({ kind, value, hexValue }: Literal): Value {
  if (kind === "bool") return constant(value === "true");
  if (kind === "number")
    return /^0x[\da-f]{40}$/i.test(value ?? "") ? { ...TRUSTED, constant: BigInt(value ?? 0) } : UNKNOWN;
  if (value && /^\w+\(.*\)$/.test(value)) {
    return { ...UNKNOWN, selector: selectorOf(value), from: value.startsWith("reconcile(") ? ["reconcile"] : [] };
  }
  return hexValue === "" ? ZERO : UNKNOWN;
}

function member(m: Machine, node: MemberAccess): Value {
  const { expression, memberName } = node;
  const { program } = m.subject;
  const holderType = expression.typeDescriptions.typeIdentifier ?? "";
  if (holderType === "t_magic_message" && memberName === "sender") return m.sender();
  if (holderType === "t_magic_message" && memberName === "value") return m.callValue();
  if (holderType === "t_magic_transaction" && memberName === "origin") {
    m.notes.add("readsOrigin");
    return input("origin");
  }
  if (holderType === "t_magic_block") return { ...UNKNOWN, from: ["input", "block"] };
  if (/^t_magic_(message|transaction)/.test(holderType)) return INPUT;

  const outer =
    "referencedDeclaration" in expression ? program.declaration(expression.referencedDeclaration) : undefined;
  if (outer?.nodeType === "EnumDefinition")
    return constant(BigInt(outer.members.findIndex((v) => v.name === memberName)));
  if (memberName === "selector" && outer && "functionSelector" in outer && outer.functionSelector) {
    return { ...evaluate(m, expression), constant: BigInt(`0x${outer.functionSelector}`) };
  }

  const declared = program.declaration(node.referencedDeclaration);
  if (declared && /^t_function_(external|declaration)/.test(node.typeDescriptions.typeIdentifier ?? "")) {
    const selector = "functionSelector" in declared ? declared.functionSelector : undefined;
    const { from } = evaluate(m, expression);
    return { ...UNKNOWN, selector, from: memberName === "reconcile" ? [...from, "reconcile"] : from };
  }
  if (declared?.nodeType === "FunctionDefinition") {
    const isSuper = typeOf(expression).includes("contract super ");
    return { ...UNKNOWN, functions: [isSuper ? m.subject.dispatchSuper(declared, m.frame.scope) : declared] };
  }
  if (declared?.nodeType === "VariableDeclaration" && (declared.stateVariable || declared.constant)) {
    return readVariable(m, declared, node);
  }

  const holder = evaluate(m, expression);
  if (inStorage(expression)) return readStorage(m, node, holder, memberName, false);
  if (typeOf(expression).startsWith("struct ")) return memberOf(m, holder, memberName);
  if (memberName === "balance") return wholeBalance(m, holder, UNKNOWN, node);
  // A check of the target's code hash counts as a check of the target.
  if (memberName === "codehash" && holder.name === "target") return holder;
  return m.state.blend([holder]);
}

function unary(m: Machine, node: UnaryOperation): Value {
  const { operator, subExpression } = node;
  const value = evaluate(m, subExpression);
  const custom = m.subject.program.declaration(node.function);
  if (custom?.nodeType === "FunctionDefinition") return invoke(m, custom, [value], node);
  if (operator === "!") return not(value);
  if (operator === "~" && value.constant !== undefined && typeOf(node).startsWith("uint")) {
    return convert(constant(~value.constant), "", typeOf(node));
  }
  if (operator === "delete") {
    const declared =
      "referencedDeclaration" in subExpression && m.subject.program.declaration(subExpression.referencedDeclaration);
    const isVariable = declared && declared.nodeType === "VariableDeclaration" && !inStorage(subExpression);
    assign(m, subExpression, isVariable ? blank(m, declared.typeName) : ZERO);
  } else if (operator === "++" || operator === "--") {
    const changed = convert(operate(m, operator[0], value, constant(1n), node), "", typeOf(node));
    assign(m, subExpression, changed);
    return node.prefix ? changed : value;
  }
  return derived(value);
}

function binary(m: Machine, node: BinaryOperation): Value {
  const left = evaluate(m, node.leftExpression);
  const right = (): Value => evaluate(m, node.rightExpression);
  if (node.operator === "&&") {
    return m.branch(left, node.leftExpression, right, () => ({ ...ZERO, ifFalse: left.ifFalse.filter(isLowBalance) }));
  }
  if (node.operator === "||") {
    const settled = { ...constant(true), ifTrue: left.ifTrue.filter(isLowBalance) };
    return m.branch(left, node.leftExpression, () => settled, right);
  }
  const custom = m.subject.program.declaration(node.function);
  if (custom?.nodeType === "FunctionDefinition") return invoke(m, custom, [left, right()], node);
  return convert(operate(m, node.operator, left, right(), node), "", typeOf(node));
}

function assignment(m: Machine, node: Assignment): Value {
  const { operator, leftHandSide, rightHandSide } = node;
  let value = evaluate(m, rightHandSide);
  if (operator !== "=") {
    value = convert(operate(m, operator.slice(0, -1), evaluate(m, leftHandSide), value, node), "", typeOf(node));
  }
  assign(m, leftHandSide, value);
  return value;
}
