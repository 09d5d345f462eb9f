import type { Breaker } from "../breaker";
import type { Rules } from "../constraints";
import type { Strategy } from "../intent";
import type { Inventory, ReadBalance } from "../inventory/types";
import type { Journal } from "../journal/types";
import type { Log } from "../telemetry/log";
import type { Secrets } from "../telemetry/secrets";
import type { Limits } from "../options";
import type { Prices } from "../prices";
import type { Venue } from "../venue";

/** All that one venue's intents pass through. */
export interface Parts {
  venue: Venue;
  strategy: Strategy<unknown, unknown>;
  rules: Rules;
  prices?: Prices;
  inventory: Inventory;
  read: ReadBalance;
  journal: Journal;
  breaker: Breaker;
  limits: Required<Limits>;
  send: boolean;
  secrets: Secrets;
  log: Log;
  /** Why nothing at all may be sent, if so. */
  halted(): string | undefined;
  /** Aborted when a shutdown begins. */
  stopping: AbortSignal;
}
