import { writeFileSync } from "node:fs";
import path from "node:path";
import { configFile, type Project } from "../project";
import { BASE, type LocalBase } from "./local-base";

/** Where a project's commands run. */
export interface Networks {
  /** Whether the tests run on a fork of the chain, and whether that fork reports Base's id. */
  fork?: { chainId?: number };
  /** The URL of `atlas:node`. */
  localhost?: string;
}

/** Writes a config that knows the chain's Atlas. The objective preset needs Cancun. */
export async function configure(project: Project, base: LocalBase, { fork, localhost }: Networks = {}): Promise<void> {
  const forked = fork && { ...fork, forking: { url: base.url, blockNumber: await base.head() } };
  const networks =
    project.major === 2
      ? { hardhat: forked, localhost: localhost && { url: localhost } }
      : {
          default: forked && { type: "edr-simulated", ...forked },
          localhost: localhost && { type: "http", url: localhost },
        };
  const settings = {
    solidity: { version: "0.8.28", settings: { evmVersion: "cancun" } },
    atlas: { npmSolc: true, deployments: { [BASE]: base.atlas } },
    networks,
  };
  writeFileSync(path.join(project.root, "hardhat.config.ts"), configFile(project.major, settings));
}
