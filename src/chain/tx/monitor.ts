// A transaction goes through these states, until `inspect` finds a receipt or a replacement:
//   waiting     before its deadline. Its fees are bumped, and it is sent again if the node has lost it.
//   cancelling  after its deadline, if the policy asks for that. The cancellation's fees are bumped.
//   mined       its nonce is used. Only the receipt and the confirmations are waited for.
import { max } from "../../base/bigint";
import { sleep } from "../../base/clock";
import { backoffMs } from "../../base/retry";
import { estimateGas } from "../call";
import { isRpcError } from "../errors";
import { feeCap, nextFees, readFeeMarket, replacementFee } from "../fees";
import type { TxRequest } from "../ports";
import { MAX_RECEIPT_LAG_MS } from "../receipts";
import { inspect, type NonceStatus } from "./inspect";
import type { NonceManager } from "./nonces";
import type { PendingTx } from "./pending-tx";
import { dropped, replaced, stillPending, unknown } from "./results";
import type { TxResult } from "./types";

/** A node that refuses a transaction this often, and does not have it, means it. */
const MAX_REFUSALS = 3;
/** A wallet may send through a private relay, of which the node hears nothing. */
const WALLET_DROPPED_FACTOR = 4;
const TRANSFER_GAS = 21_000n;

/** A transaction to send again, and the most to offer for it. With no `cap` its fees stay as they are. */
interface Resend {
  request: TxRequest;
  cap?: bigint;
}

/** What may still be done on a nonce. With no `resend` it is only watched, and cancelled if this run `holdsNonce`. */
export interface RetryPlan {
  deadline: number;
  holdsNonce: boolean;
  resend?: Resend;
}

/** Waits for a transaction to end. */
export class TxMonitor {
  #status?: NonceStatus["status"];
  #minedSince?: number;
  #failingSince?: number;
  #absence?: { since: number; repeats: number; repeatAt: number };
  #cancellation?: Resend & { until: number };
  #bumpAt: number;

  constructor(
    private readonly pending: PendingTx,
    private readonly plan: RetryPlan,
    private readonly nonces: NonceManager,
  ) {
    this.#bumpAt = this.#now + pending.context.policy.bumpMs;
  }

