import type { Compilation } from "../src/check/compilation";
import type { Artifacts, ConfiguredDeployment, Network, VerifyDialect } from "../src/deploy";
import type { Fork, LocalNetwork } from "../src/node";
import type { RuntimeDefaults } from "../src/protocol/deployment-answer";
import type { ProjectLayout } from "../src/scaffold";

/** The `atlas` key of a Hardhat config, with its defaults filled in. */
export interface AtlasConfig extends RuntimeDefaults {
  /** Compile with the `solc` package, for machines that cannot download a compiler. */
  npmSolc: boolean;
  /** What `@atlas/` stands for: a folder in the project or in an installed package. */
  contracts: string;
  /** Atlas's addresses by chain id, over the built-in book. */
  deployments: Record<number, ConfiguredDeployment | undefined>;
}

/** The same key as a user writes it. Atlas's address alone can stand for a deployment. */
export interface AtlasUserConfig extends Partial<Omit<AtlasConfig, "deployments" | "l1Fee">> {
  /** With `like`, what a byte of calldata costs on L1: wei, or text such as "1 gwei". */
  l1Fee?: bigint | number | string;
  deployments?: Record<number, ConfiguredDeployment | string | undefined>;
}

/** All that a task may ask of Hardhat. Each major version has one adapter that provides it. */
export interface Host {
  config: AtlasConfig;
  layout: ProjectLayout;
  artifacts: Artifacts;
  /** For a `release`, Hardhat 3 takes its production profile. */
  compile(purpose?: "release"): Promise<void>;
  /** The compiler's input and output for a contract, by its full name. */
  compilationOf(fullName: string): Promise<Compilation>;
  /** The network that the user chose with `--network`. */
  connect(): Promise<Network>;
  /** A new fork in this process, with the remote chain's id. Default block: the latest. */
  fork(url: string, block?: number): Promise<Fork>;
  /** A new chain in this process, as the config describes Hardhat's own network. That may be a fork too. */
  startChain(): Promise<LocalNetwork>;
  /** Hardhat's cache. */
  cacheFolder: string;
  /** Where Hardhat Ignition keeps its files, if the project has that plugin. */
  ignitionFolder?: string;
  /** Shows a line of progress. */
  report(line: string): void;
  verify: VerifyDialect;
}
