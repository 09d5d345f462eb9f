import { AtlasError, isAtlasError } from "../base/errors";

export interface PluginErrors {
  /** Makes a user's mistake print as one message with no stack. Anything else is a bug, and keeps its stack. */
  toPluginError: (error: unknown) => unknown;
  /** Runs an action, and passes what it throws through `toPluginError`. */
  withPluginErrors: <T>(action: () => Promise<T>) => Promise<T>;
}

/** Binds the reporting of mistakes to one Hardhat's class of plugin errors. */
export function pluginErrors(PluginError: new (plugin: string, message: string) => Error): PluginErrors {
  function toPluginError(thrown: unknown): unknown {
    const error = lacksEthers(thrown)
      ? new AtlasError("PACKAGE_MISSING", "hardhat-atlas needs ethers 6.", "Run npm install --save-dev ethers@6.")
      : thrown;
    return isAtlasError(error)
      ? Object.assign(new PluginError("hardhat-atlas", error.message), { code: error.code })
      : error;
  }
  return {
    toPluginError,
    withPluginErrors: (action) =>
      action().catch((error: unknown) => {
        throw toPluginError(error);
      }),
  };
}

function lacksEthers(error: unknown): boolean {
  const { code, message = "" } = (error ?? {}) as NodeJS.ErrnoException;
  return code === "MODULE_NOT_FOUND" && message.startsWith("Cannot find module 'ethers'");
}
