import type { FunctionCall, FunctionDefinition } from "solidity-ast";
import type { Located } from "../program";
import { runMessage } from "./functions";
import type { Machine } from "./machine";
import { INPUT, isTrusted, lookedUp, TRUSTED, trusted, UNKNOWN, type Value } from "./value";
import { typeOf } from "./variables";

interface Message {
  receiver: Value;
  name: string;
  selector: string | undefined;
  writes: boolean;
  args: Value[];
}

/** The getters that an environment has, as its module does. */
const SHARED_GETTERS = ["ATLAS", "SOURCE"];

/** A typed call to a contract. One that comes back to this contract is followed. */
export function callContract(
  m: Machine,
  node: FunctionCall,
  { receiver, name, selector, writes, args }: Message,
): Value {
  m.notes.add(`mentions:${selector}`);
  const { delegated } = m.context;
  if (receiver.name === "self" && delegated) {
    if (selector && m.subject.answers(selector) && !SHARED_GETTERS.includes(name)) {
      m.misuse({ kind: "selfCall", name, at: node });
    }
  } else if (receiver.name === "self" || receiver.name === "module") {
    const own = ownFunction(m, selector);
    if (own) {
      const outer = m.context;
      m.context = { delegated: false, sender: delegated ? TRUSTED : trusted("self"), halts: [] };
      // The callee gets copies, and what it does to them stays with it.
      const copies = args.map((value) => {
        const object = m.state.objectOf(value);
        return object ? m.state.allocate(object.rest, object.members) : value;
      });
      const result = runMessage(m, own, copies, node);
      m.context = outer;
      return result;
    }
  }

  if (writes) m.effect(name === "deposit" && args.length === 0 && isTrusted(receiver) ? "wrap" : "call", node);
  if (name === "reconcile" && mayBeAtlas(receiver)) reconcile(m);
  if (!isTrusted(receiver)) return INPUT;
  if (writes) return TRUSTED;

  const answer = lookedUp(args);
  const type = typeOf(node);
  // A view that returns nothing can only be there to revert.
  if (type === "tuple()") m.state.gain(answer.ifTrue);
  // Anyone can come by a balance, so a number vouches for nobody unless this contract keeps it.
  return receiver.name === "module" || !/^u?int256$/.test(type) ? answer : UNKNOWN;
}

/** A call by address, in Solidity or in assembly. */
export function callRaw(m: Machine, node: Located, kind: string, receiver: Value, data: Value): Value {
  const isSelf = receiver.name === "self";
  if (isSelf) m.notes.add("callsItself");
  const own = ownFunction(m, data.selector);
  if (isSelf && data.selector && m.subject.answers(data.selector)) {
    m.misuse({ kind: "selfCall", name: own?.name ?? `0x${data.selector}`, at: node });
  }
  if (own && kind === "delegatecall" && receiver.name === "module") {
    const outer = m.context;
    m.context = { ...outer, halts: [] };
    // The second path is the one on which the call fails.
    m.fork([() => runMessage(m, own, [], node), () => {}]);
    m.context = outer;
  }
  // A delegatecall to itself keeps the caller, so each function's own guard still holds.
  if (kind !== "staticcall" && !(kind === "delegatecall" && isSelf)) m.effect("call", node);
  if (data.from.includes("reconcile") && mayBeAtlas(receiver)) reconcile(m);
  return isTrusted(receiver) ? { ...UNKNOWN, ifTrue: kind === "staticcall" ? lookedUp([data]).ifTrue : [] } : INPUT;
}

/** Settles the solver's debts on the present paths. */
export function reconcile(m: Machine): void {
  if (!m.state.live) return;
  m.notes.add("reconciles");
  m.state.gain(["reconciled"]);
}

function mayBeAtlas(receiver: Value): boolean {
  return isTrusted(receiver) || receiver.name === "caller";
}

function ownFunction(m: Machine, selector: string | undefined): FunctionDefinition | undefined {
  return m.subject.entryPoints().find(({ functionSelector }) => selector && functionSelector === selector);
}
