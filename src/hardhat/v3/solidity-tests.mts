// What AtlasTest.sol needs of Hardhat 3: leave to read its bytecode, and the config, which Solidity can only get from
// the environment. contracts/testing/runner reads the variables.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import type { HardhatConfig } from "hardhat/types/config";
import type { ConfigHooks, HookContext, TestHooks } from "hardhat/types/hooks";
import type { HardhatPlugin } from "hardhat/types/plugins";

type TestProfile = HardhatConfig["test"]["solidity"]["profiles"][string];

const BYTECODE = path.join(import.meta.dirname, "..", "..", "..", "bytecode");

const configHooks: Partial<ConfigHooks> = {
  async resolveUserConfig(userConfig, resolveVariable, next) {
    const config = await next(userConfig, resolveVariable);
    // Early releases of Hardhat 3 have one set of settings in place of profiles.
    const { profiles = { only: config.test.solidity } } = config.test.solidity as { profiles?: object };
    for (const profile of Object.values(profiles) as TestProfile[]) {
      const { readDirectory = [], readFile = [], ...others } = profile.fsPermissions ?? {};
      profile.fsPermissions = {
        ...others,
        readDirectory: [...readDirectory, BYTECODE],
        readFile: [...readFile, errorsFile(config)],
      };
    }
    return config;
  },
};

const testHooks: Partial<TestHooks> = {
  async onTestRunStart(context, id, next) {
    if (id === "solidity") {
      await writeErrorNames(context);
      setVariables(context.config);
    }
    return next(context, id);
  },
};

/** A part of the plugin, which lists it as a dependency. */
const solidityTests: HardhatPlugin = {
  id: "hardhat-atlas:solidity-tests",
  npmPackage: "hardhat-atlas",
  hookHandlers: {
    config: () => Promise.resolve({ default: () => Promise.resolve(configHooks) }),
    test: () => Promise.resolve({ default: () => Promise.resolve(testHooks) }),
  },
};

export default solidityTests;

function setVariables(config: HardhatConfig): void {
  const { release, like, l1Fee, deployments } = config.atlas;
  const values: Record<string, string | bigint | undefined> = {
    RELEASE: release,
    LIKE: like,
    L1_FEE: l1Fee,
    ERRORS: errorsFile(config),
  };
  for (const [chainId, deployment] of Object.entries(deployments)) {
    values[`ATLAS_${chainId}`] = deployment?.atlas;
    values[`WETH_${chainId}`] = deployment?.weth;
  }
  process.env.ATLAS_BYTECODE = BYTECODE;
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) Reflect.deleteProperty(process.env, `HARDHAT_ATLAS_${name}`);
    else process.env[`HARDHAT_ATLAS_${name}`] = String(value);
  }
}

/** Lets an auction's report name the project's own errors. */
async function writeErrorNames({ artifacts, config }: HookContext): Promise<void> {
  const { getSelector } = await import("ox/AbiError");
  const names: Record<string, string> = {};
  for (const contract of await artifacts.getAllFullyQualifiedNames()) {
    const { abi } = await artifacts.readArtifact(contract);
    for (const item of abi as (Parameters<typeof getSelector>[0] & { type: string; name: string })[]) {
      if (item.type === "error") names[getSelector(item)] = item.name;
    }
  }
  await mkdir(config.paths.cache, { recursive: true });
  await writeFile(errorsFile(config), JSON.stringify(names));
}

function errorsFile({ paths }: HardhatConfig): string {
  return path.join(paths.cache, "atlas-errors.json");
}
