import path from "node:path";
import { TASK_COMPILE } from "hardhat/builtin-tasks/task-names";
import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { HardhatConfig, HardhatRuntimeEnvironment, NetworkConfig } from "hardhat/types";
import type { Host } from "../../../tasks/host";
import type { Engine } from "../../deploy/local/engine";
import type { Network } from "../../deploy/network/network";
import { isEsmProject } from "../packages";

/** Presents Hardhat 2 to the tasks. */
export function createHost(hre: HardhatRuntimeEnvironment): Host {
  const { config, artifacts, network, run } = hre;
  const engine = async (): Promise<Engine> => (await import("./engine")).createEngine(hre);
  const { root, sources, tests } = config.paths;
  return {
    config: config.atlas,
    layout: { root, sources, tests, typechain: typechainFolder(config), esm: isEsmProject(root), hardhat: 2, toolbox: true },
    artifacts: {
      names: () => artifacts.getAllFullyQualifiedNames(),
      read: (name) => artifacts.readArtifact(name),
    },
    async compile() {
      await run(TASK_COMPILE, { quiet: true });
    },
    connect: () =>
      Promise.resolve({
        name: network.name,
        inProcess: network.name === HARDHAT_NETWORK_NAME,
        provider: network.provider,
        url: "url" in network.config ? network.config.url : network.config.forking?.url,
        settings: settingsOf(network.config),
      }),
    fork: async (url, block) => (await import("../../deploy/local/start")).startFork(await engine(), { url, block }),
    startChain: async () => (await import("../../deploy/local/start")).startChain(await engine()),
    report: (line) => void process.stdout.write(`${line}\n`),
    verifyArgumentsOption: "--constructor-args",
  };
}

function settingsOf({ chainId, gas, gasPrice, gasMultiplier }: NetworkConfig): Network["settings"] {
  const fixed = (value: number | "auto"): bigint | undefined => (value === "auto" ? undefined : BigInt(value));
  return { chainId, gas: fixed(gas), gasPrice: fixed(gasPrice), gasMultiplier };
}

function typechainFolder(config: HardhatConfig & { typechain?: { outDir: string } }): string | undefined {
  // Hardhat 2 runs TypeScript tests only when its config is TypeScript too.
  const isTypeScript = /\.c?ts$/i.test(config.paths.configFile);
  return isTypeScript && config.typechain ? path.resolve(config.paths.root, config.typechain.outDir) : undefined;
}
