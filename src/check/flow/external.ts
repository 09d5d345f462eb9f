import type { FunctionCall, FunctionDefinition, VariableDeclaration } from "solidity-ast";
import type { Located } from "../program";
import type { ExternalCall } from "./effects";
import { runMessage } from "./functions";
import { knownAnswer, recordMessage } from "./known-calls";
import type { Machine } from "./machine";
import { SELECTORS } from "./selectors";
import { readInside } from "./storage";
import { INPUT, isTrusted, lookedUp, TRUSTED, trusted, UNKNOWN, type Value } from "./value";
import { readVariable, typeOf } from "./variables";

/** The getters that an environment has, as its module does. */
const SHARED_GETTERS = ["ATLAS", "SOURCE"];

/** A typed call to a contract. One that comes back to this contract is followed. */
export function callContract(m: Machine, node: FunctionCall, name: string, message: ExternalCall): Value {
  const { receiver, selector, args } = message;
  noteCall(m, message);
  if (receiver.name === "self" && m.context.delegated) {
    if (selector && m.subject.answers(selector) && !SHARED_GETTERS.includes(name)) {
      m.useStorage({ kind: "selfCall", name, at: node });
    }
  } else if (receiver.name === "self" || receiver.name === "module") {
    const own = ownFunction(m, selector);
    if (own) return callOwn(m, () => runMessage(m, own, copies(m, args), node));
    const variable = m.subject.getter(selector);
    if (variable) return callOwn(m, () => readGetter(m, variable, args, node));
  }

  recordMessage(m, message, node);
  if (name === "reconcile" && mayBeAtlas(receiver)) m.reconcile();
  const known = knownAnswer(m, message, node);
  if (known) return known;
  if (!isTrusted(receiver)) return INPUT;
  if (message.opcode === "call") return TRUSTED;

  const answer = lookedUp(args);
  const type = typeOf(node);
  // A view that returns nothing is a check, which reverts unless it accepts its arguments.
  if (type === "tuple()") m.state.gain(answer.ifTrue);
  // Anyone can buy a balance, so a number from another contract does not show that an account is trusted.
  return receiver.name === "module" || !/^u?int256$/.test(type) ? answer : UNKNOWN;
}

/** A call by address, in Solidity or in assembly. Gives whether it succeeded, and the bytes that it returned. */
export function callRaw(m: Machine, node: Located, call: Omit<ExternalCall, "selector" | "args">): [Value, Value] {
  const { opcode, receiver, data } = call;
  const message = { ...call, selector: data.selector, args: data.encoded ?? [] };
  const isSelf = receiver.name === "self";
  noteCall(m, message);
  if (isSelf) m.notes.add("callsItself");
  const own = ownFunction(m, data.selector);
  if (isSelf && data.selector && m.subject.answers(data.selector)) {
    m.useStorage({ kind: "selfCall", name: own?.name ?? `0x${data.selector}`, at: node });
  }
  if (own && opcode === "delegatecall" && receiver.name === "module") {
    const outer = m.context;
    m.context = { ...outer, halts: [] };
    // The second path is the one on which the call fails.
    m.fork([() => runMessage(m, own, copies(m, message.args), node), () => {}]);
    m.context = outer;
  }
  // A delegatecall to itself keeps the caller, so each function's own guard still holds.
  if (!(opcode === "delegatecall" && isSelf)) recordMessage(m, message, node);
  if (data.from.includes("reconcile") && mayBeAtlas(receiver)) m.reconcile();

  const vouches = opcode === "staticcall" ? lookedUp([data]).ifTrue : [];
  const result = isTrusted(receiver) ? { ...UNKNOWN, ifTrue: vouches } : INPUT;
  const known = knownAnswer(m, message, node);
  if (!known) return [result, result];
  // Code that asks an account for its signature compares the returned word in many ways, and always tests success.
  const success = data.selector === SELECTORS.isValidSignature ? known : result;
  return [success, { ...m.state.blend([known]), encoded: known.tuple ?? [known] }];
}

function noteCall(m: Machine, { opcode, receiver, selector, data }: ExternalCall): void {
  m.notes.add(`mentions:${selector}`);
  const losesTrailer = opcode !== "delegatecall" && !data.from.includes("trailer");
  if (m.state.live && m.context.delegated && receiver.name === "module" && losesTrailer) {
    m.notes.add(`callsWithoutTrailer:${selector}`);
  }
}

function callOwn(m: Machine, run: () => Value): Value {
  const outer = m.context;
  m.context = { delegated: false, sender: outer.delegated ? TRUSTED : trusted("self"), halts: [], nested: true };
  const result = run();
  m.context = outer;
  return result;
}

/** The callee gets copies, and what it does to them stays with it. */
function copies(m: Machine, args: readonly Value[]): Value[] {
  return args.map((value) => {
    const object = m.state.objectOf(value);
    return object ? m.state.allocate(object.rest, object.members) : value;
  });
}

function readGetter(m: Machine, variable: VariableDeclaration, keys: readonly Value[], node: Located): Value {
  const found = keys.reduce((pointer, key) => readInside(m, pointer, key, true), readVariable(m, variable, node));
  if (found.location) m.access("read", found.location.table);
  return found;
}

function mayBeAtlas(receiver: Value): boolean {
  return isTrusted(receiver) || receiver.name === "caller";
}

function ownFunction(m: Machine, selector: string | undefined): FunctionDefinition | undefined {
  return m.subject.entryPoints().find(({ functionSelector }) => selector && functionSelector === selector);
}
