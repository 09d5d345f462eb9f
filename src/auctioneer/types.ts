import type { Signer } from "ethers";
import type { Reason } from "../explain/types";
import type { DAppOperation, SolverOperation, UserOperation } from "../protocol/operations";
import type { SendOptions } from "../sdk/actions/send-metacall";
import type { AtlasContext } from "../sdk/context";
import type { MetacallResult } from "../sdk/result/types";

/** The chain that a gateway settles on. */
export interface GatewayChain {
  context: AtlasContext;
  /** Those that may sign and bundle for `gateway_openAuction`. */
  accounts: readonly (Signer & { address: string })[];
}

/** What solvers are told, and when the bidding ends. */
export interface AuctionTerms {
  /** Sent in place of the user's call. Bigints become hex, and contracts and signers their address. */
  hints?: Record<string, unknown>;
  /** Closes the auction as soon as this many bids have come, good or bad. */
  bids?: number;
  /** Default: the gateway's. */
  auctionMs?: number;
}

/** A user operation to auction, and who closes and sends its metacall. */
export interface Lot extends AuctionTerms {
  context: AtlasContext;
  userOp: UserOperation;
  auctioneer: Signer;
  bundler: Signer;
  /** Fields that replace those of the dApp operation that is sent. */
  dAppOp?: Partial<DAppOperation>;
  send?: SendOptions;
  /** Takes bids in the order of their arrival. */
  keepOrder?: boolean;
  /** Sends the metacall even if it has no bids and the module needs one. */
  sendAlways?: boolean;
}

/** What became of one bid. */
export interface BidFate {
  solverOp: SolverOperation;
  /** `dropped`: it never reached the chain. `skipped`: it was in the metacall, but had no turn. */
  status: "won" | "failed" | "skipped" | "dropped";
  /** Why it was dropped, or failed on the chain. */
  reason?: Reason;
}

/** How an auction ended. */
export interface Settlement {
  /** In the order of their arrival. */
  bids: BidFate[];
  /** Missing if no metacall was sent. */
  result?: MetacallResult;
}
