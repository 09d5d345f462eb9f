import type { BreakerState } from "../breaker";
import type { BandReport } from "../inventory/types";

/** The state of one venue. */
export interface VenueHealth {
  enabled: boolean;
  /** False in a dry run. */
  sending: boolean;
  /** Whether the feed has started, and its last word was not an error. */
  feed: boolean;
  breaker: BreakerState;
  /** Intents being worked on, and those that wait for a turn or a retry. */
  inFlight: number;
  waiting: number;
}

/** The state of an engine. */
export interface Health {
  /** `down`: it can settle nothing. `degraded`: a venue is in trouble, or a balance is outside its band. */
  status: "ok" | "degraded" | "down";
  /** Why nothing may be sent: `stopped`, `killed` or `journal`. */
  halted?: string;
  venues: Record<string, VenueHealth>;
  bands: BandReport[];
}

/** Sums up the parts. */
export function healthOf(parts: Omit<Health, "status">): Health {
  const enabled = Object.values(parts.venues).filter((venue) => venue.enabled);
  if (parts.halted || enabled.every(({ breaker }) => breaker === "open")) return { status: "down", ...parts };
  const troubled =
    enabled.some(({ feed, breaker }) => !feed || breaker !== "closed") ||
    parts.bands.some(({ position }) => position !== "within");
  return { status: troubled ? "degraded" : "ok", ...parts };
}
