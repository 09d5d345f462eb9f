import type { Artifacts } from "../src/deploy/artifact";
import type { Network } from "../src/deploy/chain";
import type { ProjectLayout } from "../src/scaffold/layout";

/** The `atlas` key of a Hardhat config, with its defaults filled in. */
export interface AtlasConfig {
  /** Compile with the `solc` package, for machines that cannot download a compiler. */
  npmSolc: boolean;
  /** What `@atlas/` stands for: a folder in the project or in an installed package. */
  contracts: string;
}

/** All that a task may ask of Hardhat. Each major version has one adapter that provides it. */
export interface Host {
  config: AtlasConfig;
  layout: ProjectLayout;
  artifacts: Artifacts;
  compile(): Promise<void>;
  /** The network that the user chose with `--network`. */
  connect(): Promise<Network>;
}
