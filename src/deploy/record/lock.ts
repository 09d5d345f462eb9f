import { mkdirSync } from "node:fs";
import path from "node:path";
import { lock } from "proper-lockfile";
import { AtlasError } from "../../base/errors";
import { poll } from "../../base/retry";
import { shortName, unwritable } from "./file";

/** A holder renews its lock twice in this time, so an older one belongs to a process that was killed. */
const STALE_MS = 10_000;
const PATIENCE_MS = 600_000;

/** A held lock. */
export interface Lock {
  /** Throws if another process has taken the lock over, as it may while this one is suspended. */
  assertHeld(): void;
  release(): Promise<void>;
}

/** Waits for a record's lock. `onWait` is called once, if another deployment holds it. */
export async function lockRecord(file: string, onWait: () => void): Promise<Lock> {
  const locked = (problem: string): AtlasError =>
    new AtlasError(
      "RECORD_LOCKED",
      `Another deployment ${problem} ${shortName(file)}.`,
      "Let it end, then run this again.",
    );
  let lost = false;
  const options = { realpath: false, stale: STALE_MS, onCompromised: (): void => void (lost = true) };

  let isWaiting = false;
  async function tryLock(): Promise<(() => Promise<void>) | undefined> {
    try {
      mkdirSync(path.dirname(file), { recursive: true });
      return await lock(file, options);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ELOCKED") throw unwritable(file, error);
      if (!isWaiting) onWait();
      isWaiting = true;
      return undefined;
    }
  }

  const unlock = await poll(tryLock, { timeoutMs: PATIENCE_MS, maxMs: 100 });
  if (!unlock) throw locked("has for ten minutes held");
  return {
    assertHeld() {
      if (lost) throw locked("has taken over");
    },
    release: () => (lost ? Promise.resolve() : unlock()),
  };
}
