import type { Construction } from "../flow/construction";
import { mayWrite, type CheckedContract } from "../subject";
import type { Vetting } from "./delegate-target";
import { type FunctionRun, run } from "./run";

/**
 * Runs the module's functions that a user's call delegates to. A module also has getters, settings and functions that
 * its hooks call on `CONTROL`, which may all use its storage. So a function counts by the caller that it expects.
 */
export function runUserCalls(
  subject: CheckedContract,
  construction: Construction,
  hooks: FunctionRun[],
  vetting: Vetting,
): FunctionRun[] {
  const { delegateUser } = construction.flags;
  if (delegateUser?.on === false) return [];
  const { immutables } = construction;
  const isUserCall = ({ code, machine: { state, notes } }: FunctionRun): boolean => {
    if (!state.live || hooks.some((hook) => hook.code === code)) return false;
    if (!run(subject, code, { immutables }).machine.state.live) return true;
    if (!delegateUser) return false;
    if (state.has("fromAtlas")) return true;
    if (vetting.goesElsewhere) return false;
    if (vetting.ensures("selectorPinned")) return vetting.notes(`pins:${code.functionSelector}`);
    if (hooks.some(({ machine }) => machine.notes.has(`mentions:${code.functionSelector}`))) return false;
    // In a user's call the sender is always Atlas, so code that asks for it expects to be called directly.
    const checksSender = state.has("vetted:caller") || state.has("same:caller:environment");
    if (notes.has("readsSender") && checksSender) return false;
    return notes.has("readsTrailer") || (mayWrite(code) && code.kind !== "receive" && !notes.has("readsSender"));
  };
  return subject
    .entryPoints()
    .filter((code) => subject.program.isOwn(code) && code.name !== "getBidFormat" && code.name !== "getBidValue")
    .map((code) => run(subject, code, { delegated: true, phase: "UserOperation", immutables }))
    .filter(isUserCall);
}
