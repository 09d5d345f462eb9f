import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { type AuctionParams, closedError, type Delivery, reasonOfError, type RunningAuction } from "../../auctioneer";
import { withTimeout } from "../../base/timeout";
import { getReceipt } from "../../chain/receipts";
import type { Reason } from "../../explain";
import { hasFlag } from "../../protocol/flags";
import { signingDigest, userOperationHash } from "../../protocol/hashes";
import { recoverSigner } from "../../protocol/signatures";
import { answerOf, type AppRequest } from "../atlas-auction";
import { fieldRefusal, Refusal } from "../refusal";
import { nonceKey } from "../user-operation";
import { checkPolicy, firstThatPasses, readQuote } from "./admission";
import { candidatesFor } from "./candidates";
import { hasRun, type OpenEntry } from "./journal";
import type { ServedModule } from "./modules";
import { Operation } from "./operation";
import type { LiveParts } from "./parts";
import { type AppClient, payersOf } from "./users";

/** How long after a receipt a replica may still lack it. */
const RECENT_MS = 30_000;

const RESTARTED: Reason = {
  code: "Restarted",
  cause: "The auctioneer stopped before it sent the metacall.",
  remedy: "Submit the operation again: its nonce is not spent.",
};

/** An operation that was not refused. */
export interface Accepted {
  /** What `atlas_auction` answers, once the operation has ended. */
  answer: Promise<unknown>;
}

interface Running extends Accepted {
  operation: Operation;
  /** Whether we send its metacall, so that a caller who repeats it can be given the same answer. */
  bundles: boolean;
}

/** Accepts apps' operations, and sees each to its end. */
export class Operations {
  /** By `nonceKey`, those whose signature was checked. An unsigned one must not hold another's nonce. */
  readonly #byNonce = new Map<string, Running>();
  readonly #ending = new Map<Operation, Promise<unknown>>();
  readonly #sequence = new Map<string, Promise<void>>();
  readonly #stop = new AbortController();
  isDraining = false;

