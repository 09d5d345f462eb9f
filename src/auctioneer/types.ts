import type { Account } from "../chain/ports";
import type { Receipt } from "../chain/receipts";
import type { SendOptions } from "../core/actions/send-metacall";
import type { SigningAccount } from "../core/actions/sign";
import type { CoreContext } from "../core/context";
import type { MetacallOutcome } from "../core/result/types";
import type { Reason } from "../explain";
import type { Bundle, SolverOperation, UserOperation } from "../protocol/operations";

/** What a metacall did, with its receipt as plain data. */
export interface MinedMetacall extends MetacallOutcome {
  receipt: Receipt;
}

/** What solvers are told, and when the bidding ends. */
export interface BiddingOptions {
  /** Sent in place of the user's call. Bigints become hex, and contracts and signers their address. */
  hints?: Record<string, unknown>;
  /** Closes the auction as soon as this many bids have come, good or bad. */
  bids?: number;
  /** Default: the gateway's. */
  auctionMs?: number;
}

/** The decisions of an auction that whoever opens it may replace. `STANDARD_POLICY` has the defaults. */
export interface AuctionPolicy {
  /** The order in which bids get their places in the metacall. */
  rank(bids: readonly SolverOperation[], userOp: UserOperation): readonly SolverOperation[];
  /** A further reason to drop a bid that is valid. */
  screen(bid: SolverOperation): Reason | undefined;
  /** The metacall's order for the bids that were kept, which come as ranked. */
  arrange(kept: readonly SolverOperation[], userOp: UserOperation): SolverOperation[];
  /** Whether to send the metacall with these bids. */
  shouldSend(kept: readonly SolverOperation[], userOp: UserOperation): boolean;
  /** Signs the bundle's dApp operation. */
  sign(draft: Bundle, params: AuctionParams): Promise<Bundle>;
  /** Learns the metacall's result, before the next auction is settled. */
  onResult(result: MinedMetacall): void;
}

/** A user operation to auction, and who signs and sends its metacall. */
export interface AuctionParams extends BiddingOptions {
  context: CoreContext;
  userOp: UserOperation;
  auctioneer: SigningAccount;
  bundler: Account;
  /** The metacall's transaction. */
  send?: SendOptions;
  policy?: Partial<AuctionPolicy>;
}

/** What became of one bid. */
export interface BidResult {
  solverOp: SolverOperation;
  /** `dropped`: it never reached the chain. `skipped`: it was in the metacall, but had no turn. */
  status: "won" | "failed" | "skipped" | "dropped";
  /** Why it was dropped, or failed on the chain. */
  reason?: Reason;
}

/** How an auction ended. */
export interface AuctionSettlement {
  /** In the order of their arrival. */
  bids: BidResult[];
  /** Missing if no metacall was sent. */
  result?: MinedMetacall;
}
