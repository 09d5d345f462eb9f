import type { Rpc } from "../../chain/ports";
import type { Log } from "../../service/log";
import type { Auctions } from "../serve";
import type { Bookkeeper } from "./bookkeeper";
import type { Bundlers } from "./bundlers";
import type { GasBudget } from "./gas-budget";
import type { OperationJournal } from "./journal";
import type { AuctioneerMetrics } from "./metrics";
import type { ServedModule } from "./modules";
import type { ChainMonitor } from "./monitor";
import type { LiveSettings } from "./options";
import type { LiveAccount } from "./signers";
import type { Users } from "./users";

/** What a live auctioneer is made of. A further method takes what it needs from here. */
export interface LiveParts extends Auctions {
  settings: LiveSettings;
  rpc: Rpc;
  chainId: number;
  modules: readonly ServedModule[];
  /** Signs dApp operations. */
  signatory: LiveAccount;
  bundlers: Bundlers;
  users: Users;
  budget: GasBudget;
  journal: OperationJournal;
  books: Bookkeeper;
  monitor: ChainMonitor;
  metrics: AuctioneerMetrics;
  log: Log;
}
