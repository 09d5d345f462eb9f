import type { FunctionDefinition, ModifierDefinition } from "solidity-ast";
import { FLAGS } from "../../protocol/flags";
import type { Located } from "../program";
import { mayWrite } from "../subject";
import type { Fact } from "./facts";
import { pull, transfer } from "./known-calls";
import type { Machine } from "./machine";
import { operate } from "./operators";
import { argumentsIn, constant, INPUT, input, isTrusted, lookedUp, trusted, UNKNOWN, type Value } from "./value";
import { memberOf } from "./variables";

// The code of Atlas's bases differs between vendors and their behaviour does not, so they are known here by name.

const TRAILER_GETTER =
  /^_(user|control|bundler|config|phase|depth|simulation|bidFind|solver(Successful|Index|Count|LastingEffect))$/;
const NEEDS_ENVIRONMENT =
  /^_(user|control|bundler|transfer(User|DApp)ERC20|getAndApproveUserERC20|contributeToAtlas|borrowFromAtlas)$/;

/** What a call to a function of a base does. */
export function baseFunction(m: Machine, called: FunctionDefinition, args: Value[], site: Located): Value {
  const { name } = called;
  if (NEEDS_ENVIRONMENT.test(name)) m.notes.add("readsTrailer");
  if (TRAILER_GETTER.test(name)) return readTrailer(m, name, site);
  switch (name) {
    case "_preOpsCall":
    case "_preSolverCall":
    case "_postSolverCall":
      m.notes.add("notImplemented");
      m.revert();
      return UNKNOWN;
    case "_transferUserERC20":
    case "_transferDAppERC20":
      pull(m, name === "_transferUserERC20" ? "user" : "module", args, site);
      return UNKNOWN;
    case "_getAndApproveUserERC20":
      pull(m, "user", [args[0], trusted("self"), args[1]], site);
      return UNKNOWN;
    case "_availableFundsERC20":
      readTrailer(m, name, site);
      return UNKNOWN;
    case "_activeEnvironment":
      return input("environment");
    case "_forward":
      return { ...args[0], from: [...args[0].from, "trailer"] };
    default:
      if (mayWrite(called)) m.effect({ kind: "call" }, site);
      return UNKNOWN;
  }
}

/** What a modifier of a base does around `body`. */
export function baseModifier(
  m: Machine,
  { name }: ModifierDefinition,
  args: Value[],
  site: Located,
  body: () => void,
): void {
  const demand = (a: Value, b: Value): void => m.assume(operate(m, "==", a, b, site), true, site);
  if (name === "mustBeCalled" && m.context.delegated) m.revert();
  if (name === "onlyAtlasEnvironment" && !m.context.delegated) m.revert();
  if (name === "validControl" || name === "onlyPhase") m.notes.add("readsTrailer");
  if (name === "validControl" || name === "validSolver") m.effect({ kind: "trailer", getter: name }, site);
  if (name === "onlyPhase") demand(m.phase(), args[0] ?? UNKNOWN);
  if (name === "safetyFirst") {
    demand(m.context.sender, trusted("atlas"));
    demand(args[1] ?? UNKNOWN, trusted("owner"));
  }
  if (name === "receiveBids") m.effect({ kind: "call" }, site);
  body();
  if (name === "payBids") {
    const [to = INPUT, token = INPUT, amount = INPUT] = args;
    transfer(m, { form: "payment", token, to, amount }, site);
  }
  if (name === "safetyFirst") m.reconcile();
}

function readTrailer(m: Machine, getter: string, site: Located): Value {
  const { delegated } = m.context;
  m.effect({ kind: "trailer", getter: `${getter}()` }, site);
  switch (getter) {
    case "_control":
      return delegated ? trusted("module") : INPUT;
    case "_user":
      return input("user");
    case "_bundler":
      // Only a simulation has no bundler.
      return { ...input("bundler"), ifFalse: ["valueIsSafe"] };
    case "_simulation":
      return { ...UNKNOWN, ifTrue: ["valueIsSafe", "hasDeadline"] };
    case "_phase":
      return m.phase();
    default:
      return UNKNOWN;
  }
}

/** A Merkle proof against a root that the contract holds, which is a lookup of the leaf. Undefined for any other call. */
export function merkleLookup(m: Machine, { name, scope }: FunctionDefinition, args: Value[]): Value | undefined {
  const isProof = /^MerkleProof(Lib)?$/.test(m.subject.program.contract(scope)?.name ?? "") && args.length === 3;
  if (!isProof || !/^verify(Calldata)?$/.test(name) || !isTrusted(args[1])) return undefined;
  const found = lookedUp([args[2]]);
  return { ...found, ifTrue: [...found.ifTrue, ...argumentsIn(args[2]).map((part): Fact => `proven:${part}`)] };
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
