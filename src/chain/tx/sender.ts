import { formatAmount } from "../../base/amounts";
import { estimateGas } from "../call";
import { isRpcError } from "../errors";
import { feeCap, nextFees, readFeeMarket } from "../fees";
import type { Account, Rpc } from "../ports";
import { getBlockNumber, getChainId } from "../reads";
import { getReceipt } from "../receipts";
import { withLimits } from "../rpc";
import { sendUnsigned } from "./broadcast";
import { callHashOf } from "./find";
import { type RetryPlan, TxMonitor } from "./monitor";
import { type NonceManager, noncesOf } from "./nonces";
import { PendingTx, type TxContext } from "./pending-tx";
import { notSent } from "./results";
import {
  DEFAULT_POLICY,
  type ReadAhead,
  type SendRequest,
  type TxHooks,
  type TxPolicy,
  type TxResult,
  type TxState,
} from "./types";

const MAX_NONCES = 3;

interface Launched {
  pending: PendingTx;
  plan: RetryPlan;
}

/**
 * Gets one account's transactions mined, each at most once. It is cheap to make, and the senders of one account on one
 * `Rpc` share its nonces. It throws only before anything is sent, or for a hook's error or signal.
 * @example
 * const result = await new TxSender(rpc, account).send({ to, data });
 * if ("error" in result) throw result.error;
 */
export class TxSender {
  readonly policy: TxPolicy;
  readonly #nonces: NonceManager;
  #chainId?: number;

  constructor(
    readonly rpc: Rpc,
    readonly account: Account,
    policy: Partial<TxPolicy> = {},
  ) {
    this.policy = { ...DEFAULT_POLICY, ...policy };
    this.#nonces = noncesOf(rpc, account.address);
  }

