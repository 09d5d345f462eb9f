import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

let root: string | undefined;

/**
 * A private folder that ends with the process. Hardhat cannot fork without a cache, and would leave a folder in the
 * project for each port that a relay has had.
 */
export function temporaryFolder(): string {
  root ??= createRoot();
  return mkdtempSync(path.join(root, "fork-"));
}

function createRoot(): string {
  const folder = mkdtempSync(path.join(tmpdir(), "atlas-forks-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  process.once("exit", remove);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.prependOnceListener(signal, () => {
      remove();
      root = undefined;
      // Listening has switched off the signal's usual effect.
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    });
  }
  return folder;
}
