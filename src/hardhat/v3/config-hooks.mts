import path from "node:path";
import type { ConfigHooks } from "hardhat/types/hooks";
import { isAtlasError } from "../../base/errors.js";
import { resolveConfig } from "../config.js";
import { findNpmSolc } from "../npm-solc.js";
import { withPluginErrors } from "./errors.mjs";

/** Checks and resolves the `atlas` key. */
export default function configHooks(): Promise<Partial<ConfigHooks>> {
  return Promise.resolve({
    resolveUserConfig: (userConfig, resolveVariable, next) =>
      withPluginErrors(async () => {
        const config = await next(userConfig, resolveVariable);
        const atlas = resolveConfig(config.paths.root, userConfig.atlas);
        if (!atlas.npmSolc) return { ...config, atlas };

        for (const { compilers, overrides } of Object.values(config.solidity.profiles)) {
          for (const compiler of [...compilers, ...Object.values(overrides)]) {
            if ((compiler.type ?? "solc") === "solc")
              compiler.path ??= compilerPath(config.paths.root, compiler.version);
          }
        }
        return { ...config, atlas };
      }),
  });
}

/** Stands in the config for a compiler that is not installed. Any path keeps Hardhat from downloading one. */
export const MISSING_COMPILER = path.join("hardhat-atlas", "missing-compiler");

// A missing compiler is reported by the build, so that the commands that need none still work.
function compilerPath(root: string, version: string): string {
  try {
    return findNpmSolc(root, version);
  } catch (error) {
    if (isAtlasError(error)) return MISSING_COMPILER;
    throw error;
  }
}
