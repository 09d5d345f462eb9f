import type { Located } from "../program";
import { callRaw } from "./external";
import type { Machine } from "./machine";
import { not, operate } from "./operators";
import { derived, hashed, INPUT, lookedUp, trusted, UNKNOWN, type Value } from "./value";

const OPERATORS = new Map(
  Object.entries({ eq: "==", gt: ">", lt: "<", add: "+", sub: "-", mul: "*", and: "&", or: "|", xor: "^" }),
);
// All that a function's assembly has put in memory, as one value.
const MEMORY = "memory";

/** Runs a built-in function of Yul. */
export function runOpcode(m: Machine, name: string, args: Value[], node: Located): Value {
  const operator = OPERATORS.get(name);
  if (operator) return operate(m, operator, args[0], args[1]);
  switch (name) {
    case "iszero":
      return not(args[0]);
    case "shl":
    case "shr":
      return operate(m, name === "shl" ? "<<" : ">>", args[1], args[0]);
    case "caller":
      m.notes.add("readsSender");
      return m.context.sender;
    case "address":
      return trusted("self");
    case "origin":
    case "callvalue":
    case "calldataload":
    case "coinbase":
      return derived(INPUT, ...args);
    case "mstore":
    case "mstore8":
    case "calldatacopy":
      m.set(MEMORY, derived(m.get(MEMORY), name === "calldatacopy" ? INPUT : args[1]));
      return UNKNOWN;
    case "mload":
      return derived(m.get(MEMORY), ...args);
    case "keccak256":
      return hashed(derived(m.get(MEMORY), ...args));
    case "sload":
    case "tload":
      if (name === "sload") m.misuse({ kind: "slot", at: node });
      return lookedUp([derived(...args)]);
    case "sstore":
    case "tstore":
      if (name === "sstore") m.misuse({ kind: "slot", at: node });
      m.effect("write", node);
      return UNKNOWN;
    case "call":
    case "callcode":
    case "delegatecall":
    case "staticcall":
      return callRaw(m, node, name, args[1], derived(m.get(MEMORY), ...args.slice(2)));
    case "create":
    case "create2":
      m.effect("call", node);
      return UNKNOWN;
    case "selfdestruct":
    case "return":
    case "stop":
      if (name === "selfdestruct") m.effect("call", node);
      m.leave(m.context.halts);
      return UNKNOWN;
    case "revert":
    case "invalid":
      m.leave(undefined);
      return UNKNOWN;
    default:
      if (name.startsWith("log")) m.effect("event", node);
      return derived(...args);
  }
}
