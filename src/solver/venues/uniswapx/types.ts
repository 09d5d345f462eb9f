import type { Amount } from "../../intent";

/** An order as a feed has it. */
export interface SignedOrder {
  encodedOrder: string;
  signature: string;
}

/** What the venue gives a feed. */
export interface FeedSink {
  /** Hands over an order. Repeats are welcome, and so are orders that turn out to be malformed. */
  offer(order: SignedOrder): void;
  /** Reports an outage, or with no error its end. */
  health(error?: Error): void;
  log(event: string, fields?: Record<string, unknown>): void;
  /** Aborted when the venue stops. */
  signal: AbortSignal;
}

/** A source of signed orders. */
export interface OrderFeed {
  /** Offers orders until the signal aborts. If it throws, that is an outage, and it is called again. */
  watch(sink: FeedSink): Promise<void> | void;
}

/** An amount that moves in a straight line from `start` to `end`. */
export interface Decaying {
  token: string;
  start: bigint;
  end: bigint;
}

/** A decoded order, with its cosigner's overrides applied. Times are in seconds. */
export interface DutchOrder extends SignedOrder {
  type: "exclusive-dutch" | "v2-dutch";
  hash: string;
  reactor: string;
  swapper: string;
  nonce: bigint;
  deadline: bigint;
  /** A contract that the reactor asks before it fills, or the zero address. */
  validator: string;
  validationData: string;
  decayStart: bigint;
  decayEnd: bigint;
  /** Until `decayStart`, any other filler pays `overrideBps` more. If that is zero, no other may fill. */
  exclusiveFiller: string;
  overrideBps: bigint;
  input: Decaying;
  outputs: (Decaying & { recipient: string })[];
  /** Why the reactor would refuse the order at any time, if it would. */
  defect?: { skip: string; detail: string };
}

/** What one filler gets and pays in a block with that timestamp. No later block asks more, or gives less. */
export interface DutchTerms {
  timestamp: bigint;
  input: Amount;
  /** One for each token, with the order's fees, the protocol's fees and any exclusivity premium. */
  outputs: Amount[];
}

/** How to fill an order. */
export interface UniswapXAction {
  /** From `venue.terms`. A fill from inventory never pays more. */
  terms: DutchTerms;
  /** Makes the callback contract sell the input. Without it, the submitter's account pays from its inventory. */
  sale?: { route: string; tokenOut: string; minSurplus: bigint };
  /** The most wei that gas may cost before the fill stops paying. */
  gasBudget?: bigint;
}
