import type { Expression, TypeName, VariableDeclaration } from "solidity-ast";
import type { Located } from "../program";
import { evaluate } from "./expressions";
import type { Machine } from "./machine";
import { derived, either, INPUT, isTrusted, party, TRUSTED, trusted, UNKNOWN, type Value, ZERO } from "./value";

export function typeOf(node: Pick<Expression, "typeDescriptions">): string {
  return node.typeDescriptions.typeString ?? "";
}

/** Whether an expression stands for a mapping, or for a struct or an array in storage. */
export function inStorage(node: Expression): boolean {
  return /^(?!function|tuple|type\()(mapping\(|.* storage( ref| pointer)?$)/.test(typeOf(node));
}

/** What a variable of this type starts as. */
export function blank(m: Machine, type: TypeName | null | undefined): Value {
  if (type?.nodeType === "ArrayTypeName") {
    return m.state.allocate(type.baseType.nodeType === "ElementaryTypeName" ? ZERO : UNKNOWN);
  }
  const struct = type?.nodeType === "UserDefinedTypeName" && m.subject.program.declaration(type.referencedDeclaration);
  if (!struct || struct.nodeType !== "StructDefinition") return ZERO;
  return m.state.allocate(
    ZERO,
    struct.members.map(({ name, typeName }) => [name, blank(m, typeName)]),
  );
}

/** Gives a local variable its first value. */
export function declare(m: Machine, variable: VariableDeclaration, given?: Value): void {
  const isPointer = variable.storageLocation === "storage";
  let value = given ?? (isPointer ? UNKNOWN : blank(m, variable.typeName));
  // A name lets two checks of one input add up.
  if (!value.name && !isTrusted(value)) value = { ...value, name: `#${m.fresh()}` };
  const isStruct = variable.storageLocation === "memory" && typeOf(variable).startsWith("struct ");
  if (isStruct && value.object === undefined && value.name !== "userOp") value = m.state.allocate(value);
  m.set(variable.id, value);
}

export function readVariable(m: Machine, variable: VariableDeclaration, node: Located): Value {
  const isAddress = /^(address|contract )/.test(typeOf(variable));
  if (variable.constant && variable.value) {
    const value = evaluate(m, variable.value);
    return isAddress ? { ...value, from: TRUSTED.from } : value;
  }
  if (!variable.stateVariable) return m.get(variable.id);
  if (m.subject.isBase(variable) && /^(CONTROL|SOURCE)$/.test(variable.name)) return trusted("module");

  const role = /^(?:[is]?_)?(atlas|owner)$/.exec(variable.name.toLowerCase())?.[1];
  const value = { ...(isAddress ? TRUSTED : UNKNOWN), name: role, recorded: true };
  if (variable.mutability === "immutable") return m.immutables.get(variable.id) ?? value;
  m.misuse({ kind: "variable", variable, at: node });
  return m.state.variables.get(`stored:${variable.id}`) ?? value;
}

/** A member or an element of what is in memory or calldata. Without a key, any of them. */
export function memberOf(m: Machine, holder: Value, key: string | undefined): Value {
  if (holder.name === "userOp") {
    if (key === "dapp") return party("target");
    if (key === "control") return trusted("module");
    if (key === "data") return { ...UNKNOWN, from: ["input", "userData"] };
  }
  const object = m.state.objectOf(holder);
  if (object && key === undefined) {
    return [...object.members.values()].reduce(
      (a, b) => either(a, [], m.state.objectOf(b) ? m.state.blend([b]) : b, []),
      object.rest,
    );
  }
  const listed = key === undefined ? undefined : object?.members.get(key);
  const whole = object?.rest ?? holder;
  if (listed || (object && !whole.name)) return listed ?? whole;
  return { ...derived(whole), ifTrue: whole.ifTrue, name: whole.name && key && `${whole.name}.${key}` };
}

/** Stores a value in whatever an expression stands for. */
export function assign(m: Machine, target: Expression, value: Value, kind: "write" | "tally" = "write"): void {
  if (target.nodeType === "TupleExpression") {
    const parts = target.components;
    return parts.forEach((part, i) => part && assign(m, part, parts.length === 1 ? value : itemOf(value, i), kind));
  }
  const variable = "referencedDeclaration" in target && m.subject.program.declaration(target.referencedDeclaration);
  if (variable && variable.nodeType === "VariableDeclaration") {
    if (variable.mutability === "immutable") return void m.state.variables.set(`immutable:${variable.id}`, value);
    if (variable.stateVariable) {
      m.notes.add(`writes:${variable.id}`);
      // What a stranger has just stored is no more to be trusted than an argument.
      if (!isTrusted(value)) m.state.variables.set(`stored:${variable.id}`, { ...INPUT, recorded: true });
      m.misuse({ kind: "variable", variable, at: target });
      return m.effect(kind, target);
    }
    if (target.nodeType === "Identifier") return declare(m, variable, value);
  }
  if (target.nodeType !== "MemberAccess" && target.nodeType !== "IndexAccess") return void evaluate(m, target);

  const holderNode = target.nodeType === "MemberAccess" ? target.expression : target.baseExpression;
  if (inStorage(holderNode)) {
    const isStrangersEntry = evaluate(m, target).ifTrue.length > 0 && value.constant !== 0n;
    const key = storedKey(m, target);
    if (key && (isStrangersEntry || !isTrusted(value))) m.state.variables.set(key, { ...INPUT, recorded: true });
    return m.effect(kind, target);
  }
  const holder = evaluate(m, holderNode);
  const key =
    target.nodeType === "MemberAccess"
      ? target.memberName
      : target.indexExpression && evaluate(m, target.indexExpression).constant?.toString();
  if (holder.name === "userOp" && key === "dapp") return assign(m, holderNode, INPUT);
  const object = m.state.objectOf(holder);
  if (holder.object === undefined || !object || !key) return m.state.scramble(holder, value);
  const members = new Map(object.members).set(key, { ...value, setAt: m.place(target) });
  m.state.objects.set(holder.object, { ...object, members });
}

/** What a stranger has put, during this call, in the member or the entries of a state variable that a node reads. */
export function justStored(m: Machine, node: Expression): Value | undefined {
  return m.state.variables.get(storedKey(m, node) ?? "");
}

function storedKey(m: Machine, node: Expression): string | undefined {
  const variable = "referencedDeclaration" in node && m.subject.program.declaration(node.referencedDeclaration);
  if (variable && variable.nodeType === "VariableDeclaration" && variable.stateVariable) return `stored:${variable.id}`;
  if (node.nodeType !== "MemberAccess" && node.nodeType !== "IndexAccess") return undefined;
  const [holder, step] =
    node.nodeType === "MemberAccess" ? [node.expression, node.memberName] : [node.baseExpression, "*"];
  const key = storedKey(m, holder);
  return key && `${key}.${step}`;
}

/** One of the values that a call or a tuple gives. */
export function itemOf(value: Value, index: number): Value {
  return value.tuple ? (value.tuple[index] ?? UNKNOWN) : { ...derived(value), ifTrue: value.ifTrue };
}
