import type { Secrets } from "./secrets";

/** One event, free of keys and URLs, and ready for `JSON.stringify`. */
export interface LogRecord {
  time: string;
  level: "info" | "warn" | "error";
  event: string;
  venue?: string;
  [field: string]: unknown;
}

export type Log = (level: LogRecord["level"], event: string, fields?: Record<string, unknown>, venue?: string) => void;

/** Lines are dropped while this much waits for a reader that has stalled. */
const MAX_BACKLOG = 8 << 20;

/** A log that redacts, and that never throws. */
export function createLog(secrets: Secrets, sink: ((record: LogRecord) => unknown) | false = toStdout): Log {
  if (!sink) return () => {};
  return (level, event, fields = {}, venue) => {
    const head = { time: new Date().toISOString(), level, event, ...(venue !== undefined && { venue }) };
    const write = async (): Promise<unknown> =>
      await sink({ ...head, ...(secrets.clean({ ...fields }) as object), ...head });
    // A broken log has nowhere to report to, and must not end a settlement.
    write().catch(() => {});
  };
}

function toStdout(record: LogRecord): void {
  if (process.stdout.writableLength < MAX_BACKLOG) process.stdout.write(`${JSON.stringify(record)}\n`);
}
