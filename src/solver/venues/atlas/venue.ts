import { hasFlag } from "../../../protocol/flags";
import { latestBlock } from "../../../sdk/chain";
import type { Holding, Intent, Plan, Skip } from "../../intent";
import { readStored } from "../../kit/stored";
import type { Json, Outcome, Settlement, Simulated, Venue, VenueContext } from "../../venue";
import { fundingOf, type ResolvedBidder, resolveBidders, signAs, OPEN_BIDS } from "./bidders";
import { readNotification, showsCall, termsFor, toIntent } from "./feed";
import { markOf, type OpenBid, openBidSchema } from "./open-bid";
import { type AtlasVenueSettings, settingsOf } from "./options";
import { prepareBid, type PreparedBid } from "./prepare";
import { askResult } from "./results";
import { GatewaySocket } from "./socket";
import { submitBid } from "./submit";
import { readTerms, type AuctionTerms } from "./terms";
import type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "./types";
import { OutcomeWatcher } from "./watcher";

const TERMS_REFRESH_MS = 15_000;
/** A shown call needs a request before it is an intent, and so before the engine's limits apply. */
const MAX_READS = 256;

/** The auctions of some modules on one chain, reached through a solver gateway. */
export function atlasVenue(options: AtlasVenueOptions): Venue<AtlasAuction, AtlasBid> {
  return new AtlasVenue(settingsOf(options));
}

class AtlasVenue implements Venue<AtlasAuction, AtlasBid, PreparedBid> {
  readonly name: string;
  // Private to the language, so that printing a venue shows no key and no URL.
  readonly #settings: AtlasVenueSettings;
  readonly #watcher: OutcomeWatcher;
  readonly #offered = new WeakMap<AtlasAuction, AuctionTerms>();
  #terms = new Map<string, AuctionTerms>();
  /** The one that has waited longest since its last bid comes first. */
  #bidders: ResolvedBidder[] = [];
  #context?: VenueContext<AtlasAuction>;
  #socket?: GatewaySocket;
  #refresher?: NodeJS.Timeout;
  #offering = false;
  #offline = false;
  #garbage = 0;
  #reads = 0;

