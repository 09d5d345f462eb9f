/** The messages of the warnings that an action emits. They are not printed. */
export async function warningsOf(action: () => Promise<unknown>): Promise<string[]> {
  const [original, messages] = [process.emitWarning, [] as string[]];
  process.emitWarning = (message: string | Error) => void messages.push(String(message));
  try {
    await action();
    return messages;
  } finally {
    process.emitWarning = original;
  }
}

/** A new copy of the SDK, which has warned of nothing yet, whatever other tests of this process did. */
export function freshSdk(): typeof import("../../src/sdk") {
  const isOurs = (file: string) =>
    /[\\/]src[\\/](sdk|adapters|core|base[\\/]warn)/.test(file) && !file.includes("node_modules");
  const loaded = Object.entries(require.cache).filter(([file]) => isOurs(file));
  for (const [file] of loaded) delete require.cache[file];
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    return require("../../src/sdk");
  } finally {
    Object.assign(require.cache, Object.fromEntries(loaded));
  }
}
