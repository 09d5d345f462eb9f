import type { FunctionDefinition, ModifierDefinition } from "solidity-ast";
import { FLAGS } from "../../protocol/flags";
import type { Located } from "../program";
import { mayWrite } from "../subject";
import { reconcile } from "./external";
import type { Machine } from "./machine";
import { operate } from "./operators";
import { constant, INPUT, isTrusted, lookedUp, TRUSTED, trusted, UNKNOWN, type Value } from "./value";
import { memberOf } from "./variables";

// The code of Atlas's bases differs between vendors and their behaviour does not, so they are known here by name.

/** What a call to a function of a base does. */
export function baseFunction(m: Machine, called: FunctionDefinition, site: Located): Value {
  const { name } = called;
  if (/^_(preOps|preSolver|postSolver)Call$/.test(name)) {
    m.notes.add("notImplemented");
    m.state.live = false;
  }
  if (
    /^_(user|control|bundler|transfer(User|DApp)ERC20|getAndApproveUserERC20|contributeToAtlas|borrowFromAtlas)$/.test(
      name,
    )
  ) {
    m.notes.add("readsTrailer");
  }
  if (mayWrite(called)) m.effect("call", site);
  if (name === "_control") return trusted("module");
  if (name === "_activeEnvironment") return TRUSTED;
  return name === "_user" || name === "_bundler" ? INPUT : UNKNOWN;
}

/** What a modifier of a base does around `body`. */
export function baseModifier(
  m: Machine,
  { name }: ModifierDefinition,
  args: Value[],
  site: Located,
  body: () => void,
): void {
  const demand = (value: Value, role: string): void => m.assume(operate(m, "==", value, trusted(role)), true, site);
  if (name === "mustBeCalled" && m.context.delegated) m.state.live = false;
  if (name === "onlyAtlasEnvironment" && !m.context.delegated) m.state.live = false;
  if (name === "validControl" || name === "onlyPhase") m.notes.add("readsTrailer");
  if (name === "safetyFirst") {
    demand(m.context.sender, "atlas");
    demand(args[1] ?? UNKNOWN, "owner");
  }
  if (name === "receiveBids") m.effect("call", site);
  body();
  if (name === "payBids") m.effect("call", site);
  if (name === "safetyFirst") reconcile(m);
}

/** A Merkle proof against a root that the contract holds, which is a lookup of the leaf. Undefined for any other call. */
export function merkleLookup(m: Machine, { name, scope }: FunctionDefinition, args: Value[]): Value | undefined {
  const isProof = /^MerkleProof(Lib)?$/.test(m.subject.program.contract(scope)?.name ?? "") && args.length === 3;
  return isProof && /^verify(Calldata)?$/.test(name) && isTrusted(args[1]) ? lookedUp([args[2]]) : undefined;
}

/** What `CallBits` makes of a config that is known. Undefined for any other call. */
export function callBits(m: Machine, { name, scope }: FunctionDefinition, config: Value): Value | undefined {
  if (m.subject.program.contract(scope)?.name !== "CallBits") return undefined;
  if (name === "decodeCallConfig" && config.constant !== undefined) {
    const bits = config.constant;
    return m.state.allocate(
      UNKNOWN,
      FLAGS.map((flag, bit) => [flag, constant((bits >> BigInt(bit)) & 1n)]),
    );
  }
  if (name !== "encodeCallConfig") return undefined;
  const digits = FLAGS.toReversed().map((flag) => memberOf(m, config, flag).constant);
  return digits.includes(undefined) ? UNKNOWN : constant(BigInt(`0b${digits.join("")}`));
}
