import type { AtlasError } from "../../base/errors";
import type { RpcError } from "../errors";
import type { FeeMarket } from "../fees";
import type { Fees, Rpc, TxRequest } from "../ports";
import type { RawTransaction } from "../reads";
import type { Receipt } from "../receipts";
import type { NonceCounts } from "./nonces";

/** A transaction to send. The sender fills in the gas limit, fees and nonce that are left out. Given fees never rise. */
export interface SendRequest extends TxRequest {
  /** When to stop trying, in milliseconds since the epoch. */
  deadline?: number;
  /** A cap for this transaction, such as the fee at which it stops paying. */
  maxFeePerGas?: bigint;
  /** What was read ahead, so that the broadcast waits for no request. It needs a `gasLimit`. */
  ahead?: ReadAhead & { market: FeeMarket };
}

/** What `TxSender.readAhead` gives. */
export interface ReadAhead {
  counts: NonceCounts;
  afterBlock?: number;
}

/** How a sender prices, waits and gives up. */
export interface TxPolicy {
  /** Fees rise to three times the first offer, or to this if it is lower. */
  maxFeePerGas?: bigint;
  /** Lets fees rise all the way to a request's own `maxFeePerGas`, past three times the first offer. */
  bumpsToCap?: boolean;
  /** Sends type 0 transactions, as on a chain with no base fee. */
  legacy: boolean;
  /** Blocks, counting its own, before a transaction has ended. */
  confirmations: number;
  /** The time between fee bumps. */
  bumpMs: number;
  /** The longest wait for a transaction, whatever its deadline, and again for its cancellation. */
  patienceMs: number;
  /**
   * What becomes of a transaction that is not mined in time. `leave`: later ones queue behind it. `abandon`: the next
   * one replaces it, and it is cancelled if others already wait behind it. `cancel`: an empty transfer replaces it.
   */
  atDeadline: "leave" | "abandon" | "cancel";
  /** How long the node may not know a transaction, which is sent again meanwhile. Infinity suits a private relay. */
  droppedMs: number;
  /** How long the node may fail before the outcome is given up as unknown. */
  outageMs: number;
  /** Whether a transaction that no node accepted is sent again with a new nonce, once another is seen to have its own. */
  retakeNonce: boolean;
  /** The longest pause between two looks at the chain. */
  pollMs: number;
  /** Where signed transactions go, in place of the chain's own node. */
  relay?: Rpc;
}

/** The policy of a caller who waits for each transaction: no bump and no cancellation, and an end to every wait. */
export const DEFAULT_POLICY: TxPolicy = {
  legacy: false,
  confirmations: 1,
  bumpMs: Infinity,
  patienceMs: 300_000,
  atDeadline: "leave",
  droppedMs: 20_000,
  outageMs: 60_000,
  retakeNonce: true,
  pollMs: 1_000,
};

/** A checkpoint, as plain JSON. It holds no signed transaction, so nothing that is stored can be sent again. */
export interface TxState {
  from: string;
  nonce: number;
  /** Every hash that is known on this nonce, oldest first. A node or a wallet tells a hash only after it has sent. */
  attempts: { hash: string; cancels: boolean }[];
  /** Of the last attempt, in decimal. */
  fees?: { max: string; tip?: string };
  /** The hash of the recipient, value and data, by which a transaction whose own hash was lost is recognised. */
  callHash?: string;
  /** The latest block before the first attempt. */
  afterBlock?: number;
}

/** What a caller is told while a transaction is on its way. */
export interface TxHooks {
  /** Awaited before anything is sent, and again when a hash is learnt. `resume` takes the last state. */
  checkpoint?(state: TxState): Promise<void> | void;
  /** Called after the first broadcast that was not refused for certain. */
  sent?(hash: string | undefined): void;
  /** Whether fees may be raised to these. A cancellation does not ask. */
  allowsBump?(fees: Fees): boolean;
  /** Told of each failure of the node that the sender waits out. */
  failed?(error: RpcError): void;
  /** For a state with no `callHash`: whether the transaction that took the nonce is the caller's. */
  recognizes?(transaction: RawTransaction): Promise<boolean> | boolean;
  /** Once it is aborted, nothing more is sent, and the sender throws its reason. */
  signal?: AbortSignal;
}

/** A transaction that was mined. `revertData` is known only where the node reports it with the send, as Hardhat does. */
export interface TxMined {
  status: "succeeded" | "reverted" | "cancelled";
  receipt: Receipt;
  revertData?: string;
}

/**
 * A transaction with no receipt, and an error that is fit to throw.
 * - `refused`: it reached no pool. The error is an `RpcError` if the node refused it, as for a revert or lack of funds.
 * - `replaced`: another transaction has its nonce, so it never will be mined.
 * - `dropped`: the node does not have it. It may be in another pool until its nonce is used.
 * - `pending`: it was not mined in time, and still can be.
 * - `unknown`: it may have been mined, but the node does not tell.
 */
export interface TxUnmined {
  status: "refused" | "replaced" | "dropped" | "pending" | "unknown";
  error: AtlasError;
}

/** How a transaction ended. */
export type TxResult = TxMined | TxUnmined;
