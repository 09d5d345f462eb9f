import { setMaxListeners } from "node:events";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { ethersProvider } from "../../../adapters/ethers/rpc";
import { sleep } from "../../../base/clock";
import { getBlockNumber } from "../../../chain/reads";
import { withLimits } from "../../../chain/rpc";
import { readNumber } from "../../../core/read";
import { encodeCall } from "../../../protocol/encoding";
import { hasFlag } from "../../../protocol/flags";
import type { Ending } from "../../ending";
import type { Holding, Intent, Plan, Skip } from "../../intent";
import { BOT_TIMEOUT_MS } from "../../kit/chains";
import { readStored } from "../../kit/stored";
import type { BidTerms, Json, Outcome, Settlement, Simulated, Venue, VenueContext } from "../../venue";
import { biddersFor, fundingOf, isAdmitted, OPEN_BIDS, resolveBidders, type ResolvedBidder, signAs } from "./bidders";
import { readNotification, showsCall, termsFor, toIntent } from "./feed";
import { type HintedUpdate, readUpdate } from "./hints";
import { markOf, type OpenBid, openBidSchema } from "./open-bid";
import { type AtlasVenueSettings, settingsOf } from "./options";
import { type BidRequest, prepareBid, type PreparedBid, termsOfBid } from "./prepare";
import { Readiness } from "./readiness";
import { askResult, RESULTS_REMEDY } from "./results";
import { HintedSimulator } from "./simulate-hinted";
import { GatewaySocket } from "./socket";
import { submitBid } from "./submit";
import { type AuctionTerms, readTerms } from "./terms";
import type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "./types";
import { OutcomeWatcher } from "./watcher";

const REFRESH_MS = 15_000;
/** After a failure, so that health soon learns that the node is back. */
const RETRY_REFRESH_MS = 2_000;
/** A shown call needs a request before it is an intent, and so before the engine's limits apply. */
const MAX_READS = 256;
/** In a long auction, a wait has to end before the engine gives up on the step. */
const MAX_WAIT_MS = 4_000;

/** The auctions of some modules on one chain, reached through a solver gateway. */
export function atlasVenue(options: AtlasVenueOptions): Venue<AtlasAuction, AtlasBid> {
  return new AtlasVenue(settingsOf(options));
}

/** What lasts until `close`, which ends its requests so that none keeps the process alive. */
interface Session {
  controller: AbortController;
  client: AtlasClient;
  watcher: OutcomeWatcher;
  simulator: HintedSimulator;
  socket?: GatewaySocket;
}

class AtlasVenue implements Venue<AtlasAuction, AtlasBid, PreparedBid> {
  readonly name: string;
  // Private to the language, so that printing a venue shows no key and no URL.
  readonly #settings: AtlasVenueSettings;
  readonly #offered = new WeakMap<AtlasAuction, { terms: AuctionTerms; update?: HintedUpdate }>();
  #session: Session;
  #terms = new Map<string, AuctionTerms>();
  /** The one that has waited longest since its last bid comes first. */
  #bidders: ResolvedBidder[] = [];
  #context?: VenueContext<AtlasAuction>;
  #readiness?: Readiness;
  #offering = false;
  #offline = false;
  #garbage = 0;
  #reads = 0;

  constructor(settings: AtlasVenueSettings) {
    this.name = settings.name;
    this.#settings = settings;
    this.#session = this.#newSession();
  }

