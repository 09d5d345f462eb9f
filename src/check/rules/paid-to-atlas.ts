import type { RuleFinding } from "../findings";
import type { LastingEffect } from "../flow/effects";
import type { Value } from "../flow/value";
import { nameOf } from "../subject";
import type { FunctionRun } from "./run";

/** `paid-to-atlas`, in code whose `msg.sender` is Atlas, and in other code that names Atlas. */
export function paidToAtlas(calledByAtlas: FunctionRun[], others: FunctionRun[]): RuleFinding[] {
  return [...calledByAtlas.flatMap((each) => payments(each, true)), ...others.flatMap((each) => payments(each, false))];
}

function payments({ code, machine, outcomes }: FunctionRun, senderIsAtlas: boolean): RuleFinding[] {
  const inHook = machine.options.delegated;
  const goesToAtlas = (outcome: LastingEffect): boolean => {
    const fromAtlas = senderIsAtlas || outcome.facts.includes("fromAtlas");
    const isAtlas = ({ name, from, digestOf }: Value): boolean =>
      name === "atlas" || (fromAtlas && from.includes("sender") && !digestOf);
    // A hook may also have the module credit the bid to an account.
    if (outcome.kind === "write") {
      const isCredit = inHook && !outcome.delegated && outcome.value.from.includes("bid");
      return Boolean(isCredit) && outcome.location.keys.some(isAtlas);
    }
    if (outcome.kind !== "transfer" || outcome.amount.constant === 0n || !isAtlas(outcome.to)) return false;
    return outcome.form === "payment" || (outcome.form === "approval" && outcome.amount.from.includes("bid"));
  };
  return outcomes.filter(goesToAtlas).map(({ at }) => ({
    rule: "paid-to-atlas",
    at,
    message: inHook
      ? `In ${nameOf(code)} msg.sender is Atlas, not the user or the bundler. What is paid to Atlas here is lost.`
      : "This pays Atlas, which is msg.sender in atlasSolverCall. Atlas looks for the bid in the execution environment.",
    fix: inHook
      ? "Pay _user(), _bundler() or CONTROL. To pay towards gas or a loan, use _contributeToAtlas."
      : "Pay the bid to the execution environment, the second parameter of atlasSolverCall. Return a loan with reconcile.",
  }));
}
