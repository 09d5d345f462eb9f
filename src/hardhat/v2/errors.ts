import { HardhatPluginError } from "hardhat/plugins";
import { isAtlasError } from "../../protocol/errors";

/** Makes a user's mistake print as one message with no stack. Anything else is a bug, and keeps its stack. */
export function toPluginError(error: unknown): unknown {
  if (!isAtlasError(error)) return error;
  return Object.assign(new HardhatPluginError("hardhat-atlas", error.message), { code: error.code });
}

/** Runs an action, and passes what it throws through `toPluginError`. */
export async function reportingMistakes<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw toPluginError(error);
  }
}