  async start(context: VenueContext<AtlasAuction>): Promise<void> {
    const { modules, bidders, url, pingMs } = this.#settings;
    const session = this.#session;
    const { client } = session;
    this.#context = context;
    this.#offering = true;
    [this.#terms, this.#bidders] = await Promise.all([readTerms(client, modules), resolveBidders(client, bidders)]);
    this.#readiness ??= new Readiness(
      context,
      this.#bidders.map(({ address }) => address),
    );
    const holdings = this.#bidders.flatMap((bidder) => fundingOf(bidder, Number(client.domain.chainId), 0n));
    await context.watch?.(holdings.map(({ amount, ...place }) => place));
    await Promise.all(this.#bidders.map(({ address }) => this.#readBond(address)));
    if (session.socket || !this.#offering) return;

    void this.#keepRefreshed(session);
    session.socket = new GatewaySocket(
      url,
      pingMs,
      {
        notification: (params) => void this.#notified(params),
        garbage: () => this.#ignore(),
        up: () => this.#connected(),
        down: (reason, retryMs) => this.#disconnected(reason, retryMs),
      },
      client.rpc.clock,
    );
    await session.socket.open();
  }

  stop(): void {
    this.#offering = false;
  }

  close(): void {
    this.stop();
    this.#session.controller.abort();
    this.#session.socket?.close();
    this.#session = this.#newSession();
  }

  async simulate(intent: Intent<AtlasAuction>, plan: Plan<AtlasBid>): Promise<Simulated<PreparedBid> | Skip> {
    const { payload: auction } = intent;
    const { client, shareTwins, simulateHints, openBidsPerSigner: limit, pollMs } = this.#settings;
    const { watcher, simulator } = this.#session;
    const admitted = this.#bidders.filter(({ address }) => this.#readiness?.isAdmitted(address));
    if (admitted.length === 0) return { skip: "revoked" };
    const { terms = this.#terms.get(auction.control)!, update } = this.#offered.get(auction) ?? {};
    const twins = shareTwins ? update?.twins : undefined;
    const { ordered: bidders, anyFree } = biddersFor(admitted, watcher.openBids, { twins, limit });
    // The other half of the time is for the journal, and for the way to the gateway.
    const now = client.rpc.clock.now();
    const spareMs = Math.max((intent.deadline - now) / 2, 1);
    const hinted =
      update && simulateHints ? { simulator, update, until: now + Math.min(spareMs, MAX_WAIT_MS) } : undefined;
    const request = { client, auction, terms, bidders, twins, hinted };
    const log: BidRequest["log"] = (...record) => this.#context?.log(...record);
    const [simulated] = await Promise.all([
      prepareBid({ ...request, log, onPriced: (bond) => this.#readiness?.noteBondNeeded(bond) }, plan.action),
      anyFree || watcher.hurry(Math.min(spareMs, MAX_WAIT_MS, 2 * pollMs)),
    ]);
    return simulated;
  }

  async settle(intent: Intent<AtlasAuction>, prepared: PreparedBid, settlement: Settlement): Promise<Outcome | Skip> {
    const { socket, watcher } = this.#session;
    if (!socket) return { skip: "disconnected" };
    const bidder = prepared.bidders[settlement.funding];
    this.#bidders = [...this.#bidders.filter(({ address }) => address !== bidder.address), bidder];
    const solverOp = await signAs(this.#settings.client, bidder, prepared.draft);
    const { userOpHash, control, from, solver, deadline, signature } = solverOp;
    const bid: OpenBid = {
      ...{ version: 1, auctionId: intent.id, closesAt: intent.deadline, userOpHash, control, from, solver },
      hashIsUnique: !hasFlag(prepared.terms.module.callConfig, "trustedOpHash"),
      mark: markOf(signature),
      twins: prepared.twins ?? null,
      firstBlock: prepared.terms.block + 1,
      lastBlock: deadline === 0n ? null : Number(deadline),
    };
    const blockBefore = Math.max(prepared.terms.block, watcher.lastInclusion);
    await settlement.checkpoint(bid);
    return (await submitBid(socket, bid, solverOp, settlement)) ?? watcher.watch(bid, settlement.signal, blockBefore);
  }

  async recover(state: Json, { signal }: Omit<Settlement, "funding">): Promise<Outcome> {
    return this.#session.watcher.watch(readStored(openBidSchema, state, "Atlas bid"), signal);
  }

  bidOf(prepared: PreparedBid, funding: number): BidTerms {
    return termsOfBid(prepared, funding, Number(this.#settings.client.domain.chainId));
  }

  ended(ending: Ending): void {
    this.#readiness?.noteEnding(ending);
  }

  async balanceOf({ account, pocket }: Omit<Holding, "amount">): Promise<bigint> {
    return pocket === OPEN_BIDS ? BigInt(this.#settings.openBidsPerSigner) : this.#readBond(account);
  }

  #newSession(): Session {
    const { client: given, resultsUrl } = this.#settings;
    const controller = new AbortController();
    const { signal } = controller;
    // Each request that is under way listens to it.
    setMaxListeners(0, signal);
    const rpc = withLimits(given.rpc, { signal, timeoutMs: BOT_TIMEOUT_MS });
    const client = given.connect(ethersProvider(rpc, Number(given.domain.chainId)));
    const watcher = new OutcomeWatcher(
      { ...this.#settings, client },
      {
        askGateway: async (bid, onError) => {
          const bidder = this.#bidders.find(({ address }) => address === bid.from);
          return bidder && askResult(resultsUrl, bidder.signer, bid, { signal, clock: rpc.clock, onError });
        },
        unanswered: ({ auctionId: id }, reason) =>
          this.#context?.log("result.error", { id, reason, remedy: RESULTS_REMEDY }, "warn"),
        searched: (error) => this.#reportNode("logs", error),
      },
    );
    return { controller, client, watcher, simulator: new HintedSimulator(client) };
  }

  async #readBond(account: string): Promise<bigint> {
    const { client, watcher } = this.#session;
    // Naming the block keeps a lagging node from giving the bond as it was before a charge.
    const block = Math.max(await getBlockNumber(client.rpc), watcher.lastInclusion);
    const bond = await readNumber(
      client.rpc,
      client.addresses.atlas,
      encodeCall("balanceOfBonded(address)", account),
      block,
    );
    const bidder = this.#bidders.find(({ address }) => address.toLowerCase() === account.toLowerCase());
    if (bidder) this.#readiness?.noteBond(bidder.address, bond);
    return bond;
  }

  async #notified(params: unknown): Promise<void> {
    const deadline = this.#settings.client.rpc.clock.now() + this.#settings.auctionMs;
    const notification = this.#offering ? readNotification(params, this.#settings) : "foreign";
    if (notification === "foreign") return;
    if (notification === "garbage") return this.#ignore();
    const { auction_id: id, partial_user_operation: partialOp } = notification;
    const update = readUpdate(partialOp.hints);
    if (update && "skip" in update) return this.#context?.skip(id, update);
    const reads = Number(showsCall(partialOp));
    if (this.#reads + reads > MAX_READS) return this.#context?.skip(id, { skip: "overloaded" });
    this.#reads += reads;
    try {
      const terms = await termsFor(this.#settings, notification, this.#terms.get(partialOp.control)!);
      const intent = toIntent(notification, terms, deadline);
      this.#offered.set(intent.payload, { terms, update });
      if (this.#offering) this.#context?.offer(intent);
    } catch (error) {
      this.#context?.log("node.error", { error }, "warn");
      this.#context?.skip(id, { skip: "node-error" });
    } finally {
      this.#reads -= reads;
    }
  }

  async #keepRefreshed({ client, controller: { signal } }: Session): Promise<void> {
    for (let pauseMs = REFRESH_MS; ;) {
      try {
        await sleep(pauseMs, { signal, clock: client.rpc.clock });
        await this.#refresh(client);
        this.#reportNode("node");
        pauseMs = REFRESH_MS;
      } catch (error) {
        if (signal.aborted) return;
        this.#reportNode("node", error);
        pauseMs = RETRY_REFRESH_MS;
      }
    }
  }

  async #refresh(client: AtlasClient): Promise<void> {
    const checks = this.#bidders.map(async (bidder) => {
      const [admitted] = await Promise.all([isAdmitted(client, bidder), this.#readBond(bidder.address)]);
      this.#readiness?.noteAdmission(bidder.address, admitted);
    });
    [this.#terms] = await Promise.all([readTerms(client, this.#settings.modules), ...checks]);
  }

  #reportNode(subject: "node" | "logs", error?: unknown): void {
    if (error) this.#context?.log("node.error", { error }, "warn");
    this.#readiness?.report(subject, error as Error | undefined);
  }

  #connected(): void {
    this.#offline = false;
    this.#context?.log("feed.subscribed");
    this.#context?.health();
    this.#readiness?.report("gateway");
  }

  #disconnected(reason: string, retryMs: number): void {
    const problem = new Error(`No connection to the gateway: ${reason}.`);
    this.#context?.log("feed.disconnected", { reason, retryMs }, "warn");
    this.#readiness?.report("gateway", problem);
    // One outage is one failure, however many attempts it takes.
    if (!this.#offline) this.#context?.health(problem);
    this.#offline = true;
  }

  #ignore(): void {
    // Logged at each power of two, so that a flood cannot fill the log.
    if (Number.isInteger(Math.log2(++this.#garbage))) this.#context?.log("feed.garbage", { messages: this.#garbage });
  }
}
