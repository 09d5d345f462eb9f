import type { Fault } from "../findings";
import { construct } from "../flow/construction";
import type { Subject } from "../subject";
import { delegateTarget, vetUserOperation } from "./delegate-target";
import { idleFlags, illegalFlags, unknownConfig } from "./flags";
import { hookFaults, runHooks } from "./hooks";
import { storageInHooks } from "./storage";
import { runUserCalls } from "./user-calls";

/** Runs every rule for modules. A rule that needs a flag is silent where that flag cannot be known. */
export function checkModule(subject: Subject): Fault[] {
  const construction = construct(subject);
  const hooks = runHooks(subject, construction);
  const vetting = vetUserOperation(subject, construction, hooks);
  const userCalls = runUserCalls(subject, construction, hooks, vetting);
  return [
    ...unknownConfig(construction),
    ...illegalFlags(construction),
    ...idleFlags(construction, hooks),
    ...hookFaults(construction, hooks, userCalls),
    ...delegateTarget(construction, vetting),
    ...storageInHooks([...hooks, ...userCalls]),
  ];
}
