/** The releases of Atlas that the package works with, oldest first. */
export const RELEASES = ["1.6.2", "1.6.3", "1.6.4"] as const;

/** A release of Atlas. Base, Arbitrum and BNB Chain run 1.6.4. */
export type Release = (typeof RELEASES)[number];

/** The release of a runtime for which none is named. Released tests rely on it. */
export const DEFAULT_RELEASE: Release = "1.6.3";

/** The rollups that a local runtime can imitate. */
export const ROLLUPS = ["base", "arbitrum"] as const;

/** A rollup whose release, escrow, surcharge and calldata pricing a local runtime can take. */
export type Rollup = (typeof ROLLUPS)[number];
