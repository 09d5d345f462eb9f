import { closest } from "fastest-levenshtein";
import { AtlasError, type AtlasErrorCode } from "../base/errors";
import { echo } from "../base/text";
import { simplify } from "../protocol/names";

/** The one of `names` that a user typed, however it is cased or spaced. A typo is refused with the nearest name. */
export function pickName<Name extends string>(
  typed: string,
  names: readonly Name[],
  code: AtlasErrorCode,
  role: string,
): Name {
  const simple = names.map(simplify);
  const wanted = simplify(typed);
  if (simple.includes(wanted)) return names[simple.indexOf(wanted)];

  // Names that contain the typed text come first: by edit distance, "preops" is nearer to a short unrelated name.
  const longer = simple.filter((name) => name.includes(wanted));
  const nearest = names[simple.indexOf(closest(wanted, longer.length > 0 ? longer : simple))];
  throw new AtlasError(
    code,
    `There is no ${role} named "${echo(typed)}".`,
    `Did you mean ${nearest}? npx hardhat atlas:presets lists them all.`,
  );
}