  /** The nonce that the next transaction would get, if no other is sent first. */
  nextNonce(): Promise<number> {
    return this.#nonces.mutex.run(async () => {
      const { nonce } = this.#nonces.take(await this.#nonces.readCounts(this.rpc, this.account.address));
      this.#nonces.release(nonce);
      return nonce;
    });
  }

  /** Reads what a transaction needs of its account, while its caller is still putting it together. */
  async readAhead(): Promise<ReadAhead> {
    const context = this.#contextOf({});
    return (await Promise.all([this.#readAccount(context), context.chainId()]))[0];
  }

  /** Sends a transaction, and resolves when its end is known or the policy gives it up. */
  async send(request: SendRequest, hooks: TxHooks = {}): Promise<TxResult> {
    const context = this.#contextOf(hooks);
    for (let tries = 1; ; tries++) {
      const launched = await this.#nonces.mutex.run(() =>
        this.#needsNoNonce(request, hooks)
          ? this.#launchInProcess(context, request)
          : this.#launch(context, tries === 1 ? request : { ...request, ahead: undefined }),
      );
      if ("status" in launched) return launched;
      const result = await this.#finish(launched);
      const { replacedBy, accepted } = launched.pending;
      const lostItsNonce = replacedBy !== undefined && !accepted && request.nonce === undefined;
      if (!lostItsNonce || !this.policy.retakeNonce || tries === MAX_NONCES) return result;
    }
  }

  /** Finds the end of a transaction from its last checkpoint. It may cancel it, and never sends it again. */
  resume(state: TxState, hooks: TxHooks = {}): Promise<TxResult> {
    const { bumpMs, patienceMs } = this.policy;
    const deadline = this.rpc.clock.now() + (bumpMs === Infinity ? patienceMs : bumpMs);
    const pending = new PendingTx(this.#contextOf(hooks), { ...state });
    return this.#finish({ pending, plan: { deadline, holdsNonce: this.#nonces.claim(state.nonce) } });
  }

  /** As `resume`, but it sends nothing and holds no nonce, so a later transaction may replace this one. */
  watch(state: TxState, hooks: TxHooks = {}): Promise<TxResult> {
    const pending = new PendingTx(this.#contextOf(hooks), { ...state });
    return this.#finish({ pending, plan: { deadline: this.rpc.clock.now(), holdsNonce: false } });
  }

  #contextOf(hooks: TxHooks): TxContext {
    const { signal } = hooks;
    const limit = (rpc: Rpc): Rpc => (signal ? withLimits(rpc, { signal }) : rpc);
    const rpc = limit(this.rpc);
    const policy = this.policy.relay ? { ...this.policy, relay: limit(this.policy.relay) } : this.policy;
    const chainId = async (): Promise<number> => (this.#chainId ??= await getChainId(rpc));
    return { rpc, account: this.account, policy, hooks, chainId };
  }

  async #launch(context: TxContext, request: SendRequest): Promise<Launched | TxResult> {
    const { rpc, account, policy, hooks } = context;
    const nonces = this.#nonces;
    const from = account.address;
    hooks.signal?.throwIfAborted();
    // A node or a wallet prices a transaction by its own settings, unless we may have to raise or cap the price.
    const controlsFees =
      policy.bumpMs !== Infinity || nonces.hasAbandoned || (policy.maxFeePerGas ?? request.maxFeePerGas) !== undefined;
    const setsFees = !request.fees && (account.kind === "key" || (account.kind === "node" && controlsFees));
    const [gasLimit, market, { counts, afterBlock }] = await Promise.all([
      this.#gasLimitOf(context, request),
      setsFees ? (request.ahead?.market ?? readFeeMarket(rpc, policy.legacy)) : undefined,
      request.ahead ?? this.#readAccount(context),
    ]);
    if (typeof gasLimit === "object") return gasLimit;
    const ownCap = policy.bumpsToCap ? request.maxFeePerGas : undefined;
    const cap = market && (ownCap ?? feeCap(market, policy.maxFeePerGas, request.maxFeePerGas));
    if (rpc.clock.now() >= (request.deadline ?? Infinity)) return notSent("The deadline has passed.", "Send sooner.");
    if (market && market.price > cap!) {
      const [price, limit] = [market.price, cap!].map((wei) => formatAmount(wei, "gwei", 9));
      return notSent(`Gas costs ${price}, over the cap of ${limit}.`, "Wait for a lower price, or raise the cap.");
    }

    const { nonce, outbid } = request.nonce === undefined ? nonces.take(counts) : { nonce: request.nonce };
    const holdsNonce = request.nonce === undefined || nonces.claim(nonce);
    // If the cap is too low to outbid an abandoned transaction, its pool may yet have dropped it.
    const fees = market ? (nextFees(market, cap!, outbid) ?? nextFees(market, cap!)) : request.fees;
    const identity = account.kind === "key" ? {} : { callHash: callHashOf(request), afterBlock };
    const pending = new PendingTx(context, { from, nonce, attempts: [], ...identity });
    const filled = { ...request, gasLimit, fees };
    try {
      await pending.attempt(filled);
    } catch (error) {
      if (holdsNonce) this.#giveUp(pending, nonce, pending.state.attempts.length > 0);
      throw error;
    }
    // A wallet's nonce is a guess, and holding it could only make the next guess worse.
    if (holdsNonce && (pending.refused || account.kind === "wallet")) nonces.release(nonce);
    if (pending.refused) return { status: "refused", error: pending.error! };
    hooks.sent?.(pending.hash);
    const resend = { request: filled, cap };
    return {
      pending,
      plan: { deadline: this.#deadlineOf(request), holdsNonce: holdsNonce && account.kind !== "wallet", resend },
    };
  }

  async #readAccount({ rpc, account }: TxContext): Promise<ReadAhead> {
    const [counts, afterBlock] = await Promise.all([
      this.#nonces.readCounts(rpc, account.address),
      account.kind === "key" ? undefined : getBlockNumber(rpc),
    ]);
    return { counts, afterBlock };
  }

  // In this process no reply is lost, so a transaction that nobody records takes just two requests.
  #needsNoNonce({ nonce, deadline, maxFeePerGas }: SendRequest, hooks: TxHooks): boolean {
    const isPlain = [nonce, deadline, maxFeePerGas, this.policy.maxFeePerGas].every((each) => each === undefined);
    const isSimple = isPlain && !hooks.checkpoint && !this.#nonces.hasAbandoned && this.policy.confirmations === 1;
    return isSimple && this.rpc.inProcess && this.account.kind === "node";
  }

  async #launchInProcess(context: TxContext, request: SendRequest): Promise<Launched | TxResult> {
    const { rpc, account, hooks } = context;
    const { hash, error } = await sendUnsigned(rpc, account, request);
    if (hash === undefined) return { status: "refused", error: error! };
    hooks.sent?.(hash);
    const receipt = await getReceipt(rpc, hash);
    if (receipt?.succeeded) return { status: "succeeded", receipt };
    if (receipt) return { status: "reverted", receipt, revertData: error?.data };

    const state = {
      from: account.address,
      nonce: 0,
      attempts: [{ hash, cancels: false }],
      callHash: callHashOf(request),
    };
    const pending = new PendingTx(context, state);
    pending.nonceIsKnown = false;
    await pending.isKnownToNode();
    const holdsNonce = pending.nonceIsKnown && this.#nonces.claim(state.nonce);
    return { pending, plan: { deadline: this.#deadlineOf(request), holdsNonce } };
  }

  async #gasLimitOf({ rpc, account }: TxContext, request: SendRequest): Promise<bigint | undefined | TxResult> {
    const { to, data, value, gasLimit } = request;
    if (gasLimit !== undefined || (rpc.inProcess && account.kind !== "key")) return gasLimit;
    try {
      return await estimateGas(rpc, { from: account.address, to, data, value });
    } catch (error) {
      if (isRpcError(error, "revert", "funds", "gas-limit")) return { status: "refused", error };
      throw error;
    }
  }

  #deadlineOf({ deadline = Infinity }: SendRequest): number {
    return Math.min(deadline, this.rpc.clock.now() + this.policy.patienceMs);
  }

  async #finish({ pending, plan }: Launched): Promise<TxResult> {
    const { nonce } = pending.state;
    let result: TxResult | undefined;
    try {
      return (result = await new TxMonitor(pending, plan, this.#nonces).run());
    } finally {
      if (result && "receipt" in result && pending.nonceIsKnown)
        this.#nonces.spend(pending.state.nonce, result.receipt);
      else if (plan.holdsNonce)
        this.#giveUp(pending, nonce, result?.status !== "replaced" && result?.status !== "refused");
    }
  }

  #giveUp(pending: PendingTx, nonce: number, mayBePooled: boolean): void {
    if (mayBePooled && this.policy.atDeadline !== "leave") this.#nonces.abandon(nonce, pending.fees);
    else this.#nonces.release(nonce);
  }
}
