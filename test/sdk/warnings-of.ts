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

/** Has the package warn again of what it has warned of, whichever test of this process made it do so. */
export function forgetWarnings(): void {
  const file = require.resolve("../../src/base/warn");
  const loaded = require.cache[file]!;
  delete require.cache[file];
  Object.assign(loaded.exports, module.require(file));
  require.cache[file] = loaded;
}
