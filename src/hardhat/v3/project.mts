import path from "node:path";
import type { HookContext } from "hardhat/types/hooks";
import type { Host } from "../../../tasks/host.js";
import { otherBases } from "../config.js";
import { findPackage, isImportable } from "../packages.js";
import { compilerTarget } from "../target.js";

/** What the toolbox's plugins add to the config. */
interface ToolboxConfig {
  typechain?: { outDir?: string };
  paths: { tests: { mocha?: string; nodejs?: string; solidity?: string } };
}

const MOCHA_PLUGINS = ["hardhat-ethers", "hardhat-ethers-chai-matchers", "hardhat-mocha", "hardhat-network-helpers"];
const VIEM_PLUGINS = ["hardhat-viem", "hardhat-network-helpers"];

/** The part of the host that a hook can have too. */
export function createProject({ config, artifacts }: HookContext): Pick<Host, "config" | "layout" | "artifacts"> {
  const { root, sources } = config.paths;
  const { typechain, paths } = config as ToolboxConfig;
  const isTypeScript = /\.m?ts$/i.test(config.paths.config ?? "");
  const has = (wanted: string): boolean => config.plugins.some(({ id }) => id === wanted);
  const toolbox = MOCHA_PLUGINS.every(has);
  const mocha = has("hardhat-mocha") ? "mocha" : undefined;
  const runner = has("hardhat-node-test-runner") ? "node:test" : mocha;
  const types = typechain?.outDir ?? path.join("types", "ethers-contracts");
  return {
    config: config.atlas,
    layout: {
      root,
      sources: sources.solidity[0],
      tests: paths.tests.mocha ?? path.join(root, "test"),
      testFolders: { viem: paths.tests.nodejs, solidity: paths.tests.solidity },
      // A project that has yet to add the toolbox gets the test that will fit it then.
      typechain: isTypeScript && (typechain || !toolbox) ? path.resolve(root, types) : undefined,
      typescript: isTypeScript,
      esm: true,
      hardhat: 3,
      toolbox,
      viem: VIEM_PLUGINS.every(has) ? runner : undefined,
      target: compilerTarget(config.solidity.profiles.default.compilers),
      otherBases: otherBases(config.atlas),
      findPackage: (name) => findPackage(root, name),
    },
    artifacts: {
      // A build that leaves out the Solidity tests keeps the artifacts of files that were renamed or deleted.
      names: async () => [...(await artifacts.getAllFullyQualifiedNames())].filter((name) => hasSource(root, name)),
      read: (name) => artifacts.readArtifact(name),
    },
  };
}

// A package's exports may put its files elsewhere than their names say.
function hasSource(root: string, fullName: string): boolean {
  const source = fullName.slice(0, fullName.lastIndexOf(":"));
  return isImportable(root, source) || findPackage(root, /^(@[^/]+\/)?[^/]*/.exec(source)![0]) !== undefined;
}
