import path from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types/hre";
import type { Host } from "../../../tasks/host.js";

/** Presents Hardhat 3 to the tasks. */
export function createHost({ config, artifacts, network, tasks, globalOptions }: HardhatRuntimeEnvironment): Host {
  const { root, sources } = config.paths;
  const extended = config as { typechain?: { outDir?: string }; paths: { tests: { mocha?: string } } };
  const isTypeScript = /\.m?ts$/i.test(config.paths.config ?? "");
  return {
    config: config.atlas,
    layout: {
      root,
      sources: sources.solidity[0],
      tests: extended.paths.tests.mocha ?? path.join(root, "test"),
      typechain: isTypeScript ? path.resolve(root, extended.typechain?.outDir ?? "types/ethers-contracts") : undefined,
      esm: true,
      hardhat: 3,
      toolbox: config.plugins.some(({ id }) => id === "hardhat-mocha") && config.plugins.some(({ id }) => id === "hardhat-ethers"),
    },
    artifacts: {
      names: async () => [...(await artifacts.getAllFullyQualifiedNames())],
      read: (name) => artifacts.readArtifact(name),
    },
    async compile() {
      await tasks.getTask("build").run({ quiet: true, noTests: true });
    },
    async connect() {
      const { networkName: name, networkConfig, provider } = await network.getOrCreate();
      return { name, inProcess: networkConfig.type !== "http", provider };
    },
    report: (line) => void process.stdout.write(`${line}\n`),
    verifyArgumentsOption: "--constructor-args-path",
  };
}
