import { AtlasError, type AtlasErrorCode, isAtlasError } from "../base/errors";

// For each kind of failure: its error code, the verb of its message, and its remedy.
const KINDS = {
  revert: ["TRANSACTION_REVERTED", "reports a revert in", "Check the arguments and the contract's state."],
  funds: ["INSUFFICIENT_BALANCE", "refused", "Fund the account, or use another."],
  "gas-limit": ["GAS_CAP_EXCEEDED", "refused", "Use less gas, or a chain or node that allows more."],
  "invalid-transaction": ["NODE_REFUSED", "refused", "Check the transaction's account, chain and gas settings."],
  underpriced: ["NODE_REFUSED", "refused", "Raise the gas price, or wait for the account's pending transactions."],
  "nonce-used": ["NODE_REFUSED", "refused", "Send nothing else from the account meanwhile."],
  "already-known": ["NODE_REFUSED", "refused", "Wait for the transaction that the node already has."],
  rejected: ["CANCELLED", "was told by its user to refuse", "Approve the request in the wallet."],
  "rate-limit": ["NODE_REFUSED", "is over its rate limit, and refused", "Wait, raise the plan, or add another URL."],
  unauthorized: ["NODE_REFUSED", "denied access to", "Check the API key in the node's URL, and the key's plan."],
  batch: ["NODE_REFUSED", "refused a batch with", "Turn the provider's batching off (batchMaxCount: 1 in ethers)."],
  "log-range": ["NODE_REFUSED", "limits", "Ask for fewer blocks, or use a node with a higher limit."],
  unsupported: ["NODE_REFUSED", "does not offer", "Use a node that has this method."],
  pruned: ["NODE_REFUSED", "no longer has the state for", "Use an archive node."],
  "unknown-block": ["NODE_LAGGING", "lacks the block for", "Wait for it to catch up, or use another node."],
  "wrong-chain": ["WRONG_CHAIN", "is on another chain, and was not asked", "Correct its URL, or the chain id."],
  unavailable: ["NETWORK_UNREACHABLE", "failed to serve", "Try again later, or use another node."],
  timeout: ["NETWORK_UNREACHABLE", "did not answer", "Check the node and its URL, or use another node."],
  unreachable: ["NETWORK_UNREACHABLE", "did not answer", "Check that the node is running, and its URL."],
  refused: ["NODE_REFUSED", "refused", "Check the node's limits, or use another node."],
} as const satisfies Record<string, readonly [AtlasErrorCode, string, string]>;

/** Why a request failed. Only `revert` is an answer of a contract. `refused` is a refusal in words that we do not know. */
export type RpcErrorKind = keyof typeof KINDS;

/** What is known of a failed request, whichever client and node reported it. */
export interface RpcFailure {
  kind: RpcErrorKind;
  /** The node's own words, redacted. */
  reason: string;
  /** The data of a revert, or `0x` if it had none. */
  data?: string;
  /** Of a transaction that was sent although the request failed, as when Hardhat mines one that reverts. */
  transactionHash?: string;
  retryAfterMs?: number;
  /** Set if the request certainly never reached a node. */
  undelivered?: boolean;
}

/** A failed request. It holds no URL, and no `cause` that could hold one. */
export class RpcError extends AtlasError implements RpcFailure {
  readonly kind: RpcErrorKind;
  readonly reason: string;
  declare readonly data?: string;
  declare readonly transactionHash?: string;
  declare readonly retryAfterMs?: number;
  declare readonly undelivered?: boolean;

  /** `node` starts the message, as in "The node" or "Network base". */
  constructor(
    readonly method: string,
    failure: RpcFailure,
    node = "The node",
  ) {
    const [code, verb, remedy] = KINDS[failure.kind];
    super(code, `${node} ${verb} ${method}: ${failure.reason}`, remedy);
    this.kind = failure.kind;
    this.reason = failure.reason;
    Object.assign(this, Object.fromEntries(Object.entries(failure).filter(([, value]) => value !== undefined)));
  }
}

/** Whether an error is an `RpcError`, and of one of `kinds` if any are given. */
export function isRpcError<Kind extends RpcErrorKind = RpcErrorKind>(
  error: unknown,
  ...kinds: Kind[]
): error is RpcError & { kind: Kind } {
  if (!isAtlasError(error) || !("kind" in error)) return false;
  return kinds.length === 0 || kinds.includes(error.kind as Kind);
}

/** Whether a failure says nothing about the request itself, so that the same request may work a moment later. */
export function isTransient({ kind }: RpcFailure): boolean {
  return ["rate-limit", "unavailable", "timeout", "unreachable", "batch"].includes(kind);
}
