/** What an action writes to standard output and standard error. */
export async function printedBy(action: () => Promise<unknown>) {
  const printed = { stdout: "", stderr: "" };
  const original = [process.stdout.write, process.stderr.write];
  process.stdout.write = (text) => Boolean((printed.stdout += text));
  process.stderr.write = (text) => Boolean((printed.stderr += text));
  await action().finally(() => ([process.stdout.write, process.stderr.write] = original));
  return printed;
}
