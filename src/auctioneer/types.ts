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
  /** Whether a bid is checked as it arrives, or once the auction is being settled. */
  checksOnArrival: boolean;
  /** Whether a reason has figures from the chain. Reading them takes requests, which a flood of bad bids would multiply. */
  readsFigures: boolean;
  /** Whether the whole bundle is simulated, and withheld if it fails. */
  simulatesBundle: boolean;
  /** Auctions with the same queue are settled one at a time. With none, an auction waits for no other. */
  queue: string | undefined;
  /** How long to wait for the best bid's signer, while that has an operation in another metacall. */
  signerWaitMs: number;
  /** The most bids in the metacall. */
  maxBids: number;
  /** How many of those places go first to solvers with a good record. */
  prioritySlots: number;
  hasGoodRecord(bid: SolverOperation): Promise<boolean> | boolean;
  /** The highest gas limit for the metacall. `gasPrice` is a rollup's, here and below. */
  maxGas(gasPrice?: bigint): bigint;
  /** The order in which bids get their places in the metacall. */
  rank(bids: readonly SolverOperation[], userOp: UserOperation): readonly SolverOperation[];
  /** A further reason to drop a bid that is valid. */
  screen(bid: SolverOperation): Reason | undefined;
  /** The metacall's order for the bids that were kept, which come as ranked. */
  arrange(kept: readonly SolverOperation[], userOp: UserOperation): SolverOperation[];
  /** Whether to send the metacall with these bids. */
  shouldSend(kept: readonly SolverOperation[], userOp: UserOperation): boolean;
  /** Learns that the settlement has begun, so that it can read ahead. */
  onClose(): void;
  /** Sets aside what a metacall of this much gas can cost, or says why it cannot. */
  reserve(gas: bigint, gasPrice?: bigint): Promise<Reason | undefined> | undefined;
  /** Signs the bundle's dApp operation. */
  sign(draft: Bundle, params: AuctionParams): Promise<Bundle>;
  /** Sends the bundle, or does something else with it. */
  deliver(outgoing: OutgoingBundle, params: AuctionParams): Promise<Delivery>;
  /** Learns the metacall's result, before the next auction is settled. */
  onResult(result: MinedMetacall): void;
}

/** A user operation to auction, and who signs and sends its metacall. */
export interface AuctionParams extends BiddingOptions {
  /** Default: a new UUID. */
  id?: string;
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

/** A signed bundle, and its transaction's gas. */
export interface ReadyBundle {
  bundle: Bundle;
  gasLimit: bigint;
  /** On a rollup, the price at which that limit holds. */
  gasPrice?: bigint;
}

/** A bundle on its way out. */
export interface OutgoingBundle extends ReadyBundle {
  /** Every bid of the auction. Those in the bundle are `skipped` so far. */
  bids: BidResult[];
  /** Aborts once nothing more may be sent or waited for. */
  signal: AbortSignal;
}

/** What became of a bundle. It has one of the three. */
export interface Delivery {
  /** Its metacall, which was mined. */
  result?: MinedMetacall;
  /** The operations, for a caller that sends them itself. */
  bundle?: Bundle;
  /** Why no metacall was mined, and none will be. */
  reason?: Reason;
}

/** How an auction ended. */
export interface AuctionSettlement extends Delivery {
  /** In the order of their arrival. */
  bids: BidResult[];
}
