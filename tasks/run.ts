import type { Host } from "./host";
import type { Task } from "./task";

/** A report's CSV can be longer than a string may be. */
const LINES_AT_ONCE = 10_000;

/** Runs a task and prints its result, as text or as JSON. */
export async function runTask(task: Task, args: Parameters<Task["run"]>[0], host: Host): Promise<unknown> {
  const json = args.json === true;
  const isForPrograms = json || args.csv === true;
  const result = isForPrograms ? await withStdoutOnStderr(() => task.run(args, host)) : await task.run(args, host);
  const lines = json ? [JSON.stringify(result, serializeBigInt, 2)] : task.describe(result, host);
  const print = process.stdout.write.bind(process.stdout);
  // Whoever reads the result may stop the task at once, so it has to be listening by then.
  const ended = task.linger && (json ? withStdoutOnStderr(() => task.linger!(result)) : task.linger(result));
  for (let at = 0; at === 0 || at < lines.length; at += LINES_AT_ONCE) {
    print(`${lines.slice(at, at + LINES_AT_ONCE).join("\n")}\n`);
  }
  if (task.failed?.(result)) process.exitCode = 1;
  await ended;
  return result;
}

// The compiler, other plugins and a contract's console.log all print to standard output, and none can be told not to.
async function withStdoutOnStderr<T>(action: () => Promise<T>): Promise<T> {
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  try {
    return await action();
  } finally {
    process.stdout.write = write;
  }
}

function serializeBigInt(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? value.toString() : value;
}
