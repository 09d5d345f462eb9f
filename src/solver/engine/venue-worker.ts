import { MAX_TIMER_MS } from "../../base/clock";
import { readValue } from "../../base/options";
import type { Ending, IntentResult } from "../ending";
import type { Intent, Skip } from "../intent";
import type { OpenRecord } from "../journal/types";
import { attempt } from "./attempt";
import { isSkip } from "./prepare";
import { Settling } from "./settling";
import { intentShape } from "./shapes";
import type { VenueDeps } from "./venue-deps";

/** A `retryAt` in the past must not make a busy loop. */
const MIN_RETRY_MS = 10;

interface Job {
  intent: Intent;
  retries: number;
  since: number;
}

/** Schedules one venue's intents. Each venue has its own bounds, so a flood in one starves no other. */
export class VenueWorker {
  private readonly running = new Map<string, { controller: AbortController; done: Promise<void> }>();
  private readonly queued = new Map<string, Job>();
  private readonly deferred = new Map<string, NodeJS.Timeout>();
  /** Open in the journal, with their funds set aside and nobody at work on them. */
  private readonly unresolved = new Map<string, Settling>();

  constructor(
    readonly deps: VenueDeps,
    public enabled: boolean,
    private readonly onEnd: (ending: Ending) => void,
  ) {}

  get load(): { inFlight: number; waiting: number } {
    return { inFlight: this.running.size, waiting: this.queued.size + this.deferred.size };
  }

  offer(intent: Intent): void {
    const { journal, venue, limits, secrets } = this.deps;
    try {
      readValue(intentShape, intent, "The intent");
      secrets.assertStorable(intent.id);
    } catch (error) {
      const id = secrets.text(String(intent?.id));
      return this.endSoon(id, { status: "failed", cause: "invalid-intent", detail: secrets.text(error) });
    }
    const { id } = intent;
    if (this.running.has(id) || this.queued.has(id) || this.deferred.has(id) || journal.has(venue.name, id)) return;
    if (this.running.size >= limits.inFlight && this.load.waiting >= limits.waiting) {
      return this.endSoon(id, { status: "skipped", cause: "overloaded" });
    }
    this.enqueue({ intent, retries: 0, since: performance.now() });
  }

  /** Reports an order that the venue has turned down itself. */
  decline(id: string, { skip: cause, detail }: Skip): void {
    this.endSoon(this.deps.secrets.text(id), { status: "skipped", cause, detail });
  }

  /** Takes on an intent from before a restart, and sets its funds aside again. */
  restore({ state, ...record }: OpenRecord): void {
    const reservation = this.deps.inventory.hold(record.reserves, this.deps.read);
    this.unresolved.set(record.id, new Settling(this.deps, record, reservation, state));
  }

  /** Recovers the intents whose outcome is not known. */
  resume(): void {
    if (this.unresolved.size === 0 || this.deps.stopping.aborted || this.deps.halted()) return;
    for (const [id, settling] of this.unresolved) {
      this.unresolved.delete(id);
      this.launch(
        id,
        (signal) => settling.recover(signal),
        (result) => this.conclude(id, result, settling),
      );
    }
  }

  /** Ends the intents that wait. */
  dismiss(cause: string): void {
    const ids = [...this.queued.keys(), ...this.deferred.keys()];
    this.deferred.forEach((timer) => clearTimeout(timer));
    this.deferred.clear();
    this.queued.clear();
    for (const id of ids) this.end(id, { status: "skipped", cause });
  }

  abort(cause: string): void {
    this.running.forEach(({ controller }) => controller.abort(cause));
    this.dismiss(cause);
  }

  async drained(): Promise<void> {
    await Promise.all([...this.running.values()].map(({ done }) => done));
  }

  private closed(): string | undefined {
    const halted = this.deps.halted();
    if (halted) return halted;
    if (this.deps.stopping.aborted) return "stopped";
    return this.enabled ? this.deps.bookkeeper.pause?.cause : "disabled";
  }

  private enqueue(job: Job): void {
    this.queued.set(job.intent.id, job);
    this.pump();
  }

  private pump(): void {
    for (const [id, job] of this.queued) {
      if (this.running.size >= this.deps.limits.inFlight) return;
      this.queued.delete(id);
      let settling: Settling | undefined;
      const hooks = { closed: () => this.closed(), onSettling: (begun: Settling) => void (settling = begun) };
      this.launch(
        id,
        (signal) => attempt(this.deps, { ...job, ...hooks, signal }),
        (answer) => (isSkip(answer) ? this.skip(job, answer) : this.conclude(id, answer, settling)),
      );
    }
  }

  private launch<Answer>(
    id: string,
    work: (signal: AbortSignal) => Promise<Answer>,
    after: (answer: Answer | IntentResult) => void,
  ): void {
    const controller = new AbortController();
    // The work begins only once it is registered, since a strategy may offer or kill.
    const done = Promise.resolve(controller.signal)
      .then(work)
      .catch((error: unknown): IntentResult => ({
        status: "failed",
        cause: "engine-error",
        detail: this.deps.secrets.text(error),
      }))
      .then((answer) => {
        this.running.delete(id);
        after(answer);
        this.pump();
      });
    this.running.set(id, { controller, done });
  }

  private skip(job: Job, { skip: cause, detail, retryAt }: Skip): void {
    const { intent, retries } = job;
    const { limits, log, venue } = this.deps;
    const due = typeof retryAt === "number" && retryAt < intent.deadline && retries < limits.retries;
    if (!due || this.load.waiting >= limits.waiting || this.closed()) {
      return this.end(intent.id, { status: "skipped", cause, detail });
    }
    log("info", "intent.deferred", { id: intent.id, cause, detail, retryAt }, venue.name);
    const wait = (): void => {
      const delay = Math.min(Math.max(retryAt - Date.now(), MIN_RETRY_MS), MAX_TIMER_MS);
      this.deferred.set(intent.id, setTimeout(wake, delay));
    };
    const wake = (): void => {
      if (Date.now() < retryAt) return wait();
      this.deferred.delete(intent.id);
      this.enqueue({ intent, retries: retries + 1, since: performance.now() });
    };
    wait();
  }

  private conclude(id: string, result: IntentResult, settling?: Settling): void {
    if (settling && result.status === "interrupted") this.unresolved.set(id, settling);
    this.end(id, result);
    // The kill file may have come and gone in the meantime.
    this.resume();
  }

  private end(id: string, result: IntentResult): void {
    this.onEnd({ venue: this.deps.venue.name, id, ...result });
  }

  // A venue does not expect to hear of the end while it is still making the offer.
  private endSoon(id: string, result: IntentResult): void {
    queueMicrotask(() => this.end(id, result));
  }
}
