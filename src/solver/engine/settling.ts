import { sleep } from "../../base/clock";
import { AtlasError } from "../../base/errors";
import { readValue } from "../../base/options";
import { backoffMs } from "../../base/retry";
import { withTimeout } from "../../base/timeout";
import type { BookedResult } from "../../history";
import type { IntentResult } from "../ending";
import type { Intent, Skip } from "../intent";
import type { Reservation } from "../inventory/types";
import type { JournalRecord, OpenRecord } from "../journal/types";
import type { Json, Outcome, Settlement, Withdrawn } from "../venue";
import { tryValue } from "./bookkeeper";
import { isSkip, type Ready } from "./prepare";
import { outcomeShape } from "./shapes";
import type { VenueDeps } from "./venue-deps";

/** One intent from its reservation to its outcome. Once it has a checkpoint, only an outcome frees its funds. */
export class Settling {
  private latencyMs?: number;
  /** Writes the quote in the books, once. Most intents that a venue withdraws never get that far. */
  private bookQuote?: () => Promise<void>;

  constructor(
    private readonly deps: VenueDeps,
    private readonly record: Omit<OpenRecord, "state">,
    private readonly reservation: Reservation,
    /** The last checkpoint, if there has been one. */
    private state?: Json,
  ) {}

  get id(): string {
    return this.record.id;
  }

  /** Has the venue settle. `since` is when work on the intent began. */
  async settle(intent: Intent, ready: Ready, signal: AbortSignal, since: number): Promise<IntentResult | Skip> {
    const { venue, breaker } = this.deps;
    const sent = (): void => void (this.latencyMs ??= performance.now() - since);
    let booked: Promise<void> | undefined;
    this.bookQuote = () => (booked ??= this.deps.bookkeeper.noteQuote(this.deps, this.id, ready));
    let answer: Outcome | Withdrawn;
    try {
      answer = await this.ask(signal, (given) =>
        venue.settle(intent, ready.prepared, { ...given, sent, funding: ready.funding }),
      );
      if (!isSkip(answer)) readValue(outcomeShape, answer, "The outcome");
    } catch (error) {
      if (!signal.aborted) breaker.failure("settle");
      if (this.state !== undefined) {
        if (!signal.aborted) this.deps.log("error", "settle.error", { id: this.id, error }, venue.name);
        return this.recover(signal);
      }
      const detail = signal.aborted ? undefined : this.deps.secrets.text(error);
      // Sent without a checkpoint, it cannot be recovered, and must not be tried again.
      if (this.latencyMs !== undefined) return this.finish({ status: "failed", cause: "settle-error", detail });
      this.reservation.release();
      return signal.aborted ? { skip: String(signal.reason) } : { status: "failed", cause: "settle-error", detail };
    }
    if (!isSkip(answer)) {
      if (answer.status !== "failed") breaker.success("settle");
      else if (!answer.costless) breaker.failure("settle");
      return this.finish(answer);
    }
    if (answer.realized || answer.final) return this.withdraw(answer);
    this.reservation.release();
    if (this.state !== undefined) {
      await this.book({ status: "skipped", cause: answer.skip, amounts: [] });
      await this.note({ type: "unsent", venue: venue.name, id: this.id });
    }
    return answer;
  }

  /** Asks the venue what became of the last checkpoint, until it knows or the engine stops. */
  async recover(signal: AbortSignal): Promise<IntentResult> {
    const { venue, stopping, log } = this.deps;
    for (let failures = 0; !signal.aborted; failures++) {
      try {
        const outcome = await this.ask(signal, (given) => venue.recover(structuredClone(this.state as Json), given));
        if (isSkip(outcome)) return { ...(await this.withdraw(outcome)), recovered: true };
        readValue(outcomeShape, outcome, "The outcome");
        return { ...(await this.finish(outcome)), recovered: true };
      } catch (error) {
        if (signal.aborted) break;
        log("error", "recover.error", { id: this.id, error }, venue.name);
        await withTimeout(sleep(backoffMs(failures), { signal: stopping }), { signal }).catch(() => {});
        if (stopping.aborted) break;
      }
    }
    return { status: "interrupted", cause: signal.aborted ? String(signal.reason) : "stopped" };
  }

  private async ask<Answer>(
    signal: AbortSignal,
    call: (settlement: Omit<Settlement, "funding">) => Promise<Answer>,
  ): Promise<Answer> {
    const { journal, secrets } = this.deps;
    let over = false;
    const assertLive = (): void => {
      const reason = this.deps.halted() ?? (signal.aborted ? String(signal.reason) : over ? "over" : undefined);
      if (reason) throw new AtlasError("CANCELLED", `The settlement may not go on (${reason}).`, "Send nothing more.");
    };
    const checkpoint = async (state: Json): Promise<void> => {
      assertLive();
      secrets.assertStorable(state);
      const copy = structuredClone(state ?? null);
      const written = journal.write({ ...this.record, state: copy });
      const booked = this.bookQuote?.();
      booked?.catch(() => undefined);
      // From here on the record may be on the disk, even if the write is interrupted.
      const before = this.state;
      this.state = copy;
      await written.catch((error: unknown) => {
        this.state = before;
        throw error;
      });
      await booked;
      // The kill switch may have come during the write, and the venue sends as soon as this resolves.
      assertLive();
    };
    try {
      return await withTimeout(call({ checkpoint, sent: () => {}, signal }), { signal });
    } finally {
      over = true;
    }
  }

  private async finish(outcome: Outcome): Promise<IntentResult> {
    const { status, cause, detail, hash, realized: amounts, mined, gas, winner, costless } = outcome;
    const { venue, id, deadline, quoted } = this.record;
    // Most bids never reach the chain, and reading the balances again after each would hold up the next ones.
    const untouched = status !== "won" && !mined && amounts?.length === 0;
    this.reservation.release(untouched ? undefined : { mined });
    const stored = typeof hash === "string" && !this.deps.secrets.isSecret(hash) ? hash : undefined;
    const realized = await this.book({ status, cause, hash: stored, mined, amounts, gas, winner });
    await this.note({ type: "done", venue, id, deadline, status, hash: stored });
    const { latencyMs } = this;
    return { status, cause, detail, hash, quoted, realized, latencyMs, costless };
  }

  private async withdraw(withdrawn: Withdrawn): Promise<IntentResult> {
    const { skip: cause, detail, realized: amounts, mined, gas, final } = withdrawn;
    const { venue, id, deadline } = this.record;
    // What the venue sent on the way has cost gas.
    this.reservation.release({ mined });
    const realized = await this.book({ status: "skipped", cause, mined, amounts, gas });
    await this.note(final ? { type: "done", venue, id, deadline } : { type: "unsent", venue, id });
    return { status: "skipped", cause, detail, realized };
  }

  /** Books a result, and gives its value. It comes before the journal's record, so a crash can repeat but not lose it. */
  private async book(result: Omit<BookedResult, "type" | "time" | "venue" | "id">): Promise<bigint | undefined> {
    const realized = await tryValue(this.deps, result.amounts);
    await this.bookQuote?.().catch(() => undefined);
    await this.deps.bookkeeper.noteResult(this.deps, { ...result, id: this.id, realized });
    return realized;
  }

  // The outcome stands even if it cannot be recorded: the next start finds the checkpoint, and recovers it again.
  private async note(record: JournalRecord): Promise<void> {
    try {
      await this.deps.journal.write(record);
    } catch (error) {
      this.deps.log("error", "journal.error", { id: this.id, error }, record.venue);
    }
  }
}
