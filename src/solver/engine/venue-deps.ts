import type { Rules } from "../constraints";
import type { Strategy } from "../intent";
import type { Inventory, ReadBalance } from "../inventory/types";
import type { Journal } from "../journal/types";
import type { Limits } from "../options";
import type { Prices } from "../prices";
import type { Log } from "../../service/log";
import type { Problems } from "../telemetry/problems";
import type { Secrets } from "../../service/secrets";
import type { Venue } from "../venue";
import type { Bookkeeper } from "./bookkeeper";
import type { Breaker } from "./breaker";

/** All that one venue's intents pass through. */
export interface VenueDeps {
  venue: Venue;
  strategy: Strategy<unknown, unknown>;
  rules: Rules;
  prices?: Prices;
  inventory: Inventory;
  read: ReadBalance;
  journal: Journal;
  bookkeeper: Bookkeeper;
  breaker: Breaker;
  limits: Required<Limits>;
  send: boolean;
  secrets: Secrets;
  log: Log;
  problems: Problems;
  /** Why nothing at all may be sent, if so. */
  halted(): string | undefined;
  /** Aborted when a shutdown begins. */
  stopping: AbortSignal;
}
