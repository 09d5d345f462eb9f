import { z } from "zod";
import { formatUnits } from "../../base/amounts";
import { type Clock, systemClock } from "../../base/clock";
import type { Journal } from "../journal/types";
import { readStored } from "../kit/stored";

/** The name under which the journal keeps the losses. No venue can have it. */
const STATE = "#losses";
const MINUTE_MS = 60_000;
const DAY_MINUTES = 24 * 60;

const stateShape = z.object({
  version: z.literal(1),
  /** Each minute since the epoch that had a loss, and its sum. */
  minutes: z.array(z.tuple([z.int(), z.string().regex(/^\d+$/).transform(BigInt)])),
});

/** Adds up the last 24 hours' losses. Profits do not offset them, since a bot that often loses is at fault. */
export class LossCap {
  #minutes = new Map<number, bigint>();
  #sum = 0n;

  constructor(
    private readonly max: bigint,
    private readonly journal: Journal,
    private readonly clock: Clock = systemClock,
  ) {}

  /** Why no more may be risked, if so. */
  get problem(): string | undefined {
    const now = this.#minute();
    for (const [minute, loss] of this.#minutes) {
      if (minute >= now - DAY_MINUTES) break;
      this.#minutes.delete(minute);
      this.#sum -= loss;
    }
    if (this.#sum === 0n || this.#sum < this.max) return undefined;
    return `The last 24 hours' losses are ${formatUnits(this.#sum)}, and maxDailyLoss is ${formatUnits(this.max)}.`;
  }

  /** Takes on the losses from before a restart. The journal has to be open. */
  restore(): void {
    const stored = this.journal.state(STATE);
    if (stored === undefined) return;
    this.#minutes = new Map(readStored(stateShape, stored, "list of losses").minutes);
    this.#sum = [...this.#minutes.values()].reduce((sum, loss) => sum + loss, 0n);
  }

  /** Counts a loss at once, and resolves when it would survive a crash. */
  add(loss: bigint): Promise<void> {
    const minute = this.#minute();
    this.#minutes.set(minute, (this.#minutes.get(minute) ?? 0n) + loss);
    this.#sum += loss;
    const minutes = Array.from(this.#minutes, ([at, sum]) => [at, String(sum)]);
    return this.journal.write({ type: "state", venue: STATE, state: { version: 1, minutes } });
  }

  #minute(): number {
    return Math.floor(this.clock.now() / MINUTE_MS);
  }
}
