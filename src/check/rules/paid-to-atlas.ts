import type { Fault } from "../findings";
import type { Outcome } from "../flow/effects";
import type { Value } from "../flow/value";
import { nameOf } from "../subject";
import type { Run } from "./run";

/** `paid-to-atlas`, in code whose `msg.sender` is Atlas, and in other code that names Atlas. */
export function paidToAtlas(calledByAtlas: Run[], others: Run[]): Fault[] {
  const namesAtlas = ({ name }: Value): boolean => name === "atlas";
  const isSender = (value: Value): boolean => value.from.includes("sender") && !value.digestOf;
  return [
    ...calledByAtlas.flatMap((each) => payments(each, (value) => namesAtlas(value) || isSender(value))),
    ...others.flatMap((each) => payments(each, namesAtlas)),
  ];
}

function payments({ code, machine, outcomes }: Run, isAtlas: (value: Value) => boolean): Fault[] {
  const inHook = machine.options.delegated;
  const goesToAtlas = (outcome: Outcome): boolean => {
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