  get #now(): number {
    return this.pending.context.rpc.clock.now();
  }

  async run(): Promise<TxResult> {
    const { rpc, policy, hooks } = this.pending.context;
    for (let looks = 0; ; looks++) {
      hooks.signal?.throwIfAborted();
      try {
        const result = await this.#step();
        if (result) return result;
        this.#failingSince = undefined;
      } catch (error) {
        if (!isRpcError(error)) throw error;
        // An outage is no outcome: the transaction may have been mined meanwhile.
        hooks.failed?.(error);
        this.#failingSince ??= this.#now;
        if (this.#now - this.#failingSince >= policy.outageMs) return unknown(this.pending, error);
      }
      await sleep(backoffMs(looks, { firstMs: 10, maxMs: policy.pollMs }), { signal: hooks.signal, clock: rpc.clock });
    }
  }

  async #step(): Promise<TxResult | undefined> {
    const seen = await inspect(this.pending, this.#status);
    if ("receipt" in seen) return seen;
    if (seen.status === "replaced") return replaced(this.pending);
    this.#status = seen.status;
    if (seen.status !== "free") return this.#whileMined(seen.status);
    this.#minedSince = undefined;
    return (await this.#checkPool()) ?? (await this.#whileUnmined());
  }

  #whileMined(status: "used" | "ours"): TxResult | undefined {
    const { pending } = this;
    const { policy, account } = pending.context;
    this.#minedSince ??= this.#now;
    const waited = this.#now - this.#minedSince;
    if (status === "ours") {
      const limit = Math.max(policy.patienceMs, MAX_RECEIPT_LAG_MS) * policy.confirmations;
      return waited < limit ? undefined : unknown(pending);
    }
    if (waited < MAX_RECEIPT_LAG_MS) return undefined;
    // All of a key's hashes are known, and by now one of them would have a receipt.
    return account.kind === "key" && pending.hash !== undefined ? replaced(pending) : unknown(pending);
  }

  async #checkPool(): Promise<TxResult | undefined> {
    const { pending } = this;
    const { policy, account } = pending.context;
    if (policy.droppedMs === Infinity) return undefined;
    if (await pending.isKnownToNode()) return (this.#absence = undefined);
    const neverArrived = !pending.accepted && !pending.inDoubt;
    if (neverArrived && pending.failures >= MAX_REFUSALS) return { status: "refused", error: pending.error! };
    // The node that took the send has mined the nonce, and the one that answers reads is behind it.
    const isMinedElsewhere = pending.error?.kind === "nonce-used";

    // A replica may not have heard yet of a transaction that another accepted, so that one gets longer.
    const pause = (repeats: number): number => backoffMs(repeats, { firstMs: pending.accepted ? 3_000 : 200 });
    const absence = (this.#absence ??= { since: this.#now, repeats: 0, repeatAt: this.#now + pause(0) });
    const limit = policy.droppedMs * (account.kind === "wallet" && pending.accepted ? WALLET_DROPPED_FACTOR : 1);
    if (this.#now - absence.since >= limit)
      return isMinedElsewhere ? unknown(pending, pending.error) : dropped(pending);
    if (!isMinedElsewhere && this.#now >= absence.repeatAt && (this.#cancellation || this.#now < this.plan.deadline)) {
      await pending.repeat();
      absence.repeatAt = this.#now + pause(++absence.repeats);
    }
    return undefined;
  }

  async #whileUnmined(): Promise<TxResult | undefined> {
    const { pending, plan } = this;
    const { policy } = pending.context;
    if (this.#cancellation) {
      if (this.#now >= this.#cancellation.until) return stillPending(pending);
      if (this.#now >= this.#bumpAt) await this.#bump(this.#cancellation, true);
    } else if (this.#now < plan.deadline) {
      if (plan.resend && this.#now >= this.#bumpAt) await this.#bump(plan.resend, false);
    } else if (this.#shouldCancel()) {
      const cancellation = await this.#cancellationOf();
      await this.#bump(cancellation, true);
      this.#cancellation = { ...cancellation, until: this.#now + policy.patienceMs };
    } else if (plan.holdsNonce || policy.atDeadline === "leave" || this.#now >= plan.deadline + policy.patienceMs) {
      return stillPending(pending);
    }
    return undefined;
  }

  #shouldCancel(): boolean {
    const { context, state } = this.pending;
    if (!this.plan.holdsNonce || context.account.kind === "wallet") return false;
    const { atDeadline } = context.policy;
    return atDeadline === "cancel" || (atDeadline === "abandon" && this.nonces.blocksOthers(state.nonce));
  }

  async #bump({ request, cap }: Resend, cancels: boolean): Promise<void> {
    const { pending } = this;
    const { rpc, policy, hooks } = pending.context;
    const fees = cap === undefined ? undefined : nextFees(await readFeeMarket(rpc, policy.legacy), cap, pending.fees);
    const isAllowed = fees && (cancels || (hooks.allowsBump?.(fees) ?? true));
    await (isAllowed ? pending.attempt({ ...request, fees }, cancels) : pending.repeat());
    this.#bumpAt = this.#now + policy.bumpMs;
  }

  async #cancellationOf(): Promise<Resend> {
    const { context, state, fees } = this.pending;
    const { rpc, policy } = context;
    // A transfer takes more than 21,000 gas on some rollups.
    const gasLimit = await estimateGas(rpc, { from: state.from, to: state.from }, "latest").catch((error: unknown) => {
      if (isRpcError(error, "revert", "gas-limit")) return TRANSFER_GAS;
      throw error;
    });
    // One step over the cap, or an attempt at the cap could never be cancelled.
    const cap = max(
      feeCap(await readFeeMarket(rpc, policy.legacy), policy.maxFeePerGas),
      replacementFee(fees?.max ?? 0n),
    );
    return { request: { to: state.from, data: "0x", value: 0n, gasLimit }, cap };
  }
}
