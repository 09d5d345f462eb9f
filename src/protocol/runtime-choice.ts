import { check, oneOf, type Rule } from "../base/input";
import { type Release, RELEASES, type Rollup, ROLLUPS } from "./releases";

/** The settings of Atlas on a rollup. */
export interface RollupSettings {
  release: Release;
  escrowDuration: number;
  atlasSurchargeRate: number;
  /** The default price of a byte of calldata on L1, in wei. */
  l1Fee: bigint;
}

/** What `like` stands for. The L1 fees are ours: large enough to show in a charge at a local chain's gas price. */
export const ROLLUP_SETTINGS: Readonly<Record<Rollup, RollupSettings>> = {
  base: { release: "1.6.4", escrowDuration: 128, atlasSurchargeRate: 1_000, l1Fee: 1_000_000_000n },
  arbitrum: { release: "1.6.4", escrowDuration: 128, atlasSurchargeRate: 1_000, l1Fee: 100_000_000n },
};

/** Checks a release that a user typed. `name` is the option, flag or variable that held it. */
export function toRelease(value: unknown, name: string): Release {
  return check(choiceOf(RELEASES, "a release of Atlas that this package has"), value, name);
}

/** Checks a rollup's name that a user typed, in any letter case. */
export function toRollup(value: unknown, name: string): Rollup {
  return check(choiceOf(ROLLUPS, "a rollup that the runtime can imitate"), value, name);
}

/** The release for a new runtime: `ATLAS_RELEASE`, else `release`, else that of `like`. Undefined if none is named. */
export function chosenRelease({ release, like }: { release?: Release; like?: Rollup }): Release | undefined {
  // Options are checked even when they are overridden, so that a mistake does not wait for another environment.
  const named = release === undefined ? undefined : toRelease(release, "release");
  const ofRollup = like === undefined ? undefined : ROLLUP_SETTINGS[toRollup(like, "like")].release;
  // A browser has no `process`, and a bundler's substitute may have no `env`.
  const variable = globalThis.process?.env?.ATLAS_RELEASE?.trim();
  return variable ? toRelease(variable, "ATLAS_RELEASE in the environment") : (named ?? ofRollup);
}

function choiceOf<Choice extends string>(choices: readonly Choice[], expected: string): Rule<Choice> {
  return { ...oneOf(choices), expected, remedy: `Use one of ${choices.map((choice) => `"${choice}"`).join(", ")}.` };
}
