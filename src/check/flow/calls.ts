import { keccak256 } from "ox/Hash";
import type { Expression, FunctionCall, VariableDeclaration } from "solidity-ast";
import type { ExternalCall } from "./effects";
import { callContract, callRaw } from "./external";
import { invoke } from "./functions";
import type { Machine } from "./machine";
import { convert } from "./operators";
import { locationOf, inside, store } from "./storage";
import { constant, hashed, INPUT, TRUSTED, UNKNOWN, type Value, ZERO } from "./value";
import { typeOf } from "./variables";

const LOW_LEVEL_CALLS = new Map<string, ExternalCall["opcode"]>([
  ["barecall", "call"],
  ["barestaticcall", "staticcall"],
  ["baredelegatecall", "delegatecall"],
]);

/** Runs anything that is written as a call: a conversion, a struct, a built-in, or a function. */
export function call(m: Machine, node: FunctionCall): Value {
  if (node.kind === "typeConversion") {
    return convert(m.evaluate(node.arguments[0]), typeOf(node.arguments[0]), typeOf(node));
  }
  const { callee, value } = splitOptions(m, node.expression);
  const declared =
    "referencedDeclaration" in callee ? m.subject.program.declaration(callee.referencedDeclaration) : undefined;
  const [, kind, mutability] =
    /^t_function_([a-z\d]+)_([a-z]+)/.exec(callee.typeDescriptions.typeIdentifier ?? "") ?? [];
  const writes = mutability !== "view" && mutability !== "pure";
  const isMethod = callee.nodeType === "MemberAccess" && !/^(type\(|module |abi$)/.test(typeOf(callee.expression));
  const receiver = m.evaluate(isMethod ? callee.expression : callee);
  const args = node.arguments.map((argument) => m.evaluate(argument));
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
    const given = parameters ? ordered(parameters) : args;
    const opcode = writes ? "call" : "staticcall";
    return callContract(m, node, name, { opcode, receiver, selector, value, args: given, data: m.state.blend(args) });
  }
  if (kind === "internal" || kind === "delegatecall") {
    if (definition && parameters && isMethod) {
      return invoke(m, definition, [receiver, ...ordered(parameters.slice(1))], node);
    }
    const targets = (isMethod ? m.evaluate(callee) : receiver).functions ?? [];
    const given = parameters ? ordered(parameters) : args;
    if (targets.length === 1) return invoke(m, targets[0], given, node);
    if (targets.length > 1) return m.fork(targets.map((target) => () => invoke(m, target, given, node)));
    if (writes) m.effect({ kind: "call" }, node);
    args.forEach((argument) => m.state.forget(argument));
    return m.state.blend(args);
  }
  if (kind === "send" || kind === "transfer") {
    return callRaw(m, node, { opcode: "call", receiver, data: ZERO, value: args[0] })[0];
  }
  const opcode = LOW_LEVEL_CALLS.get(kind);
  if (opcode) return { ...UNKNOWN, tuple: callRaw(m, node, { opcode, receiver, data: args[0], value }) };
  return builtIn(m, node, kind, receiver, args);
}

function builtIn(m: Machine, node: FunctionCall, kind: string | undefined, receiver: Value, args: Value[]): Value {
  switch (kind) {
    case "require":
    case "assert":
      m.demand(args[0], node);
      return UNKNOWN;
    case "revert":
      m.revert();
      return UNKNOWN;
    case "selfdestruct":
      m.effect({ kind: "call" }, node);
      m.leave(m.context.halts);
      return UNKNOWN;
    case "abiencodecall":
    case "abiencodewithselector":
    case "abiencodewithsignature": {
      const selector = args[0].selector ?? args[0].constant?.toString(16).padStart(8, "0");
      m.notes.add(`mentions:${selector}`);
      const encoded = kind === "abiencodecall" ? (args[1].tuple ?? [args[1]]) : args.slice(1);
      return { ...m.state.blend(args), selector, encoded };
    }
    case "abiencode":
      return args.length === 0 ? ZERO : { ...m.state.blend(args), encoded: args };
    case "abidecode":
      return decode(m, node, args[0]);
    case "abiencodepacked":
      return args.length === 0 ? ZERO : m.state.blend(args);
    case "creation":
      m.effect({ kind: "create" }, node);
      return TRUSTED;
    case "arraypush":
      store(m, inside(receiver, UNKNOWN), args[0] ?? ZERO, node, "append");
      return { ...UNKNOWN, location: inside(receiver, UNKNOWN), recorded: true };
    case "arraypop":
      store(m, locationOf(receiver), ZERO, node);
      return UNKNOWN;
    case "event":
      m.effect({ kind: "event" }, node);
      return UNKNOWN;
    case "objectcreation":
      if (typeOf(node).includes("[")) return m.state.allocate(UNKNOWN);
      return args[0].constant === 0n ? ZERO : m.state.allocate(UNKNOWN);
    case "wrap":
    case "unwrap":
      return args[0];
    case "ecrecover":
      // The signer authorized the call, so it counts as the caller.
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

/** `abi.decode`. Bytes that were encoded in view give their values back, unless other types are asked for. */
function decode(m: Machine, node: FunctionCall, bytes: Value): Value {
  const types = node.arguments[1];
  const count = types.nodeType === "TupleExpression" ? types.components.length : 1;
  const { encoded } = bytes;
  const isStruct = typeOf(node).startsWith("struct ");
  if (!encoded || count > encoded.length || (isStruct && encoded.length > 1)) return m.state.blend([bytes]);
  return count === 1 ? encoded[0] : { ...UNKNOWN, tuple: encoded };
}

/** The function that is called, and the value that is sent to it. */
function splitOptions(m: Machine, node: Expression): { callee: Expression; value: Value } {
  if (node.nodeType === "TupleExpression" && node.components[0]) return splitOptions(m, node.components[0]);
  if (node.nodeType !== "FunctionCallOptions") return { callee: node, value: ZERO };
  const options = node.options.map((option) => m.evaluate(option));
  const inner = splitOptions(m, node.expression);
  return { ...inner, value: options[node.names.indexOf("value")] ?? inner.value };
}
