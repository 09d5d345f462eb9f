// An accepted operation goes through these states, and the journal has each before anything depends on it:
//   open      in its auction. A restart ends it as unsent.
//   sending   a transaction for it may have left. A restart finds that transaction's end, and never sends it again.
//   done      its metacall was mined, or never will be.
import {
  type AuctionPolicy,
  type BidResult,
  type Delivery,
  endingReason,
  type MinedMetacall,
  type OutgoingBundle,
  paidBy,
  reasonOfError,
  resultOfTurn,
} from "../../auctioneer";
import { max, min } from "../../base/bigint";
import { sleep } from "../../base/clock";
import { AtlasError } from "../../base/errors";
import { isRpcError } from "../../chain/errors";
import type { FeeMarket } from "../../chain/fees";
import type { ReadAhead, TxHooks, TxMined, TxResult } from "../../chain/tx/types";
import type { CoreContext } from "../../core/context";
import { metacallRequest } from "../../core/result/replay";
import type { SentMetacall } from "../../core/result/types";
import type { Reason } from "../../explain";
import type { BookedAuction, BookedBid } from "../../history";
import { readEvents } from "../../protocol/events";
import { ZERO_ADDRESS } from "../../protocol/operations";
import type { Bundler } from "./bundlers";
import type { OpenEntry } from "./journal";
import type { LiveParts } from "./parts";
import { readMetacall, readSent } from "./read-metacall";

/** Each further cancellation outbids the last, so their number is bounded. After them the nonce is only watched. */
const MAX_CANCELLATIONS = 3;
const RETRY_MS = 250;

/** Why a dry run sends nothing. */
export const DRY_RUN: Reason = {
  code: "DryRun",
  cause: "Its metacall passed every simulation, and the auctioneer is in a dry run.",
  remedy: "Start the auctioneer without dryRun to have it sent.",
};

const CANCELLED: Reason = {
  code: "NotMined",
  cause: "Its metacall was not mined in time, and another transaction has taken its nonce.",
  remedy: "Submit the operation again, with a higher maxFeePerGas if gas has become dearer.",
};

/** One accepted operation, from its auction to its entry in the books. */
export class Operation {
  #held = 0n;
  #mined?: TxMined;
  #ahead?: Promise<ReadAhead | undefined>;
  #closedAt?: number;
  #isFinal = false;

  /** @param bundler Missing if its caller bundles it, or if the account that sent it is no longer one of ours. */
  constructor(
    private readonly parts: LiveParts,
    private readonly context: CoreContext,
    public entry: OpenEntry,
    private readonly bundler?: Bundler,
  ) {
    if (bundler) bundler.load++;
  }

  /** Whether a transaction for it may still be mined. */
  get isPending(): boolean {
    return this.entry.sending !== undefined && !this.#isFinal;
  }

  /** The decisions by which its auction sends the metacall. `offer` has the first fees, but for a rollup's price. */
  sendingPolicy(offer: FeeMarket): Partial<AuctionPolicy> {
    const { budget, settings, rpc } = this.parts;
    const { payers } = this.entry;
    const offerAt = (price?: bigint): FeeMarket => (price === undefined ? offer : { max: price, price });
    return {
      // A bid that the budget has no room for is dropped, and does not take the user's call with it.
      maxGas: (price) => min(settings.policy.maxMetacallGas, budget.left(payers) / max(offerAt(price).max, 1n)),
      onClose: () => {
        this.#closedAt = rpc.clock.now();
        this.#ahead = this.bundler!.sender.readAhead().catch(() => undefined);
      },
      reserve: async (gas, price) => {
        const cost = gas * offerAt(price).max;
        this.#holdAnyway(0n);
        if (!(await budget.waitToHold(payers, cost, settings.bundling.timeoutMs))) return budget.refusal(cost);
        this.#held = cost;
        return undefined;
      },
      deliver: (outgoing) => this.#send(outgoing, offerAt(outgoing.gasPrice)),
    };
  }

  /** Waits for the end of a transaction that may have left. It throws only once `signal` aborts or the journal fails. */
  async recover(signal: AbortSignal): Promise<Delivery> {
    const { bundlers, log } = this.parts;
    const { auctionId, sending } = this.entry;
    const sender = bundlers.senderOf(sending!.tx.from);
    this.#holdAnyway(sending!.gasLimit * BigInt(sending!.tx.fees?.max ?? 0));
    let isOverdue = false;
    try {
      for (let rounds = 0; ; rounds++) {
        const { tx } = this.entry.sending!;
        const hooks = this.#hooks(signal);
        try {
          const result = await (rounds < MAX_CANCELLATIONS ? sender.resume(tx, hooks) : sender.watch(tx, hooks));
          return await this.#conclude(result, (hash) => readSent(this.context, hash, tx.from, signal));
        } catch (error) {
          if (signal.aborted || this.parts.journal.failure) throw error;
          log("warn", "transaction.overdue", { auctionId, bundler: tx.from, nonce: tx.nonce, ...reasonOfError(error) });
          await sleep(RETRY_MS, { signal, clock: this.parts.rpc.clock });
        }
        if (this.bundler && !isOverdue) this.bundler.overdue++;
        isOverdue = true;
      }
    } finally {
      if (this.bundler && isOverdue) this.bundler.overdue--;
    }
  }

