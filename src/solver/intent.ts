/** A token on a chain. The zero address is the chain's native token. */
export interface Asset {
  chainId: number;
  token: string;
}

/** A quantity of an asset, in its smallest unit. */
export interface Amount extends Asset {
  amount: bigint;
}

/** One exchange that an intent asks for: the solver gets `input`, and has to deliver at least `minOutput`. */
export interface Leg {
  /** Missing for a further output of the same order, such as a fee. */
  input?: Amount;
  minOutput: Amount;
}

/** An order from any venue, in the one shape that the engine knows. */
export interface Intent<Payload = unknown> {
  /** Unique within its venue, and the same after a restart. */
  id: string;
  /** When it is too late to act, in milliseconds since the epoch. */
  deadline: number;
  /** Empty for an auction that asks only for a bid, such as that of an oracle update. */
  legs: Leg[];
  /** The accounts on the other side, as far as the venue tells. */
  counterparties: string[];
  /** The venue's own form of the order. */
  payload: Payload;
}

/** A reason to leave an intent alone. It is no failure, and trips no breaker. */
export interface Skip {
  /** A constraint's name, or a short fixed word such as `expired`. It becomes a metric's label. */
  skip: string;
  detail?: string;
  /** Asks to be offered the intent again then, in milliseconds since the epoch. */
  retryAt?: number;
}

/** An amount in an account that the solver controls: a wallet, a contract, or a bond. */
export interface Holding extends Amount {
  account: string;
  /** A balance that is not the account's own, such as `bond`. The venue that uses it reads it. */
  pocket?: string;
  /** Names intents of which only one can spend it, so that together they reserve no more than the largest does. */
  group?: string;
}

/** What a strategy means to do about an intent. */
export interface Plan<Action = unknown> {
  /** What the venue needs in order to settle: a bid, or a way to fill. */
  action: Action;
  /** What the solver expects to get, and to give. The venue adds what it charges, such as gas. */
  gains: Amount[];
  costs: Amount[];
  /** What the order's side receives, for the `minOutput` constraint. Default: `costs`. */
  delivers?: Amount[];
  /** Funds to set aside until the intent has ended. */
  reserves?: Holding[];
}

/** Routes and prices an intent. Nothing stands for no interest. */
export type Strategy<Payload, Action> = (
  intent: Intent<Payload>,
) => Plan<Action> | Skip | undefined | Promise<Plan<Action> | Skip | undefined>;
