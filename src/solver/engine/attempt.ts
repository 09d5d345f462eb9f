import type { IntentResult } from "../ending";
import type { Intent, Skip } from "../intent";
import type { VenueDeps } from "./venue-deps";
import { isSkip, prepare } from "./prepare";
import { Settling } from "./settling";

/** One pass of an intent through the pipeline. */
export interface Attempt {
  intent: Intent;
  signal: AbortSignal;
  /** When it was offered or fell due, on the clock of `performance.now`. */
  since: number;
  /** Why the venue takes no new work, if so. */
  closed(): string | undefined;
  onSettling(settling: Settling): void;
}

/** Runs the whole pipeline for one intent. */
export async function attempt(deps: VenueDeps, job: Attempt): Promise<IntentResult | Skip> {
  const { intent, signal } = job;
  const { breaker, rules } = deps;
  const barred = (): Skip | undefined => {
    const reason = job.closed() ?? (signal.aborted ? String(signal.reason) : undefined);
    return reason
      ? { skip: reason }
      : (rules.onTime(intent) ?? (breaker.state === "open" ? { skip: "breaker" } : undefined));
  };
  const early = barred();
  if (early) return early;
  const leave = breaker.admit();
  if (!leave) return { skip: "breaker" };

  try {
    const ready = await prepare(deps, intent, signal);
    if (isSkip(ready)) return ready;
    if ("fault" in ready) return { status: "failed", cause: ready.fault, detail: deps.secrets.text(ready.error) };

    const { reservation, reserves, quoted } = ready;
    // JSON has no Infinity.
    const key = {
      venue: deps.venue.name,
      id: intent.id,
      deadline: Math.min(intent.deadline, Number.MAX_SAFE_INTEGER),
    };
    const late = barred();
    if (late || !deps.send) reservation.release();
    if (late) return late;
    if (!deps.send) {
      breaker.success("settle");
      await Promise.all([
        deps.journal.write({ type: "done", ...key }),
        deps.bookkeeper.noteQuote(deps, intent.id, ready),
      ]);
      return { status: "dry-run", quoted };
    }
    const settling = new Settling(deps, { type: "open", ...key, reserves, quoted }, reservation);
    job.onSettling(settling);
    return await settling.settle(intent, ready, signal, job.since);
  } finally {
    leave();
  }
}
