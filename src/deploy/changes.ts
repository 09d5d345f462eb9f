import { AtlasError } from "../base/errors";
import type { Deployable } from "./deployable";
import type { Blueprint, Entry } from "./record/schema";

const LONGEST_VALUE = 100;

/** How a deployment differs from the recorded one, a clause for each difference. */
export function changesSince(entry: Entry, next: Blueprint, { parameters }: Deployable, sameCode: boolean): string[] {
  const show = (value: unknown): string => {
    const text = JSON.stringify(value) ?? "missing";
    return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text;
  };
  const nameOf = ({ contract }: Blueprint): string | undefined => contract.split(":").at(-1);
  if (nameOf(entry) !== nameOf(next)) return [`it is a ${show(entry.contract)}, not a ${show(next.contract)}`];

  const changes = parameters.flatMap(({ name }, index) => {
    const [old, given] = [entry.arguments[index], next.arguments[index]];
    const same = JSON.stringify(old) === JSON.stringify(given);
    return same ? [] : [`the argument ${name || index + 1} was ${show(old)} and is ${show(given)}`];
  });
  const code = "its code has changed (with its sources, its imports or the compiler's settings)";
  return sameCode ? changes : [code, ...changes];
}

/** The error for a rerun that asks for something else than what is recorded. */
export function changed(id: string, { address }: Entry, changes: string[]): AtlasError {
  return new AtlasError(
    "DEPLOYMENT_CHANGED",
    `${id} is already deployed at ${address}, but ${changes.join(", and ")}.`,
    "Pass --redeploy to replace it in the record, or --id NAME to keep both.",
  );
}
