// What the rest of the package needs of a client library. Everything here is plain data: addresses, hashes and bytes
// are hex strings.
import type { Clock } from "../base/clock";

/** Limits for one request. */
export interface RequestOptions {
  /** Ends the request, and its retries, with the signal's reason. */
  signal?: AbortSignal;
  /** The time for all tries together. */
  timeoutMs?: number;
}

/** A chain, behind retries, time-outs and failover. Make one with `createRpc`, or take an adapter's. */
export interface Rpc {
  /** Asks the chain. It throws an `RpcError`, which names the real cause and holds no secret. */
  request<Answer>(method: string, params?: readonly unknown[], options?: RequestOptions): Promise<Answer>;
  /** Notes a write in `block`. For a while, reads of `latest` are pinned to that block or a later one, and wait for it. */
  pin(block: number): void;
  /** The block that reads are pinned to at present, if any. */
  readonly pinnedBlock: number | undefined;
  /** Whether the chain lives in this process, where no request is lost and no replica lags. */
  readonly inProcess: boolean;
  /** Only so that they can be kept out of messages. */
  readonly urls: readonly string[];
  readonly clock: Clock;
}

/** The most that a transaction pays for a unit of gas, and its priority fee. A legacy transaction has no `tip`. */
export interface Fees {
  max: bigint;
  tip?: bigint;
}

/** A call or a transaction. With no `to` it creates a contract. */
export interface TxRequest {
  to?: string;
  data?: string;
  value?: bigint;
  gasLimit?: bigint;
  fees?: Fees;
  nonce?: number;
}

/** A transaction with all that a signature covers. */
export interface UnsignedTx extends TxRequest {
  chainId: number;
  gasLimit: bigint;
  fees: Fees;
  nonce: number;
}

/** What EIP-712 signs. `types` leaves out `EIP712Domain`. */
export interface TypedData {
  domain: { name?: string; version?: string; chainId?: bigint | number; verifyingContract?: string };
  types: Record<string, readonly { name: string; type: string }[]>;
  primaryType: string;
  message: Record<string, unknown>;
}

interface AccountBase {
  /** Checksummed. */
  readonly address: string;
  signTypedData(data: TypedData): Promise<string>;
}

/** An account that signs in this process, so that a transaction's hash is known before it is sent. */
export interface KeyAccount extends AccountBase {
  readonly kind: "key";
  /** Gives the serialized, signed transaction. */
  signTransaction(transaction: UnsignedTx): Promise<string>;
}

/** An account for which the node, or Hardhat's provider, signs in `eth_sendTransaction`, with the nonce that it is given. */
export interface NodeAccount extends AccountBase {
  readonly kind: "node";
}

/** An account that signs and sends by its own means. It may prompt a person and choose the nonce, so it is asked once. */
export interface WalletAccount extends AccountBase {
  readonly kind: "wallet";
  /** Gives the hash. */
  sendTransaction(transaction: TxRequest): Promise<string>;
}

/** Someone who signs operations and transactions. */
export type Account = KeyAccount | NodeAccount | WalletAccount;
