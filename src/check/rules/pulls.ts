import type { RuleFinding } from "../findings";
import type { Pull } from "../flow/observations";
import { nameOf } from "../subject";
import { isCalledByHook, type ModuleRuns, runsInEnvironment } from "./module-runs";
import type { FunctionRun } from "./run";

/** `forbidden-pull` in a module. */
export function pullsByModule(module: ModuleRuns): RuleFinding[] {
  const { construction, enabled, userCalls, direct } = module;
  const late = enabled
    .filter(({ phase }) => phase === "AllocateValue")
    .flatMap(({ machine }) => machine.pulls.filter(({ owner, delegated }) => delegated && owner === "user"))
    .map((pull) =>
      fault(pull, "in allocateValue", "Pull them in preOps, the user's call or a solver hook, and pay them out here."),
    );
  const byUser = userCalls
    .flatMap(({ machine }) => machine.pulls.filter(({ owner, delegated }) => delegated && owner === "module"))
    .map((pull) => fault(pull, "in the user's call", "Pull them in a hook: every hook may."));
  const outside = direct
    .filter((each) => !runsInEnvironment(module, each) && !each.machine.state.has("fromAtlas"))
    .filter((each) => construction.flags.delegateUser !== undefined || isCalledByHook(module, each))
    .flatMap(({ code, machine }) =>
      machine.pulls.map((pull) =>
        fault(
          pull,
          `for ${nameOf(code)}, which runs as the module`,
          "Pull them in a hook, which runs as the environment.",
        ),
      ),
    );
  return [...late, ...byUser, ...outside];
}

/** `forbidden-pull` in a solver. */
export function pullsBySolver(runs: FunctionRun[]): RuleFinding[] {
  return runs
    .flatMap(({ machine }) => (machine.subject.declares("CALL_CONFIG") ? [] : machine.pulls))
    .map((pull) => fault(pull, "for a solver", "Have the module send them in its preSolver hook."));
}

function fault({ owner, at }: Pull, when: string, fix: string): RuleFinding {
  return {
    rule: "forbidden-pull",
    at,
    message: `Atlas does not move the ${owner}'s tokens ${when}, so this reverts.`,
    fix,
  };
}
