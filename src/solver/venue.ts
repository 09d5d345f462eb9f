import type { Ending } from "./ending";
import type { Amount, Holding, Intent, Plan, Skip } from "./intent";

/** What survives `JSON.stringify`. */
export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** A plan that has passed its simulation. */
export interface Simulated<Prepared = unknown> {
  /** Whatever `settle` needs. */
  prepared: Prepared;
  /** What settling costs beyond the plan: gas, surcharges and the bid. */
  costs: Amount[];
  /**
   * Ways to fund it, best first, such as one for each bonded signer. The engine reserves the first that it can,
   * together with the plan's own, and tells `settle` which.
   */
  funding: Holding[][];
  /** Names intents of which only one can be settled. They share their funding and their plans' reserves. */
  group?: string;
}

/** How a settlement ended. */
export interface Outcome {
  /** `lost`: another solver was better or earlier. `failed`: ours ran, or should have, and did not work. */
  status: "won" | "lost" | "failed";
  /** A short fixed word, which becomes a metric's label. */
  cause?: string;
  detail?: string;
  hash?: string;
  /** What the solver's holdings really gained, or with a negative amount lost, gas included. Empty: nothing moved. */
  realized?: Amount[];
  /** For the books: the part of `realized` that paid for gas, in wei, and who won the auction with what bid. */
  gas?: bigint;
  winner?: { solver: string; amount: bigint };
  /** Marks a failure that cost nothing, such as a bid that a gateway dropped. It does not count towards the breaker. */
  costless?: boolean;
  /** Where it was mined, so that the inventory trusts no balance from a node that is behind. */
  mined?: { chainId: number; block: number };
}

/** An order that never left, though something for it may have, such as an approval. */
export interface Withdrawn extends Skip, Pick<Outcome, "realized" | "gas" | "mined"> {
  /** Keeps it from being tried again, so that it cannot cost the same over and over. */
  final?: boolean;
}

/** A bid, as the books hold it. */
export interface BidTerms extends Amount {
  /** The latest block that the venue knows of. */
  block: number;
  signer: string;
  /** The solver's contract. */
  solver: string;
  /** Set if the bid is what the solver takes, so that the lowest wins. */
  inverted?: boolean;
  /** On Atlas, these let a report find the auction's metacall. */
  module?: string;
  userOpHash?: string;
}

/** What the engine gives a venue for one settlement. */
export interface Settlement {
  /** The index of the funding that was reserved. */
  funding: number;
  /** Writes down what `recover` needs, and resolves once it is on the disk. Await it before anything leaves the process. */
  checkpoint(state: Json): Promise<void>;
  /** Marks the moment at which the bid or transaction left, for the latency metric. */
  sent(): void;
  /** Aborted by the kill switch, or when a shutdown has run out of time. The intent then stays open in the journal. */
  signal: AbortSignal;
}

/** What the engine gives a venue when it starts. */
export interface VenueContext<Payload> {
  /** Hands over an order. One that is in flight or already settled is ignored. */
  offer(intent: Intent<Payload>): void;
  /** Ends an order that cannot even be made into an intent, so that it is logged and counted like any other. */
  skip(id: string, reason: Omit<Skip, "retryAt">): void;
  /** Reports a failure of the feed, which counts towards the venue's breaker, or with no error that it works again. */
  health(error?: Error): void;
  /**
   * Reports, under a name such as `bond`, why the venue cannot bid or fill now, or with no problem that it can again.
   * It shows in `/health` and is logged as a warning. It does not count towards the breaker.
   */
  condition?(name: string, problem?: string | Error): void;
  /** The level is `info` by default. */
  log(event: string, fields?: Record<string, unknown>, level?: "info" | "warn" | "error"): void;
  /** Has the inventory keep these balances cached, so that even the first intent waits for no read. */
  watch?(holdings: Omit<Holding, "amount">[]): Promise<void>;
  /** A small value that outlives the process, such as a block cursor. */
  state: { read(): Json | undefined; write(value: Json): Promise<void> };
}

/** A market. It turns its orders into intents, and settles them. */
export interface Venue<Payload = unknown, Action = unknown, Prepared = unknown> {
  readonly name: string;
  /** Begins to offer intents. It may be called again after `stop`. */
  start(context: VenueContext<Payload>): Promise<void> | void;
  /** Stops offering. Settlements that have begun go on. */
  stop(): Promise<void> | void;
  /** Frees what settlements still needed, once the last has ended. */
  close?(): Promise<void> | void;
  /** Checks a plan against the chain, and sends nothing. */
  simulate(intent: Intent<Payload>, plan: Plan<Action>): Promise<Simulated<Prepared> | Skip>;
  /** Sends, and resolves when the outcome is known. A skip means that the order itself was not sent. */
  settle(intent: Intent<Payload>, prepared: Prepared, settlement: Settlement): Promise<Outcome | Withdrawn>;
  /**
   * Finds out, after a restart, what became of a settlement from its last checkpoint. It never settles a second time.
   * A skip means that the order itself was never sent.
   */
  recover(state: Json, settlement: Omit<Settlement, "funding">): Promise<Outcome | Withdrawn>;
  /** For the books of a venue with auctions: the bid that `settle` would make with this funding. */
  bidOf?(prepared: Prepared, funding: number): BidTerms;
  /** Hears of the end of each of its intents. The engine forgets one that sent nothing, so it may be offered again. */
  ended?(ending: Ending): void;
  /** Reads a holding that has a `pocket`. */
  balanceOf?(holding: Omit<Holding, "amount">): Promise<bigint>;
}
