import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { NetworkConnection } from "hardhat/types/network";
import type { Host } from "../../../tasks/host.js";
import { localChains } from "../local-chains.js";
import { toNetwork } from "./network.mjs";
import { createProject } from "./project.mjs";

/** As in Hardhat 2. With Hardhat 3's five minutes, a request that hangs keeps the process alive long after its retry. */
const REQUEST_TIMEOUT_MS = 20_000;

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
    connect: async () => toNetwork(await connect(hre)),
    cacheFolder: hre.config.paths.cache,
    ignitionFolder: (hre.config.paths as { ignition?: string }).ignition,
    report: (line) => void process.stdout.write(`${line}\n`),
    verify: { argumentsOption: "--constructor-args-path", profile, build: profile ?? "production" },
  };
}

// An in-process chain is shared with the script that runs the task, and a time-out that the config sets is kept.
function connect({
  config,
  userConfig,
  globalOptions,
  network,
}: HardhatRuntimeEnvironment): Promise<NetworkConnection<string>> {
  const name = (globalOptions.network as string | undefined) ?? "default";
  const hasDefaultTimeout =
    config.networks[name]?.type === "http" && !("timeout" in (userConfig.networks?.[name] ?? {}));
  return hasDefaultTimeout ? network.create({ override: { timeout: REQUEST_TIMEOUT_MS } }) : network.getOrCreate();
}
