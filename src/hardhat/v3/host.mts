import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { Host } from "../../../tasks/host.js";
import { localChains } from "../local-chains.js";
import { toNetwork } from "./network.mjs";
import { createProject } from "./project.mjs";

/** Presents Hardhat 3 to the tasks. */
export function createHost(hre: HardhatRuntimeEnvironment): Host {
  const profile = hre.globalOptions.buildProfile as string | undefined;
  return {
    ...createProject(hre),
    ...localChains(async () => (await import("./engine.mjs")).createEngine(hre)),
    async compile(purpose) {
      // The profile that Ignition deploys, and that hardhat verify expects.
      const defaultBuildProfile = purpose === "release" ? "production" : "default";
      await hre.tasks.getTask("build").run({ quiet: true, noTests: true, defaultBuildProfile });
    },
    compilationOf: async (fullName) => (await import("./compilation.mjs")).readCompilation(hre.artifacts, fullName),
    connect: async () => toNetwork(await hre.network.getOrCreate()),
    report: (line) => void process.stdout.write(`${line}\n`),
    verify: { argumentsOption: "--constructor-args-path", profile, build: profile ?? "production" },
  };
}
