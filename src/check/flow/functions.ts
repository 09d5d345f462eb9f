import type { FunctionDefinition } from "solidity-ast";
import type { Located } from "../program";
import { mayWrite } from "../subject";
import { baseFunction, baseModifier, callBits, merkleLookup } from "./bases";
import type { Frame, Machine } from "./machine";
import { INPUT, UNKNOWN, type Value } from "./value";
import { declare } from "./variables";

// The number of calls can double with each level, so one function is entered at most this often in a run.
const MAX_ENTRIES = 200;
// Twice, so that a recursive function is seen with its own arguments as well.
const MAX_RECURSION = 2;

/** Runs a function as a message call, which assembly may end from any depth. Missing arguments are a stranger's. */
export function runMessage(m: Machine, called: FunctionDefinition, args: Value[] = [], site?: Located): Value {
  const result = invoke(m, called, args, site);
  const { halts } = m.context;
  if (halts.length === 0) return result;
  m.rejoin(halts);
  return m.state.blend([result]);
}

/** Runs a function with its modifiers. */
export function invoke(m: Machine, called: FunctionDefinition, args: Value[], site?: Located): Value {
  if (!m.state.live) return UNKNOWN;
  if (m.subject.isBase(called)) return baseFunction(m, called, args, site ?? called);
  const converted = callBits(m, called, args[0]) ?? merkleLookup(m, called, args);
  if (converted) return converted;
  const entries = m.entered.get(called.id) ?? 0;
  const depth = m.running.filter((id) => id === called.id).length;
  if (entries >= MAX_ENTRIES || depth >= MAX_RECURSION) {
    if (depth === 0 && mayWrite(called)) m.effect({ kind: "call" }, site ?? called);
    args.forEach((argument) => m.state.forget(argument));
    return { ...m.state.blend(args), recorded: true };
  }

  m.entered.set(called.id, entries + 1);
  m.running.push(called.id);
  const frame = { ...m.newFrame(called.scope, site), returns: called.returnParameters.parameters };
  const results = m.within(frame, () => {
    called.parameters.parameters.forEach((parameter, index) => declare(m, parameter, args[index] ?? INPUT));
    frame.returns.forEach((variable) => declare(m, variable));
    runBody(m, called, frame);
    return frame.returns.map(({ id }) => m.get(id));
  });
  m.release(frame);
  m.running.pop();
  return results.length === 1 ? results[0] : { ...UNKNOWN, tuple: results };
}

/** Runs the modifiers from `index` on and then the body, in a frame that has its parameters. */
export function runBody(m: Machine, called: FunctionDefinition, frame: Frame, index = 0): void {
  const use = called.modifiers.at(index);
  if (!use) {
    if (called.body) m.execute(called.body);
    return m.rejoin(frame.exits);
  }
  const rest = (): void => m.within(frame, () => runBody(m, called, frame, index + 1));
  const named = m.subject.program.declaration(use.modifierName.referencedDeclaration);
  // A constructor lists its parents among its modifiers.
  if (named?.nodeType !== "ModifierDefinition") return rest();

  const [modifier, scope] = m.subject.dispatchModifier(named, !use.modifierName.name.includes("."));
  const args = (use.arguments ?? []).map((argument) => m.evaluate(argument));
  if (m.subject.isBase(modifier)) return baseModifier(m, modifier, args, use, rest);
  const inner = { ...m.newFrame(scope, use), placeholder: rest };
  m.within(inner, () => {
    modifier.parameters.parameters.forEach((parameter, position) => declare(m, parameter, args[position]));
    if (modifier.body) m.execute(modifier.body);
    m.rejoin(inner.exits);
  });
  m.release(inner);
}
