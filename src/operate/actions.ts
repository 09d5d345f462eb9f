import { closest } from "fastest-levenshtein";
import { AtlasError } from "../base/errors";
import { simplify } from "../protocol/names";
import { quoteTyped } from "../deploy";

/** The nearest of `names` to a typed one, case and punctuation aside. */
export function nearest(typed: string, names: string[]): string {
  const simple = names.map(simplify);
  const wanted = simplify(typed);
  const longer = simple.filter((name) => name.startsWith(wanted));
  return names[simple.indexOf(closest(wanted, longer.length > 0 ? longer : simple))];
}

/** The action that was typed, in any case and spacing or under one of its other names. A typo is never acted on. */
export function pickAction<Action extends string>(typed: string, aliases: Record<Action, string[]>): Action {
  const actions = Object.keys(aliases) as Action[];
  const meanings = new Map(actions.flatMap((action) => [action, ...aliases[action]].map((name) => [name, action])));
  const name = nearest(typed, [...meanings.keys()]);
  if (simplify(name) === simplify(typed)) return meanings.get(name)!;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `There is no action ${quoteTyped(typed)}.`,
    `Did you mean ${meanings.get(name)}? The actions are ${actions.join(", ")}.`,
  );
}

/** The error for too many or too few words. It repeats none of them, since one may be a key. */
export function usageError(problem: string, usage: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", problem, `Usage: npx hardhat ${usage}`);
}
