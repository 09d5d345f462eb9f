import type { Construction } from "../flow/construction";
import { mayWrite, type Subject } from "../subject";
import type { Vetting } from "./delegate-target";
import { type Run, run } from "./run";

/**
 * Runs the module's functions that a user's call delegates to. A module also has getters, settings and functions that
 * its hooks call on `CONTROL`, all of which use its storage rightly, so each is judged by whom it expects.
 */
export function runUserCalls(subject: Subject, construction: Construction, hooks: Run[], vetting: Vetting): Run[] {
  const { delegateUser } = construction.flags;
  if (delegateUser?.on === false) return [];
  const { immutables } = construction;
  const goesElsewhere =
    vetting.ensures("vetted:target") && vetting.notes("targetsElsewhere") && !vetting.notes("targetsModule");

  const isUserCall = ({ code, machine: { state, notes } }: Run): boolean => {
    if (!state.live || hooks.some((hook) => hook.code === code)) return false;
    if (!run(subject, code, { immutables }).machine.state.live) return true;
    if (!delegateUser) return false;
    if (state.has("fromAtlas")) return true;
    if (goesElsewhere) return false;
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
