import type { Expression, TypeName, VariableDeclaration } from "solidity-ast";
import type { Located } from "../program";
import type { Machine } from "./machine";
import { inside, load, store, usePointer } from "./storage";
import { derived, either, INPUT, input, isTrusted, party, TRUSTED, trusted, UNKNOWN, type Value, ZERO } from "./value";

export function typeOf(node: Pick<Expression, "typeDescriptions">): string {
  return node.typeDescriptions.typeString ?? "";
}

/** Whether a variable holds one address or contract. */
export function isAddress(variable: VariableDeclaration): boolean {
  return /^(address( payable)?|contract \w+)$/.test(typeOf(variable));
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
  // Naming an input lets separate checks of it be combined.
  if (!value.name && !isTrusted(value)) value = { ...value, name: `#${m.fresh()}` };
  const isStruct = variable.storageLocation === "memory" && typeOf(variable).startsWith("struct ");
  if (isStruct && value.location) m.access("read", value.location.table);
  const isOperation = value.name === "userOp" || value.name === "solverOp";
  if (isStruct && value.object === undefined && !isOperation) value = m.state.allocate(value);
  m.set(variable.id, value);
}

export function readVariable(m: Machine, variable: VariableDeclaration, node: Located): Value {
  const holdsAddress = /^(address|contract )/.test(typeOf(variable));
  const location = { table: String(variable.id), keys: [] };
  if (variable.constant && variable.value) {
    const value = m.evaluate(variable.value);
    if (holdsAddress) return { ...value, from: TRUSTED.from, location };
    // The variable tells a slot apart from others where its hash cannot be computed.
    return value.constant === undefined && typeOf(variable) === "bytes32" ? { ...value, location } : value;
  }
  if (!variable.stateVariable) return m.get(variable.id);
  if (m.subject.isBase(variable) && /^(CONTROL|SOURCE)$/.test(variable.name)) return trusted("module");

  const role = /^(?:[is]?_)?(atlas|owner)$/.exec(variable.name.toLowerCase())?.[1];
  const value = { ...(holdsAddress ? TRUSTED : UNKNOWN), name: role, recorded: true };
  if (variable.mutability === "immutable") {
    return m.options.immutables?.get(variable.id) ?? (holdsAddress ? { ...value, location } : value);
  }
  m.useStorage({ kind: "variable", root: location.table, variable, at: node });
  if (!/^(mapping\(|struct )|\]$/.test(typeOf(variable))) m.access("read", location.table);
  return load(m, location, value);
}

/** A member or an element of what is in memory or calldata. Without a key, any of them. */
export function memberOf(m: Machine, holder: Value, key: string | undefined): Value {
  if (holder.name === "userOp") {
    if (key === "dapp") return party("target");
    if (key === "control") return trusted("module");
    if (key === "data") return { ...UNKNOWN, from: ["input", "userData"] };
    if (key === "from") return input("user");
    if (key === "value") return { ...UNKNOWN, from: ["input", "userValue"], ifFalse: ["valueIsSafe"] };
    if (key === "deadline") return { ...input("deadline"), ifTrue: ["hasDeadline"] };
  }
  if (holder.name === "solverOp" && key === "control") return trusted("module");
  const object = m.state.objectOf(holder);
  if (object && key === undefined) {
    return [...object.members.values()].reduce(
      (a, b) => either(a, [], m.state.objectOf(b) ? m.state.blend([b]) : b, []),
      object.rest,
    );
  }
  const listed = key === undefined ? undefined : object?.members.get(key);
  const whole = object?.rest ?? holder;
  if (listed) return listed;
  // A struct that was copied from storage has the members that it had there.
  if (key && whole.location) return load(m, inside(whole, key), { ...whole, name: undefined });
  if (object && !whole.name) return whole;
  return { ...derived(whole), ifTrue: whole.ifTrue, name: whole.name && key && `${whole.name}.${key}` };
}

/** Stores a value in whatever an expression stands for. */
export function assign(m: Machine, target: Expression, value: Value): void {
  if (target.nodeType === "TupleExpression") {
    const parts = target.components;
    return parts.forEach((part, i) => part && assign(m, part, parts.length === 1 ? value : itemOf(value, i)));
  }
  const variable = "referencedDeclaration" in target && m.subject.program.declaration(target.referencedDeclaration);
  if (variable && variable.nodeType === "VariableDeclaration") {
    if (variable.mutability === "immutable") return void m.state.variables.set(`immutable:${variable.id}`, value);
    if (variable.stateVariable) {
      m.useStorage({ kind: "variable", root: String(variable.id), variable, at: target });
      return store(m, { table: String(variable.id), keys: [] }, value, target);
    }
    if (target.nodeType === "Identifier") return declare(m, variable, value);
  }
  if (target.nodeType !== "MemberAccess" && target.nodeType !== "IndexAccess") return void m.evaluate(target);

  const holderNode = target.nodeType === "MemberAccess" ? target.expression : target.baseExpression;
  if (inStorage(holderNode)) {
    const pointer = usePointer(m, m.evaluate(holderNode), target);
    if (target.nodeType === "MemberAccess") return store(m, inside(pointer, target.memberName), value, target);
    const key = target.indexExpression ? m.evaluate(target.indexExpression) : UNKNOWN;
    return store(m, inside(pointer, key), value, target);
  }
  const holder = m.evaluate(holderNode);
  const key =
    target.nodeType === "MemberAccess"
      ? target.memberName
      : target.indexExpression && m.evaluate(target.indexExpression).constant?.toString();
  if (holder.name === "userOp" && key === "dapp") return assign(m, holderNode, INPUT);
  const object = m.state.objectOf(holder);
  if (holder.object === undefined || !object || !key) return m.state.forget(holder, value);
  const members = new Map(object.members).set(key, { ...value, setAt: m.place(target) });
  m.state.objects.set(holder.object, { ...object, members });
}

/** One of the values that a call or a tuple gives. */
export function itemOf(value: Value, index: number): Value {
  return value.tuple ? (value.tuple[index] ?? UNKNOWN) : { ...derived(value), ifTrue: value.ifTrue };
}
