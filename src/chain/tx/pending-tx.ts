import { keccak256 } from "ox/Hash";
import { sleep } from "../../base/clock";
import { backoffMs } from "../../base/retry";
import { TimeoutError, withTimeout } from "../../base/timeout";
import { isRpcError, isTransient, RpcError } from "../errors";
import type { Account, Fees, Rpc, TxRequest, UnsignedTx } from "../ports";
import { getNonce, getTransaction, type RawTransaction } from "../reads";
import { type BroadcastResult, isCertainRefusal, sendSigned, sendUnsigned } from "./broadcast";
import type { TxHooks, TxPolicy, TxState } from "./types";

const MAX_BROADCASTS = 5;

/** What the transactions of one sender share. `rpc` ends its requests when the hooks' signal aborts. */
export interface TxContext {
  rpc: Rpc;
  account: Account;
  policy: TxPolicy;
  hooks: TxHooks;
  chainId(): Promise<number>;
}

/** The attempts on one nonce, of which the chain can take only one. */
export class PendingTx {
  /** Why the last broadcast failed, if it did. */
  error?: RpcError;
  /** Whether a node has said that it has one of the attempts. */
  accepted = false;
  /** Whether every broadcast so far has been refused for certain. */
  refused = true;
  /** Whether a broadcast may have reached a pool, although no node has said so. */
  inDoubt = false;
  /** How many broadcasts a node has answered with an error. */
  failures = 0;
  /** The hash of another transaction that was seen on the nonce. */
  replacedBy?: string;
  revertData?: string;
  /** A wallet chooses its own nonce, so ours is a guess until the node shows the transaction. */
  nonceIsKnown: boolean;
  #send?: () => Promise<BroadcastResult>;
  #cancels = false;

  constructor(
    readonly context: TxContext,
    readonly state: TxState,
  ) {
    this.nonceIsKnown = context.account.kind !== "wallet";
  }

  /** The fees of the last attempt, if they are known. */
  get fees(): Fees | undefined {
    const { fees } = this.state;
    return fees && { max: BigInt(fees.max), ...(fees.tip !== undefined && { tip: BigInt(fees.tip) }) };
  }

  /** The hash of the last attempt, if it is known. */
  get hash(): string | undefined {
    return this.state.attempts.at(-1)?.hash;
  }

  /** Signs if it can, writes down what it knows, and only then broadcasts. */
  async attempt({ to, data, value, gasLimit, fees, nonce }: TxRequest, cancels = false): Promise<void> {
    const { rpc, account, policy } = this.context;
    const request = { to, data, value, gasLimit, fees, nonce: account.kind === "wallet" ? nonce : this.state.nonce };
    const change: Partial<TxState> = fees ? { fees: storedFees(fees) } : {};
    let send = (): Promise<BroadcastResult> => sendUnsigned(rpc, account, request);
    if (account.kind === "key") {
      const signed = await account.signTransaction({ ...request, chainId: await this.context.chainId() } as UnsignedTx);
      change.attempts = [...this.state.attempts, { hash: keccak256(signed as `0x${string}`), cancels }];
      send = () => sendSigned(policy.relay ?? rpc, signed);
    }
    await this.#checkpoint(change);
    this.#send = send;
    this.#cancels = cancels;
    await this.#broadcast();
  }

  /** Broadcasts this run's last attempt again, for a pool that has lost it. A wallet is never asked twice. */
  async repeat(): Promise<void> {
    if (this.context.account.kind !== "wallet") await this.#broadcast();
  }

  /** Whether the node has a transaction on this nonce, in its pool or in a block. */
  async isKnownToNode(): Promise<boolean> {
    const { rpc } = this.context;
    const { hash, state } = this;
    const seen = hash === undefined ? undefined : await getTransaction(rpc, hash);
    if (seen) this.#learn(seen);
    return seen !== undefined || (await getNonce(rpc, state.from, "pending")) > state.nonce;
  }

  /** Adds a hash that a node or a wallet has told. */
  async addHash(hash: string, cancels = this.#cancels): Promise<void> {
    this.accepted = true;
    if (this.state.attempts.some((attempt) => attempt.hash === hash)) return;
    await this.#checkpoint({ attempts: [...this.state.attempts, { hash, cancels }] });
  }

  async #checkpoint(change: Partial<TxState>): Promise<void> {
    await this.context.hooks.checkpoint?.({ ...this.state, ...change });
    Object.assign(this.state, change);
  }

  // A send that fails in passing is in doubt. The chain is asked before each further try, which has the same nonce.
  async #broadcast(): Promise<void> {
    const { rpc, account, hooks } = this.context;
    for (let tries = 1; this.#send; tries++) {
      // The kill switch may have come while the checkpoint was being written.
      hooks.signal?.throwIfAborted();
      const { hash, error } = await this.#sendOnce(this.#send);
      await this.#note(hash, error);
      const mayRepeat = account.kind !== "wallet" && tries < MAX_BROADCASTS;
      if (!error || hash || !isTransient(error) || error.undelivered || !mayRepeat) return;
      await sleep(backoffMs(tries - 1, { firstMs: 50 }), { signal: hooks.signal, clock: rpc.clock });
      if (await this.#mayHaveArrived(false)) return;
    }
  }

  async #sendOnce(send: () => Promise<BroadcastResult>): Promise<BroadcastResult> {
    const { rpc, account, policy, hooks } = this.context;
    if (account.kind !== "wallet") return send();
    return withTimeout(send(), { ms: policy.patienceMs, signal: hooks.signal, clock: rpc.clock }).catch((error) => {
      if (!(error instanceof TimeoutError)) throw error;
      return { error: new RpcError("eth_sendTransaction", { kind: "timeout", reason: error.message }, "The wallet") };
    });
  }

  async #note(hash: string | undefined, error: RpcError | undefined): Promise<void> {
    const isAccepted = !error || hash !== undefined || error.kind === "already-known";
    this.error = isAccepted ? undefined : error;
    this.accepted ||= isAccepted;
    if (!isAccepted) this.failures++;
    // "Nonce too low" can be the answer to a retry, by a client or a proxy, of a send that went through.
    this.inDoubt ||= !isAccepted && !error.undelivered && (isTransient(error) || error.kind === "nonce-used");
    if (error?.kind === "revert") this.revertData = error.data;
    // Hardhat 3 over HTTP reports a transaction that it mined and that reverted as it reports a failed estimate.
    const isUnminedRevert = !isAccepted && error.kind === "revert" && !(await this.#mayHaveArrived(true));
    this.refused &&= !isAccepted && (isCertainRefusal(error) || isUnminedRevert);
    if (typeof hash === "string" && this.context.account.kind !== "key") await this.addHash(hash);
  }

  async #mayHaveArrived(ifNodeFails: boolean): Promise<boolean> {
    try {
      return await this.isKnownToNode();
    } catch (error) {
      if (isRpcError(error)) return ifNodeFails;
      throw error;
    }
  }

  #learn({ nonce, gasPrice, maxFeePerGas, maxPriorityFeePerGas: tip }: RawTransaction): void {
    this.accepted = this.nonceIsKnown = true;
    this.state.nonce = Number(nonce);
    const max = BigInt(maxFeePerGas ?? gasPrice ?? 0);
    this.state.fees ??= storedFees({ max, tip: tip == null ? undefined : BigInt(tip) });
  }
}

function storedFees({ max, tip }: Fees): TxState["fees"] {
  return { max: String(max), ...(tip !== undefined && { tip: String(tip) }) };
}
