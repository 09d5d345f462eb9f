import { keccak256 } from "ethers";
import type { Expression, FunctionCall, VariableDeclaration } from "solidity-ast";
import { evaluate } from "./expressions";
import { callContract, callRaw } from "./external";
import { invoke } from "./functions";
import type { Machine } from "./machine";
import { convert } from "./operators";
import { constant, hashed, INPUT, TRUSTED, UNKNOWN, type Value, ZERO } from "./value";
import { typeOf } from "./variables";

/** Runs anything that is written as a call: a conversion, a struct, a built-in, or a function. */
export function call(m: Machine, node: FunctionCall): Value {
  if (node.kind === "typeConversion") {
    return convert(evaluate(m, node.arguments[0]), typeOf(node.arguments[0]), typeOf(node));
  }
  const callee = withoutOptions(m, node.expression);
  const declared =
    "referencedDeclaration" in callee ? m.subject.program.declaration(callee.referencedDeclaration) : undefined;
  const [, kind, mutability] =
    /^t_function_([a-z\d]+)_([a-z]+)/.exec(callee.typeDescriptions.typeIdentifier ?? "") ?? [];
  const writes = mutability !== "view" && mutability !== "pure";
  const isMethod = callee.nodeType === "MemberAccess" && !/^(type\(|module |abi$)/.test(typeOf(callee.expression));
  const receiver = evaluate(m, isMethod ? callee.expression : callee);
  const args = node.arguments.map((argument) => evaluate(m, argument));
  const indexOf = ({ name }: VariableDeclaration, position: number): number =>
    node.names.length > 0 ? node.names.indexOf(name) : position;
  const ordered = (parameters: VariableDeclaration[]): Value[] => parameters.map((p, i) => args[indexOf(p, i)]);
  if (!m.state.live) return UNKNOWN;

  if (declared?.nodeType === "StructDefinition") {
    const members = declared.members.map((field, position): [string, Value] => {
      const index = indexOf(field, position);
      return [field.name, { ...(args[index] ?? UNKNOWN), setAt: m.place(node.arguments[index] ?? node) }];
    });
    return m.state.allocate(UNKNOWN, members);
  }
  const definition = declared?.nodeType === "FunctionDefinition" ? declared : undefined;
  const parameters = definition?.parameters.parameters;
  if (kind === "external") {
    const name = callee.nodeType === "MemberAccess" ? callee.memberName : "";
    const selector = declared && "functionSelector" in declared ? declared.functionSelector : undefined;
    return callContract(m, node, { receiver, name, selector, writes, args: parameters ? ordered(parameters) : args });
  }
  if (kind === "internal" || kind === "delegatecall") {
    if (definition && parameters && isMethod) {
      return invoke(m, definition, [receiver, ...ordered(parameters.slice(1))], node);
    }
    const targets = (isMethod ? evaluate(m, callee) : receiver).functions ?? [];
    const given = parameters ? ordered(parameters) : args;
    if (targets.length === 1) return invoke(m, targets[0], given, node);
    if (targets.length > 1) return m.fork(targets.map((target) => () => invoke(m, target, given, node)));
    if (writes) m.effect("call", node);
    args.forEach((argument) => m.state.scramble(argument));
    return m.state.blend(args);
  }
  return builtIn(m, node, kind, receiver, args);
}

function builtIn(m: Machine, node: FunctionCall, kind: string | undefined, receiver: Value, args: Value[]): Value {
  switch (kind) {
    case "require":
    case "assert":
      m.assume(args[0], true, node);
      return UNKNOWN;
    case "revert":
      m.state.live = false;
      return UNKNOWN;
    case "selfdestruct":
      m.effect("call", node);
      m.leave(m.context.halts);
      return UNKNOWN;
    case "barecall":
    case "baredelegatecall":
    case "barestaticcall":
    case "send":
    case "transfer":
      return callRaw(m, node, kind.replace("bare", ""), receiver, args[0]);
    case "abiencodecall":
    case "abiencodewithselector":
    case "abiencodewithsignature": {
      const selector = args[0].selector ?? args[0].constant?.toString(16).padStart(8, "0");
      m.notes.add(`mentions:${selector}`);
      return { ...m.state.blend(args), selector };
    }
    case "abiencode":
    case "abiencodepacked":
      return args.length === 0 ? ZERO : m.state.blend(args);
    case "creation":
      m.effect("call", node);
      return TRUSTED;
    case "arraypush":
    case "arraypop":
      m.effect("write", node);
      return { ...UNKNOWN, recorded: true };
    case "event":
      m.effect("event", node);
      return UNKNOWN;
    case "objectcreation":
      if (typeOf(node).includes("[")) return m.state.allocate(UNKNOWN);
      return args[0].constant === 0n ? ZERO : m.state.allocate(UNKNOWN);
    case "wrap":
    case "unwrap":
      return args[0];
    case "ecrecover":
      // Whoever holds the key has asked for the call, whoever sends it.
      return { ...INPUT, name: "caller" };
    case "keccak256": {
      const [text] = node.arguments;
      const hash = hashed(m.state.blend(args));
      return text.nodeType === "Literal"
        ? { ...constant(BigInt(keccak256(`0x${text.hexValue}`))), from: hash.from }
        : hash;
    }
    default:
      return m.state.blend(args);
  }
}

function withoutOptions(m: Machine, callee: Expression): Expression {
  if (callee.nodeType === "TupleExpression" && callee.components[0]) return withoutOptions(m, callee.components[0]);
  if (callee.nodeType !== "FunctionCallOptions") return callee;
  callee.options.forEach((option) => evaluate(m, option));
  return withoutOptions(m, callee.expression);
}
