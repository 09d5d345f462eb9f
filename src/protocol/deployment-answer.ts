import type { AtlasAddresses } from "./address-book";
import type { Release, Rollup } from "./releases";

/** What the Hardhat config says of a runtime that is newly deployed. A setting that the config lacks is absent. */
export interface RuntimeDefaults {
  /** The release of Atlas to imitate. A call's own release, and `ATLAS_RELEASE` above that, win over it. */
  release?: Release;
  /** The rollup whose release, escrow, surcharge and calldata pricing to take. */
  like?: Rollup;
  /** With `like`, what a byte of calldata costs on L1, in wei. */
  l1Fee?: bigint;
}

/** The plugin's answer to the provider method `atlas_deployment`: what the project knows to be on the chain. */
export interface DeploymentAnswer {
  addresses?: AtlasAddresses;
  weth?: string;
  /** Absent if the config has none of these settings. */
  defaults?: RuntimeDefaults;
}
