import path from "node:path";
import { TASK_COMPILE } from "hardhat/builtin-tasks/task-names";
import { HARDHAT_NETWORK_NAME } from "hardhat/plugins";
import type { HardhatConfig, HardhatRuntimeEnvironment } from "hardhat/types";
import type { Host } from "../../../tasks/host";
import { isEsmProject } from "../packages";

/** Presents Hardhat 2 to the tasks. */
export function createHost({ config, artifacts, network, run }: HardhatRuntimeEnvironment): Host {
  const { root, sources, tests } = config.paths;
  return {
    config: config.atlas,
    layout: { root, sources, tests, typechain: typechainFolder(config), esm: isEsmProject(root) },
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
      }),
    report: (line) => void process.stdout.write(`${line}\n`),
    verifyArgumentsOption: "--constructor-args",
  };
}

function typechainFolder(config: HardhatConfig & { typechain?: { outDir: string } }): string | undefined {
  // Hardhat 2 runs TypeScript tests only when its config is TypeScript too.
  const isTypeScript = /\.c?ts$/i.test(config.paths.configFile);
  return isTypeScript && config.typechain ? path.resolve(config.paths.root, config.typechain.outDir) : undefined;
}
