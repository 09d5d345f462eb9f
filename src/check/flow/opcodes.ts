import type { Located } from "../program";
import { wholeBalance } from "./balances";
import { callRaw } from "./external";
import type { Machine } from "./machine";
import { anyMemory, loadWord, readCalldata, storeAnswer, storeWord } from "./memory";
import { not, operate } from "./operators";
import { load, rootOf, slotAt, store } from "./storage";
import { constant, derived, hashed, INPUT, input, lookedUp, trusted, UNKNOWN, type Value, ZERO } from "./value";

const OPERATORS = new Map(
  Object.entries({ eq: "==", gt: ">", lt: "<", add: "+", sub: "-", mul: "*", and: "&", or: "|", xor: "^" }),
);
const ADDRESS_MASK = (1n << 160n) - 1n;
const ADDRESS_PADDING_BITS = 96n;

/** Runs a built-in function of Yul. */
export function runOpcode(m: Machine, name: string, args: Value[], node: Located): Value {
  const unchanged = unchangedOperand(name, args);
  if (unchanged) return unchanged;
  const operator = OPERATORS.get(name);
  if (operator) return operate(m, operator, args[0], args[1], node);
  switch (name) {
    case "iszero":
      return not(args[0]);
    case "not":
      return args[0].constant === undefined ? derived(args[0]) : constant(BigInt.asUintN(256, ~args[0].constant));
    case "shl":
    case "shr":
      return operate(m, name === "shl" ? "<<" : ">>", args[1], args[0], node);
    case "caller":
      return m.sender();
    case "address":
      return trusted("self");
    case "callvalue":
      return m.callValue();
    case "origin":
      return input("origin");
    case "calldataload":
    case "coinbase":
      return derived(INPUT, ...args);
    case "balance":
    case "selfbalance":
      return wholeBalance(m, args[0] ?? trusted("self"), UNKNOWN, node);
    case "mstore":
    case "mstore8":
    case "calldatacopy":
      storeWord(m, args[0], name === "calldatacopy" ? INPUT : args[1]);
      return UNKNOWN;
    case "mload":
      return loadWord(m, args[0]);
    case "keccak256":
      return hashed(anyMemory(m, ...args));
    case "sload":
    case "tload":
    case "sstore":
    case "tstore":
      return accessSlot(m, name, args, node);
    case "call":
    case "callcode":
      return send(m, "call", args[1], args[2], args.slice(3), node);
    case "delegatecall":
    case "staticcall":
      return send(m, name, args[1], ZERO, args.slice(2), node);
    case "create":
    case "create2":
      m.effect({ kind: "create" }, node);
      return UNKNOWN;
    case "selfdestruct":
    case "return":
    case "stop":
      if (name === "selfdestruct") m.effect({ kind: "call" }, node);
      m.leave(m.context.halts);
      return UNKNOWN;
    case "revert":
    case "invalid":
      m.revert();
      return UNKNOWN;
    default:
      if (name.startsWith("log")) m.effect({ kind: "event" }, node);
      return derived(...args);
  }
}

/** An address that is only cleaned or aligned is the same address, and a pointer past a length leads to the same bytes. */
function unchangedOperand(name: string, [a, b]: Value[]): Value | undefined {
  if (name === "shl" || name === "shr") {
    return a.constant === ADDRESS_PADDING_BITS && b.name && b.constant === undefined ? b : undefined;
  }
  if (name !== "and" && name !== "add") return undefined;
  const [fixed, other] = a.constant === undefined ? [b, a] : [a, b];
  if (name === "add") return other.pointsTo && fixed.constant === 32n ? other : undefined;
  return fixed.constant === ADDRESS_MASK && other.constant === undefined ? other : undefined;
}

function accessSlot(m: Machine, name: string, [slot, value]: Value[], node: Located): Value {
  const location = slotAt(slot);
  if (name === "sload" || name === "sstore") m.useStorage({ kind: "slot", root: rootOf(location.table), at: node });
  if (name === "sstore" || name === "tstore") {
    store(m, location, value, node);
    return UNKNOWN;
  }
  m.access("read", location.table);
  return load(m, location, lookedUp([derived(slot)]));
}

function send(
  m: Machine,
  opcode: "call" | "staticcall" | "delegatecall",
  receiver: Value,
  value: Value,
  [dataAt, dataSize, answerAt, answerSize]: Value[],
  node: Located,
): Value {
  const [success, answer] = callRaw(m, node, { opcode, receiver, value, data: readCalldata(m, dataAt, dataSize) });
  storeAnswer(m, answerAt, answerSize, answer.encoded);
  return success;
}
