import { AtlasError } from "../base/errors";
import { type Flag, FLAGS } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { simplify } from "../protocol/names";
import { pickName } from "./pick-name";
import { listPresets, type Preset } from "./presets";

const RETIRED = ["requirePostOps", "allowAllocateValueFailure"];

/** The flags that are on after `--with` and `--without`, which are lists of names. Refuses what would not work. */
export function changeFlags(name: string, preset: Preset, changes: { with?: string; without?: string }): Flag[] {
  const [added, dropped] = [parseFlags(changes.with), parseFlags(changes.without)];
  const both = added.find((flag) => dropped.includes(flag));
  if (both) throw new AtlasError("INVALID_ARGUMENT", `${both} is in --with and in --without.`, "Keep it in one.");

  const flags = FLAGS.filter(
    (flag) => added.includes(flag) || (preset.flags.includes(flag) && !dropped.includes(flag)),
  );
  assertLegalCallConfig(flags, name);

  const reasons = (changed: Flag[], verb: string, byFlag: Preset["needs"] = {}): string[] =>
    changed.flatMap((flag) => (byFlag[flag] ? `The ${preset.name} preset ${verb} ${flag}: ${byFlag[flag]}.` : []));
  const problems = [...reasons(dropped, "needs", preset.needs), ...reasons(added, "cannot use", preset.refuses)];
  if (problems.length === 0) return flags;

  const refused = added.filter((flag) => preset.refuses?.[flag]);
  const fitting = presetBuiltOn(refused, dropped);
  const remedy = `Leave that change out${fitting ? `, or start from --preset ${fitting.name}` : ""}.`;
  throw new AtlasError("BREAKS_PRESET", problems.join("\n"), remedy);
}

/** Sentences on flags that the preset allows, but that do nothing as they stand, or that have a price. */
export function flagNotes(flags: readonly Flag[]): string[] {
  const on = (flag: Flag): boolean => flags.includes(flag);
  const notes: [boolean, string][] = [
    [
      on("forwardReturnData") && !on("trackPreOpsReturnData") && !on("trackUserReturnData"),
      "forwardReturnData does nothing without trackPreOpsReturnData or trackUserReturnData.",
    ],
    [on("zeroSolvers") && on("requireFulfillment"), "zeroSolvers does nothing with requireFulfillment."],
    [
      !on("reuseUserOp"),
      "Without reuseUserOp, a stranger who sees a signed operation can cancel it by spending its nonce.",
    ],
    [
      on("trustedOpHash") && !on("exPostBids"),
      "With trustedOpHash, the user can change the call after solvers have bid, so each must check its profit on chain.",
    ],
  ];
  return notes.filter(([applies]) => applies).map(([, note]) => note);
}

// Suggests a preset only if it alone needs the wanted flags: a flag that many have says nothing about their purpose.
function presetBuiltOn(wanted: Flag[], unwanted: Flag[]): Preset | undefined {
  const needing = listPresets("module").filter(({ needs }) => wanted.every((flag) => needs?.[flag]));
  return needing.length === 1 && !unwanted.some((flag) => needing[0].needs?.[flag]) ? needing[0] : undefined;
}

function parseFlags(list = ""): Flag[] {
  const known = FLAGS.map(simplify);
  return list
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "")
    .flatMap((item) => {
      // Spaces may stand inside one name, or between several.
      const words = item.split(/\s+/);
      return words.every((word) => known.includes(simplify(word))) ? words : item;
    })
    .map((item) => {
      const retired = RETIRED.find((flag) => simplify(flag) === simplify(item));
      if (retired === undefined) return pickName(item, FLAGS, "UNKNOWN_FLAG", "flag");
      const remedy = "Leave it out. Work that follows the auction goes in _allocateValueCall, which always runs.";
      throw new AtlasError("UNKNOWN_FLAG", `${retired} is a flag of Atlas before 1.5.`, remedy);
    });
}
