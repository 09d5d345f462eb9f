import path from "node:path";
import { TASK_COMPILE } from "hardhat/builtin-tasks/task-names";
import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { HardhatConfig, HardhatRuntimeEnvironment, NetworkConfig } from "hardhat/types";
import type { Host } from "../../../tasks/host";
import type { Network } from "../../deploy";
import { otherBases } from "../config";
import { localChains } from "../local-chains";
import { findPackage, isEsmProject } from "../packages";
import { compilerTarget } from "../target";

/** Presents Hardhat 2 to the tasks. */
export function createHost(hre: HardhatRuntimeEnvironment): Host {
  const { config, artifacts, network, run } = hre;
  const { root, sources, tests } = config.paths;
  const toolbox = "ethers" in hre && findPackage(root, "@nomicfoundation/hardhat-toolbox") !== undefined;
  // Hardhat 2 runs TypeScript tests only when its config is TypeScript too.
  const typescript = /\.c?ts$/i.test(config.paths.configFile);
  return {
    config: config.atlas,
    layout: {
      root,
      sources,
      tests,
      typechain: typescript ? typechainFolder(config, toolbox) : undefined,
      typescript,
      esm: isEsmProject(root),
      hardhat: 2,
      toolbox,
      viem: "viem" in hre && findPackage(root, "@nomicfoundation/hardhat-network-helpers") ? "mocha" : undefined,
      target: compilerTarget(config.solidity.compilers),
      otherBases: otherBases(config.atlas),
      findPackage: (name) => findPackage(root, name),
    },
    artifacts: {
      names: () => artifacts.getAllFullyQualifiedNames(),
      read: (name) => artifacts.readArtifact(name),
    },
    async compile() {
      await run(TASK_COMPILE, { quiet: true });
    },
    compilationOf: async (fullName) => (await import("./compilation")).readCompilation(hre, fullName),
    connect: () =>
      Promise.resolve({
        name: network.name,
        inProcess: network.name === HARDHAT_NETWORK_NAME,
        provider: network.provider,
        url: "url" in network.config ? network.config.url : network.config.forking?.url,
        settings: settingsOf(network.config),
        accounts: () => Promise.resolve(keysIn(network.config)),
      }),
    ...localChains(async () => (await import("./engine")).createEngine(hre)),
    cacheFolder: config.paths.cache,
    ignitionFolder: (config.paths as { ignition?: string }).ignition,
    report: (line) => void process.stdout.write(`${line}\n`),
    verify: { argumentsOption: "--constructor-args" },
  };
}

function keysIn(config: NetworkConfig): Awaited<ReturnType<NonNullable<Network["accounts"]>>> {
  return "url" in config && config.accounts !== "remote" ? config.accounts : [];
}

function settingsOf({ chainId, gas, gasPrice, gasMultiplier }: NetworkConfig): Network["settings"] {
  const fixed = (value: number | "auto"): bigint | undefined => (value === "auto" ? undefined : BigInt(value));
  return { chainId, gas: fixed(gas), gasPrice: fixed(gasPrice), gasMultiplier };
}

function typechainFolder(
  config: HardhatConfig & { typechain?: { outDir: string } },
  toolbox: boolean,
): string | undefined {
  // A project that has yet to add the toolbox gets the test that will fit it then.
  const folder = config.typechain?.outDir ?? (toolbox ? undefined : "typechain-types");
  return folder ? path.resolve(config.paths.root, folder) : undefined;
}
