import type { RuleFinding } from "../findings";
import type { CheckedContract } from "../subject";
import { delegateTarget } from "./delegate-target";
import { wholeBalances } from "./deliveries";
import { environmentAsModule } from "./environment-as-module";
import { idleFlags, illegalFlags, unknownConfig } from "./flags";
import { uncheckedInitiators } from "./flash-loans";
import { hookFaults } from "./hooks";
import { inMetacallOrder, runModule } from "./module-runs";
import { openFunctions } from "./open-functions";
import { paidToAtlas } from "./paid-to-atlas";
import { pullsByModule } from "./pulls";
import { storageInHooks } from "./storage";
import { trailerInDirectCalls } from "./trailer";
import { valueAndDeadline } from "./value-and-deadline";

/** Runs every rule for modules. A rule that needs a flag is silent where that flag cannot be known. */
export function checkModule(subject: CheckedContract): RuleFinding[] {
  const module = runModule(subject);
  const { construction, vetting, hooks, enabled, userCalls, direct } = module;
  // The rules for solvers already cover the functions of a contract that is both.
  const functionFaults = subject.declares("atlasSolverCall")
    ? []
    : [...openFunctions(module), ...uncheckedInitiators(direct, [...enabled, ...direct])];
  return [
    ...unknownConfig(construction),
    ...illegalFlags(construction),
    ...idleFlags(construction, hooks),
    ...hookFaults(construction, hooks, userCalls),
    ...delegateTarget(construction, vetting),
    ...storageInHooks(inMetacallOrder(hooks, userCalls), direct),
    ...functionFaults,
    ...trailerInDirectCalls(module),
    ...environmentAsModule(module),
    ...pullsByModule(module),
    ...paidToAtlas([...enabled, ...userCalls], []),
    ...wholeBalances(module),
    ...valueAndDeadline(module),
  ];
}