  constructor(settings: AtlasVenueSettings) {
    this.name = settings.name;
    this.#settings = settings;
    this.#watcher = new OutcomeWatcher(settings, {
      ask: async (bid) => {
        const bidder = this.#bidders.find(({ address }) => address === bid.from);
        return bidder && askResult(settings.resultsUrl, bidder.signer, bid);
      },
      onError: (error) => this.#nodeError(error),
    });
  }

  async start(context: VenueContext<AtlasAuction>): Promise<void> {
    const { client, modules, bidders, url, pingMs } = this.#settings;
    [this.#context, this.#offering] = [context, true];
    [this.#terms, this.#bidders] = await Promise.all([readTerms(client, modules), resolveBidders(client, bidders)]);
    const holdings = this.#bidders.flatMap((bidder) => fundingOf(bidder, Number(client.domain.chainId), 0n));
    await context.watch?.(holdings.map(({ amount, ...place }) => place));
    for (const { address: account } of this.#bidders) {
      const bond = await client.contracts.atlas.balanceOfBonded(account);
      if (bond === 0n) context.log("bond.empty", { account, remedy: "It cannot bid. Bond it with atlas:bond." });
    }
    if (this.#socket || !this.#offering) return;
    this.#refresher = setInterval(() => void this.#refresh(), TERMS_REFRESH_MS);
    this.#socket = new GatewaySocket(url, pingMs, {
      notification: (params) => void this.#notified(params),
      garbage: () => this.#ignore(),
      up: () => this.#connected(),
      down: (reason, retryMs) => this.#disconnected(reason, retryMs),
    });
    await this.#socket.open();
  }

  stop(): void {
    this.#offering = false;
  }

  close(): void {
    this.stop();
    clearInterval(this.#refresher);
    this.#socket?.close();
    this.#socket = undefined;
  }

  simulate({ payload: auction }: Intent<AtlasAuction>, plan: Plan<AtlasBid>): Promise<Simulated<PreparedBid> | Skip> {
    const terms = this.#offered.get(auction) ?? this.#terms.get(auction.control)!;
    const log: VenueContext<AtlasAuction>["log"] = (event, fields) => this.#context?.log(event, fields);
    return prepareBid({ client: this.#settings.client, auction, terms, bidders: this.#bidders, log }, plan.action);
  }

  async settle(intent: Intent<AtlasAuction>, prepared: PreparedBid, settlement: Settlement): Promise<Outcome | Skip> {
    const socket = this.#socket;
    if (!socket) return { skip: "disconnected" };
    const bidder = prepared.bidders[settlement.funding];
    this.#bidders = [...this.#bidders.filter(({ address }) => address !== bidder.address), bidder];
    const solverOp = await signAs(this.#settings.client, bidder, prepared.draft);
    const { userOpHash, control, from, solver, deadline, signature } = solverOp;
    const bid: OpenBid = {
      ...{ version: 1, auctionId: intent.id, closesAt: intent.deadline, userOpHash, control, from, solver },
      hashIsUnique: !hasFlag(prepared.terms.module.callConfig, "trustedOpHash"),
      mark: markOf(signature),
      firstBlock: prepared.terms.block + 1,
      lastBlock: deadline === 0n ? null : Number(deadline),
    };
    await settlement.checkpoint(bid);
    return (await submitBid(socket, bid, solverOp, settlement)) ?? this.#watcher.watch(bid, settlement.signal);
  }

  async recover(state: Json, { signal }: Omit<Settlement, "funding">): Promise<Outcome> {
    return this.#watcher.watch(readStored(openBidSchema, state, "Atlas bid"), signal);
  }

  async balanceOf({ account, pocket }: Omit<Holding, "amount">): Promise<bigint> {
    const { client, openBidsPerSigner } = this.#settings;
    if (pocket === OPEN_BIDS) return BigInt(openBidsPerSigner);
    // Naming the block keeps both ethers' cache and a trailing node from giving the bond as it was before a charge.
    const blockTag = Math.max(Number(await latestBlock(client.provider)), this.#watcher.lastInclusion);
    return client.contracts.atlas.balanceOfBonded(account, { blockTag });
  }

  async #notified(params: unknown): Promise<void> {
    const deadline = Date.now() + this.#settings.auctionMs;
    const notification = this.#offering ? readNotification(params, this.#settings) : "foreign";
    if (notification === "foreign") return;
    if (notification === "garbage") return this.#ignore();
    const reads = Number(showsCall(notification.partial_user_operation));
    if (this.#reads + reads > MAX_READS) return this.#context?.skip(notification.auction_id, { skip: "overloaded" });
    this.#reads += reads;
    try {
      const terms = await termsFor(
        this.#settings,
        notification,
        this.#terms.get(notification.partial_user_operation.control)!,
      );
      const intent = toIntent(notification, terms, deadline);
      this.#offered.set(intent.payload, terms);
      if (this.#offering) this.#context?.offer(intent);
    } catch (error) {
      this.#nodeError(error);
      this.#context?.skip(notification.auction_id, { skip: "node-error" });
    } finally {
      this.#reads -= reads;
    }
  }

  async #refresh(): Promise<void> {
    try {
      this.#terms = await readTerms(this.#settings.client, this.#settings.modules);
    } catch (error) {
      this.#nodeError(error);
    }
  }

  #connected(): void {
    this.#offline = false;
    this.#context?.log("feed.subscribed");
    this.#context?.health();
  }

  #disconnected(reason: string, retryMs: number): void {
    this.#context?.log("feed.disconnected", { reason, retryMs });
    // One outage is one failure, however many attempts it takes.
    if (!this.#offline) this.#context?.health(new Error(`No connection to the gateway: ${reason}.`));
    this.#offline = true;
  }

  #ignore(): void {
    // Logged at each power of two, so that a flood cannot fill the log.
    if (Number.isInteger(Math.log2(++this.#garbage))) this.#context?.log("feed.garbage", { messages: this.#garbage });
  }

  #nodeError(error: unknown): void {
    this.#context?.log("node.error", { error });
  }
}
