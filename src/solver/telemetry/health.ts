import type { BreakerState } from "../engine/breaker";
import { placeKey } from "../inventory/ledger";
import type { BandReport } from "../inventory/types";

/** The state of one venue. */
export interface VenueHealth {
  enabled: boolean;
  /** False in a dry run. */
  sending: boolean;
  /** Whether the feed has started, and its last word was not an error. */
  feed: boolean;
  breaker: BreakerState;
  /** Intents being worked on, and those that are queued or wait for a retry. */
  inFlight: number;
  waiting: number;
}

/** The state of an engine. */
export interface Health {
  /** `down`: no venue can bid or fill now. `degraded`: one cannot, a node fails, or a balance is outside its band. */
  status: "ok" | "degraded" | "down";
  /** Why nothing may be sent: `stopped`, `killed`, `journal`, `books` or `loss-cap`. */
  halted?: string;
  /** Why the status is not `ok`, a sentence for each cause. */
  reasons?: string[];
  venues: Record<string, VenueHealth>;
  bands: BandReport[];
}

/** What `healthOf` sums up. */
export interface HealthInput extends Omit<Health, "status" | "reasons"> {
  /** A sentence on `halted`. */
  haltedBecause?: string;
  /** For each venue, what keeps it from bidding or filling, its breaker aside. */
  problems: Record<string, string[]>;
  /** What is wrong with the node of each chain whose node fails, and whether those are all the chains. */
  nodes: { problems: string[]; allDown: boolean };
}

/** Tells whether the engine can bid or fill now, and if not, why. */
export function healthOf({ problems, nodes, haltedBecause, ...shown }: HealthInput): Health {
  const enabled = Object.entries(shown.venues).filter(([, venue]) => venue.enabled);
  const reasons = [
    ...(shown.halted ? [`The engine is halted: ${shown.halted}.`] : []),
    ...(haltedBecause ? [haltedBecause] : []),
    ...(enabled.length === 0 ? ["No venue is enabled."] : []),
    ...nodes.problems,
    ...enabled.flatMap(([name, { breaker }]) => {
      const own = breaker === "closed" ? problems[name] : [...problems[name], `Its breaker is ${breaker}.`];
      return own.map((problem) => `${name}: ${problem}`);
    }),
    ...shown.bands
      .filter(({ position }) => position !== "within")
      .map((band) => `The balance of ${placeKey(band)} is ${band.position} its band.`),
  ];
  if (reasons.length === 0) return { status: "ok", ...shown };
  const anyWorks = enabled.some(([name, { breaker }]) => breaker !== "open" && problems[name].length === 0);
  return { status: anyWorks && !shown.halted && !nodes.allDown ? "degraded" : "down", reasons, ...shown };
}