  /** Books its end, and gives back what it held. With no `bids`, those in the journal are taken. */
  async end({ result, bundle, reason }: Delivery, bids?: BidResult[]): Promise<void> {
    const { books, budget, journal, monitor, rpc } = this.parts;
    const { auctionId, userOpHash, digest, payers, chainId, module, user } = this.entry;
    const time = rpc.clock.now();
    const transaction = this.#transaction();
    const unsent = reason === DRY_RUN ? "dry-run" : "unsent";
    const status = result?.status ?? (bundle ? "returned" : unsent);
    const code = (result ? endingReason(this.context, result) : reason)?.code;
    const lost = transaction ? transaction.fee - transaction.refund : 0n;
    const cost = max(lost, 0n);
    budget.spend(payers, cost, time);
    this.#holdAnyway(0n);
    if (this.bundler) {
      this.bundler.load--;
      monitor.noteBalance(this.bundler.account.address, (this.bundler.balance -= lost));
    }

    const block = this.#mined?.receipt.block ?? monitor.block;
    const booked = bids?.map((bid) => toBooked(bid, result)) ?? this.#journalledBids({ result, reason });
    const place = { time, chainId, block, module, auctionId, userOpHash, user };
    // The books come first: a crash in between books the auction twice, which their reader allows for.
    await books.auction({ type: "auction", ...place, status, code, transaction, bids: booked }, reason);
    const identity = { auctionId, userOpHash, digest, payers };
    const done = { type: "done", ...identity, time, status, code, transactionHash: result?.hash, cost } as const;
    // Its outcome is known whether or not this is written, and /health tells of a journal that fails.
    await journal.write(done).catch(() => undefined);
  }

  async #send({ bundle, gasLimit, bids, signal }: OutgoingBundle, market: FeeMarket): Promise<Delivery> {
    const { budget, settings } = this.parts;
    const { account, sender } = this.bundler!;
    if (!this.#tryHold(gasLimit * market.max)) return { reason: budget.refusal(gasLimit * market.max) };
    if (settings.dryRun) return { reason: DRY_RUN };

    const { value, maxFeePerGas } = bundle.userOp;
    const sent = { bundle, bundler: account.address, value, gasLimit, gasRefundBeneficiary: ZERO_ADDRESS };
    const { from: _, ...request } = metacallRequest(this.context, sent);
    const ahead = { ...((await this.#ahead) ?? (await sender.readAhead())), market };
    const hooks = this.#hooks(signal, { gasLimit, bids: bids.map((bid) => toBooked(bid)) });
    const result = await sender.send({ ...request, maxFeePerGas, ahead }, hooks);
    return this.#conclude(result, () => sent);
  }

  #hooks(
    signal: AbortSignal,
    { gasLimit, bids }: Omit<NonNullable<OpenEntry["sending"]>, "tx"> = this.entry.sending!,
  ): TxHooks {
    const { journal, log, metrics, rpc } = this.parts;
    const { auctionId } = this.entry;
    return {
      signal,
      checkpoint: async (tx) => {
        const entry = { ...this.entry, sending: { tx, gasLimit, bids } };
        await journal.write(entry);
        this.entry = entry;
      },
      allowsBump: (fees) => this.#tryHold(gasLimit * fees.max),
      sent: (transactionHash) => {
        metrics.sent(rpc.clock.now() - this.#closedAt!);
        log("info", "transaction.sent", { auctionId, transactionHash, bundler: this.bundler!.account.address });
      },
    };
  }

  /** What a transaction's end means. It throws for one that has not ended. */
  async #conclude(result: TxResult, sentAs: (hash: string) => Promise<SentMetacall> | SentMetacall): Promise<Delivery> {
    if ("error" in result && result.status !== "refused" && result.status !== "replaced") {
      throw new AtlasError("TRANSACTION_PENDING", result.error.summary, "Ask atlas_getOperation later.");
    }
    if (result.status === "refused" && isRpcError(result.error, "funds")) void this.parts.monitor.refresh();
    const isMetacall = "receipt" in result && result.status !== "cancelled";
    const sent = isMetacall ? await sentAs(result.receipt.hash) : undefined;
    this.#isFinal = true;
    if (!("receipt" in result))
      return { reason: result.status === "refused" ? reasonOfError(result.error) : CANCELLED };
    this.#mined = result;
    return sent ? { result: await readMetacall(this.context, sent, result) } : { reason: CANCELLED };
  }

  #transaction(): BookedAuction["transaction"] {
    if (!this.#mined) return undefined;
    const { status, receipt } = this.#mined;
    const refund = readEvents(this.context.addresses.atlas, receipt).summary?.ethPaidToBundler ?? 0n;
    const { hash, gasUsed, fee } = receipt;
    return { hash, bundler: this.entry.sending!.tx.from, status, gasUsed, fee, refund };
  }

  // A metacall has at most one bid of each signer.
  #journalledBids({ result, reason }: Delivery): BookedBid[] {
    return (this.entry.sending?.bids ?? []).map((bid) => {
      if (bid.status === "dropped") return bid;
      const index = result?.bundle.solverOps.findIndex(({ from }) => from === bid.from) ?? -1;
      return index < 0
        ? { ...bid, status: "dropped", code: reason?.code }
        : toBooked(resultOfTurn(result!, index), result);
    });
  }

  #tryHold(amount: bigint): boolean {
    if (!this.parts.budget.tryHold(this.entry.payers, amount - this.#held)) return false;
    this.#held = amount;
    return true;
  }

  #holdAnyway(amount: bigint): void {
    this.parts.budget.hold(this.entry.payers, amount - this.#held);
    this.#held = amount;
  }
}

function toBooked(bid: BidResult, result?: MinedMetacall): BookedBid {
  const { from, solver, bidToken } = bid.solverOp;
  return { from, solver, bidToken, bidAmount: paidBy(bid, result), status: bid.status, code: bid.reason?.code };
}