  constructor(private readonly parts: LiveParts) {
    setMaxListeners(0, this.#stop.signal);
  }

  /** How many transactions may still be mined. */
  get pending(): number {
    return [...this.#ending.keys()].filter(({ isPending }) => isPending).length;
  }

  /** Takes up what an earlier process left open. It resolves once those that were never sent are reported so. */
  async restore(entries: readonly OpenEntry[]): Promise<void> {
    const { auctioneer, bundlers, modules } = this.parts;
    const restored = entries.map(async (entry) => {
      const { context } = modules.find(({ address }) => address === entry.module) ?? modules[0];
      const { sending } = entry;
      const operation = new Operation(this.parts, context, entry, sending && bundlers.at(sending.tx.from));
      if (!sending) return operation.end({ reason: RESTARTED });
      const signers = sending.bids.filter(({ status }) => status !== "dropped").map(({ from }) => from);
      const recovered = this.#recover(operation).finally(auctioneer.busySigners.claim(signers));
      const answer = recovered.then((delivery) => answerOf(context, delivery));
      this.#track({ operation, bundles: true, answer }, recovered, true);
    });
    await Promise.all(restored);
  }

  /** Checks an operation and opens its auction. It throws only if the operation is refused. */
  accept(module: ServedModule, request: AppRequest, client: AppClient): Promise<Accepted> {
    const { userOp } = request;
    if (!hasFlag(userOp.callConfig, "userNoncesSequential")) return this.#accept(module, request, client);
    // A sequential nonce fails its simulation until the one before it is mined, so it waits for that one's answer.
    const key = nonceKey(userOp);
    const before = this.#sequence.get(nonceKey({ ...userOp, nonce: userOp.nonce - 1n }));
    const accepted = Promise.resolve(before).then(() => this.#accept(module, request, client));
    const earlier = this.#sequence.get(key);
    const answered = Promise.allSettled([earlier, accepted.then(({ answer }) => answer)]).then(() => {
      if (this.#sequence.get(key) === answered) this.#sequence.delete(key);
    });
    this.#sequence.set(key, answered);
    return accepted;
  }

  async #accept(module: ServedModule, request: AppRequest, client: AppClient): Promise<Accepted> {
    const { bundlers, budget, settings, signatory, users } = this.parts;
    const { userOp, bundles } = request;
    const { context } = module;
    const digest = signingDigest(context.domain, "UserOperation", userOp);
    const isSignedByKey = recoverSigner(digest, userOp.signature) === userOp.from;
    const isFromBundler = bundlers.at(userOp.from) !== undefined;
    checkPolicy(module, request, { auctioneer: signatory.address, isFromBundler, isSignedByKey }, settings.policy);
    const repeated = this.#repeatOf(request, digest) ?? (bundles ? await this.#earlierAnswer(digest) : undefined);
    if (repeated) return repeated;
    this.#assertRoom();
    users.assertRate(client, userOp.from);
    // An API key is proven already, so its failures count too.
    if (client.apiKey) users.count(client);

    const quote = await readQuote(module, request, settings.policy);
    const payers = payersOf(client, userOp.from);
    if (bundles && quote.cost > budget.left(payers)) throw new Refusal(budget.refusal(quote.cost), "LIMIT_EXCEEDED");
    const candidates = await candidatesFor(this.parts, module, request, quote);
    const { params, bundler } = await firstThatPasses(candidates, quote.gasPrice);

    // From here to `#track` nothing is awaited, so that of two copies only one gets an auction.
    const raced = this.#repeatOf(request, digest);
    if (raced) return raced;
    this.#assertRoom();
    // The simulation has checked a contract's signature, unless that contract is the bundler.
    const isProven = isSignedByKey || (userOp.signature !== "0x" && params.bundler.address !== userOp.from);
    if (!client.apiKey && isProven) users.count(client, userOp.from);
    const identity = { auctionId: randomUUID(), userOpHash: userOperationHash(context.domain, userOp), digest, payers };
    const place = { chainId: this.parts.chainId, module: module.address, user: userOp.from, nonce: nonceKey(userOp) };
    const operation = new Operation(this.parts, context, { type: "open", ...identity, ...place }, bundler);
    const policy = { ...params.policy, ...(bundler && operation.sendingPolicy(quote.offer)) };

    const settled = this.#run(operation, { ...params, id: identity.auctionId, policy });
    const ended = settled.catch(() => (operation.isPending ? this.#recover(operation) : undefined));
    const answer = settled.then((delivery) => answerOf(context, delivery));
    this.#track({ operation, bundles, answer }, ended, isProven);
    return { answer };
  }

  /** Refuses new operations, and waits up to `ms` for the others. What is still pending stays in the journal. */
  async drain(ms: number): Promise<void> {
    const { auctioneer, rpc } = this.parts;
    this.isDraining = true;
    const ended = (): Promise<unknown> => Promise.allSettled(this.#ending.values());
    await withTimeout(ended(), { ms, clock: rpc.clock }).catch(() => undefined);
    this.#stop.abort(closedError());
    await auctioneer.close(0);
    await withTimeout(ended(), { ms: 2_000, clock: rpc.clock }).catch(() => undefined);
  }

  /** Runs an operation's auction, and books its end. It throws only if its transaction is pending. */
  async #run(operation: Operation, params: AuctionParams): Promise<Delivery> {
    const { auctioneer, journal, log } = this.parts;
    const { auctionId, userOpHash, module, user } = operation.entry;
    let running: RunningAuction | undefined;
    try {
      await journal.write(operation.entry);
      running = await auctioneer.open(() => Promise.resolve(params));
      log("info", "auction.opened", { auctionId, userOpHash, module, user, auctionMs: running.auction.durationMs });
      const settlement = await running.settled;
      await operation.end(settlement, settlement.bids);
      return settlement;
    } catch (error) {
      const reason = reasonOfError(error);
      if (operation.isPending) {
        const remedy = "Do not sign it anew. Ask atlas_getOperation how it ended.";
        throw new Refusal(
          { code: "Pending", cause: `Its metacall may still be mined. ${reason.cause}`, remedy },
          "TRANSACTION_PENDING",
        );
      }
      const bids = running?.auction.bids.map((solverOp) => ({ solverOp, status: "dropped" as const, reason }));
      await operation.end({ reason }, bids ?? []);
      return { reason };
    }
  }

  async #recover(operation: Operation): Promise<Delivery> {
    const delivery = await operation.recover(this.#stop.signal);
    await operation.end(delivery);
    return delivery;
  }

  #track(running: Running, ended: Promise<unknown>, holdsNonce: boolean): void {
    const { operation } = running;
    running.answer.catch(() => undefined);
    if (holdsNonce) this.#byNonce.set(operation.entry.nonce, running);
    const forget = (): void => {
      if (holdsNonce) this.#byNonce.delete(operation.entry.nonce);
      this.#ending.delete(operation);
    };
    this.#ending.set(operation, ended.then(forget, forget));
  }

  /** The answer for a caller who sends again what is under way, as after a lost reply. */
  #repeatOf({ userOp, bundles }: AppRequest, digest: string): Accepted | undefined {
    const running = this.#byNonce.get(nonceKey(userOp));
    if (!running) return undefined;
    if (bundles && running.bundles && running.operation.entry.digest === digest) return running;
    const remedy = "Wait for it to end, or sign with the nonce that nextUserNonce gives after that one.";
    throw fieldRefusal("NonceInUse", "userOperation.nonce", "belongs to an operation that is under way.", remedy);
  }

  /** The same for one that has run. A development chain may have been started anew since, so the chain is asked. */
  async #earlierAnswer(digest: string): Promise<Accepted | undefined> {
    const { journal, rpc } = this.parts;
    const entry = journal.find(digest);
    if (entry?.type !== "done" || entry.digest !== digest || !hasRun(entry)) return undefined;
    const hash = entry.transactionHash!;
    const isRecent = rpc.pinnedBlock !== undefined && rpc.clock.now() - entry.time < RECENT_MS;
    return isRecent || (await getReceipt(rpc, hash)) ? { answer: Promise.resolve([hash]) } : undefined;
  }

  #assertRoom(): void {
    const { journal, settings } = this.parts;
    const { openAuctions } = settings.limits;
    const remedy = "Send it again later, or to another instance.";
    if (this.isDraining)
      throw new Refusal({ code: "Draining", cause: "The auctioneer is stopping.", remedy }, "CANCELLED");
    if (journal.failure) {
      throw new Refusal(
        { code: "JournalFailed", cause: "The auctioneer cannot write its journal.", remedy },
        "WRITE_FAILED",
      );
    }
    if (this.#ending.size < openAuctions) return;
    throw new Refusal({ code: "Busy", cause: `${openAuctions} auctions are open already.`, remedy }, "LIMIT_EXCEEDED");
  }
}
