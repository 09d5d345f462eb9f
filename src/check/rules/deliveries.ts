import type { RuleFinding } from "../findings";
import { ofKind } from "../flow/effects";
import type { BalanceComparison } from "../flow/observations";
import type { State } from "../flow/state";
import { overlaps, tablesIn } from "../flow/storage";
import { type WholeBalance, isTrusted, type ValueSource, UNKNOWN, type Value } from "../flow/value";
import { nameOf } from "../subject";
import { type CheckedHook, TRACKED } from "./hooks";
import type { ModuleRuns } from "./module-runs";
import { type FunctionRun, run } from "./run";

const MAX_NESTING = 4;

/** `whole-balance`: a hook after the solver reverts on a low balance, and nothing that was there before is taken off. */
export function wholeBalances(module: ModuleRuns): RuleFinding[] {
  const { enabled, userCalls } = module;
  const late = enabled.filter(({ phase }) => phase === "PostSolver" || phase === "AllocateValue");
  const early = [...enabled.filter((hook) => !late.includes(hook)), ...userCalls];
  const snapshots = [...enabled, ...userCalls, ...module.direct]
    .flatMap(({ outcomes }) => ofKind(outcomes, "write"))
    .filter(({ value }) => value.from.includes("balance"))
    .map(({ location }) => location.table);
  const hasSnapshot = (from: readonly ValueSource[]): boolean =>
    from.includes("balance") || tablesIn({ from }).some((table) => snapshots.some((kept) => overlaps(kept, table)));
  const isEmptiedFirst = early.some(emptiesEnvironment);

  const isFaulty = ({ bound, paidOut }: BalanceComparison, { holder, less }: WholeBalance): boolean => {
    const against = [...bound.from, ...less];
    if (hasSnapshot(against) || holder.from.includes("solverOp")) return false;
    if (!isTrusted(holder)) return true;
    // A test of the environment's or the module's balance is one of delivery only if the user set the amount.
    return against.includes("tracked") && against.includes("input") && !paidOut && !isEmptiedFirst;
  };
  return late
    .filter(({ machine }) => machine.balanceComparisons.some(({ reverts }) => reverts))
    .flatMap((hook) =>
      withTrackedData(module, hook).machine.balanceComparisons.flatMap((comparison) => {
        const faulty = comparison.reverts && comparison.balances.find((balance) => isFaulty(comparison, balance));
        return faulty ? [fault(hook, comparison, faulty)] : [];
      }),
    );
}

function fault({ code }: FunctionRun, { at }: BalanceComparison, { holder }: WholeBalance): RuleFinding {
  const isContract = isTrusted(holder);
  return {
    rule: "whole-balance",
    // The user still gets the amount, although a part of it was not the solver's.
    severity: isContract ? "warning" : "error",
    at,
    message: `${nameOf(code)} tests a whole balance, so what was there before counts as delivered, and a solver that delivers less can win.`,
    fix: `Read the balance in preSolver or preOps, and test its growth.${isContract ? " Or first send the user all that is there." : ""}`,
  };
}

/** Whether the code sends away all that the environment holds of a token, or demands that it holds none. */
function emptiesEnvironment({ outcomes, machine: { balanceComparisons, state } }: FunctionRun): boolean {
  const isWhole = ({ holder, less }: WholeBalance): boolean => holder.name === "self" && less.length === 0;
  const payments = ofKind(outcomes, "transfer").filter(({ form, from }) => form === "payment" && !from);
  const ensured = balanceComparisons.filter(({ bound }, index) => bound.constant === 0n && state.has(`low:${index}`));
  return [...payments.map(({ amount }) => amount), ...ensured].some(({ balances }) => balances?.some(isWhole));
}

/** Runs a hook again with the tracked data that the module produces, if a balance is a part of it. */
function withTrackedData(
  { subject, construction, vetting, enabled, userCalls, direct }: ModuleRuns,
  hook: CheckedHook,
): FunctionRun {
  const { trackPreOpsReturnData, trackUserReturnData } = construction.flags;
  const pinned = direct.filter(({ code }) => vetting.notes(`pins:${code.functionSelector}`));
  const fromPreOps = trackPreOpsReturnData?.on === false ? [] : enabled.filter(({ name }) => name === "_preOpsCall");
  const fromUser = trackUserReturnData?.on === false ? [] : [...userCalls, ...pinned];
  const producer = [...fromPreOps, ...fromUser].find(({ machine, result }) =>
    machine.state.blend([result]).from.includes("balance"),
  );
  if (!producer) return hook;

  const { machine, result } = producer;
  // Atlas decodes the bytes that preOps returns, and passes on a user's return data as it is.
  const isUsers = fromUser.includes(producer);
  const data = isUsers ? { ...machine.state.blend([result]), encoded: result.tuple ?? [result] } : result;
  return run(subject, hook.code, hook.machine.options, ({ state }) =>
    hook.args.map((arg) => (arg === TRACKED ? copyInto(state, machine.state, data) : arg)),
  );
}

/** A value of an earlier run, as tracked data in a later one. */
function copyInto(target: State, source: State, value: Value, depth = 0): Value {
  const copy = (part: Value): Value => copyInto(target, source, part, depth + 1);
  const object = depth < MAX_NESTING ? source.objectOf(value) : undefined;
  if (object) {
    const members = [...object.members].map(([key, member]): [string, Value] => [key, copy(member)]);
    return target.allocate(copy(object.rest), members);
  }
  const kept = source.blend([value]).from.filter((from) => /^(input$|balance$|stored:)/.test(from));
  return { ...UNKNOWN, from: [...kept, "tracked"], encoded: value.encoded?.map(copy) };
}
