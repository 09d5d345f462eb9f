import type { Signer } from "ethers";
import { z } from "zod";
import { ethersKeyAccount } from "../../../adapters/ethers/account";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { sleep } from "../../../base/clock";
import { check } from "../../../base/input";
import { address, httpUrl, milliseconds, readOptions, withMethods } from "../../../base/options";
import { call } from "../../../chain/call";
import { isRpcError } from "../../../chain/errors";
import type { KeyAccount, Rpc, UnsignedTx } from "../../../chain/ports";
import { type Block, getBalance, getChainId, getNonce, waitForBlock } from "../../../chain/reads";
import { withLimits } from "../../../chain/rpc";
import { feedOverride } from "../../../markets";
import { hashText, hashWords } from "../../../protocol/encoding";
import { ZERO_ADDRESS } from "../../../protocol/operations";
import { decodeRevert } from "../../../protocol/revert";
import type { Intent, Plan, Skip } from "../../intent";
import { BUNDLE_RELAY_FIELDS, BundleRelay, type BundleRelayOptions } from "../../kit/bundle-relay";
import { BOT_TIMEOUT_MS, providerRule } from "../../kit/chains";
import {
  assertDirectTurns,
  auctionOutsideAtlas,
  directTurnData,
  gasLimitOf,
  readDirectBid,
} from "../../kit/direct-turn";
import { FeedDecimals } from "../../kit/feed-decimals";
import { readStored } from "../../kit/stored";
import type { BidTerms, Json, Outcome, Settlement, Simulated, Venue, VenueContext } from "../../venue";
import type { AtlasAuction, AtlasBid } from "../atlas/types";
import { readEvent } from "./events";
import { type OpenBundle, openBundleSchema, watchBundle } from "./inclusion";
import { followStream } from "./stream";

const SLOT_SECONDS = 12;

/** What `mevShareVenue` takes. */
export interface MevShareVenueOptions extends BundleRelayOptions {
  /** A bidding key of the solver, connected to a node. It needs ether for a transaction's gas, which a win pays back. */
  wallet: Signer;
  /** A solver that inherits `DirectTurns`. */
  solver: string;
  /** Default: Flashbots' stream for Ethereum. */
  streamUrl?: string;
  /** Default: `mev-share`. */
  name?: string;
  /** The time between looks at the chain. Default: 2,000. */
  pollMs?: number;
}

const OPTIONS = z.strictObject({
  ...BUNDLE_RELAY_FIELDS,
  wallet: withMethods<Signer>("an ethers wallet", "getAddress", "signTransaction"),
  solver: address,
  streamUrl: httpUrl.default("https://mev-share.flashbots.net"),
  name: z.string().default("mev-share"),
  pollMs: milliseconds.default(2_000),
});

interface PreparedBackrun {
  transaction: UnsignedTx;
  bidAmount: bigint;
  head: number;
}

/**
 * MEV-Share on Ethereum, for a strategy that was written for `atlasVenue`. The bid goes to the block's builder.
 * @example engine.add(mevShareVenue({ wallet, solver, authSigner }), strategy);
 */
export function mevShareVenue(options: MevShareVenueOptions): Venue<AtlasAuction, AtlasBid> {
  return new MevShareVenue(readOptions(OPTIONS, options, "mevShareVenue"));
}

class MevShareVenue implements Venue<AtlasAuction, AtlasBid, PreparedBackrun> {
  readonly name: string;
  readonly #settings: z.output<typeof OPTIONS>;
  readonly #rpc: Rpc;
  readonly #relay: BundleRelay;
  readonly #decimals: FeedDecimals;
  #account!: KeyAccount;
  #chainId = 0;
  #head!: Block;
  #feed?: AbortController;
  #garbage = 0;

  constructor(settings: z.output<typeof OPTIONS>) {
    const provider = check(providerRule, settings.wallet.provider, "The wallet's provider", "INVALID_CONFIG");
    this.name = settings.name;
    this.#settings = settings;
    this.#rpc = withLimits(ethersRpc(provider), { timeoutMs: BOT_TIMEOUT_MS });
    this.#decimals = new FeedDecimals(this.#rpc);
    this.#relay = new BundleRelay(settings);
  }

  async start(context: VenueContext<AtlasAuction>): Promise<void> {
    const { wallet, solver, streamUrl } = this.#settings;
    const rpc = this.#rpc;
    const { signal } = (this.#feed = new AbortController());
    [this.#account, this.#chainId, this.#head] = await Promise.all([
      ethersKeyAccount(wallet),
      getChainId(rpc),
      waitForBlock(rpc),
    ]);
    await assertDirectTurns(rpc, solver, this.#account.address);
    void this.#followHead(context, signal);

    let isDown = false;
    await new Promise<void>((attempted) => {
      const up = (): void => {
        isDown = false;
        context.log("feed.subscribed");
        context.health();
        context.condition?.("stream");
        attempted();
      };
      const down = (reason: string, retryMs: number): void => {
        const problem = new Error(`No connection to the stream: ${reason}.`);
        context.log("feed.disconnected", { reason, retryMs }, "warn");
        context.condition?.("stream", problem);
        // One outage is one failure, however many attempts it takes.
        if (!isDown) context.health(problem);
        isDown = true;
        attempted();
      };
      const listener = { up, down, event: (data: string) => this.#offer(context, data) };
      void followStream(streamUrl, listener, signal, rpc.clock).then(attempted);
    });
  }

  stop(): void {
    this.#feed?.abort();
  }

  async simulate({ payload }: Intent<AtlasAuction>, plan: Plan<AtlasBid>): Promise<Simulated<PreparedBackrun> | Skip> {
    const bid = readDirectBid(plan.action);
    if (!bid) return { skip: "loan", detail: "The bid takes a loan from Atlas, and this venue has none." };
    const [rpc, chainId, from, to] = [this.#rpc, this.#chainId, this.#account.address, this.#settings.solver];
    const charge = payload.maxCharge(bid);
    const deadline =
      Math.max(this.#head.timestamp, Math.floor(rpc.clock.now() / 1_000)) + SLOT_SECONDS * (this.#relay.blocks + 2);
    // Twin events would otherwise sign one transaction, and both count its win. The solver ignores what follows the call.
    const tag = hashText(payload.auctionId).slice(0, 8);
    const data = directTurnData({ data: bid.data, toBuilder: bid.bidAmount, toKey: charge, deadline }) + tag;
    const request = { to, data, gasLimit: gasLimitOf(bid) };
    // Bundles do not queue: all have the next nonce, and the first that lands voids the others.
    const [failure, nonce, head] = await Promise.all([
      this.#tryAtNewPrice({ ...request, from }, payload),
      getNonce(rpc, from),
      waitForBlock(rpc),
    ]);
    if (failure) return failure;
    const ether = { chainId, token: ZERO_ADDRESS };
    const transaction = { ...request, chainId, nonce, fees: { max: payload.maxFeePerGas, tip: 0n } };
    return {
      prepared: { transaction, bidAmount: bid.bidAmount, head: Math.max(head.number, this.#head.number) },
      costs: [charge, bid.bidAmount].map((amount) => ({ ...ether, amount })),
      funding: [],
    };
  }

  bidOf({ bidAmount: amount, head: block }: PreparedBackrun): BidTerms {
    const { solver } = this.#settings;
    return { chainId: this.#chainId, token: ZERO_ADDRESS, amount, block, signer: this.#account.address, solver };
  }

  async settle(
    { id }: Intent<AtlasAuction>,
    { transaction, head }: PreparedBackrun,
    settlement: Settlement,
  ): Promise<Outcome> {
    const { signal } = settlement;
    const signed = await this.#account.signTransaction(transaction);
    const bundle: OpenBundle = {
      ...{ version: 1, chainId: this.#chainId, solver: this.#settings.solver, hash: `0x${hashWords(signed.slice(2))}` },
      ...{ firstBlock: head + 1, lastBlock: head + this.#relay.blocks },
    };
    await settlement.checkpoint(bundle);
    const sending = this.#relay.send(signed, { head, after: id.split(":")[0], signal });
    settlement.sent();
    // A relay that fails may have passed the bundle on, so the chain decides.
    const refusal = await sending.then(
      () => undefined,
      (error: unknown) => (isRpcError(error) ? error.summary : Promise.reject(error as Error)),
    );
    const outcome = await watchBundle(this.#rpc, bundle, this.#settings.pollMs, signal);
    if (outcome.status !== "lost" || refusal === undefined) return outcome;
    return { ...outcome, status: "failed", cause: "relay", detail: refusal, costless: true };
  }

  recover(state: Json, { signal }: Omit<Settlement, "funding">): Promise<Outcome> {
    return watchBundle(this.#rpc, readStored(openBundleSchema, state, "bundle"), this.#settings.pollMs, signal);
  }

  #offer(context: VenueContext<AtlasAuction>, data: string): void {
    const events = readEvent(data);
    // Logged at each power of two, so that a flood cannot fill the log.
    if (!events && Number.isInteger(Math.log2(++this.#garbage)))
      context.log("feed.garbage", { messages: this.#garbage });
    // The base fee can rise by an eighth in each block.
    const rises = BigInt(this.#relay.blocks);
    const gasPrice = ((this.#head.baseFee ?? 0n) * 9n ** rises) / 8n ** rises + 1n;
    const deadline = this.#rpc.clock.now() + SLOT_SECONDS * 1_000;
    for (const [index, { hash, hints }] of (events ?? []).entries()) {
      const id = index === 0 ? hash : `${hash}:${index}`;
      const payload = auctionOutsideAtlas({ auctionId: id, hints, chainId: this.#chainId, gasPrice });
      context.offer({ id, deadline, legs: [], counterparties: [], payload });
    }
  }

  /** A backrun of a swap cannot be simulated, since the event hides the swap. */
  async #tryAtNewPrice(request: Parameters<typeof call>[1], { hints }: AtlasAuction): Promise<Skip | undefined> {
    const { aggregator, medianPrice } = hints as Record<string, string | undefined>;
    if (!aggregator || !medianPrice) return undefined;
    const { reverted, data } = await this.#decimals.use(aggregator, (decimals) =>
      call(this.#rpc, request, { overrides: feedOverride(aggregator, BigInt(medianPrice), decimals) }),
    );
    return reverted ? { skip: "simulation", detail: decodeRevert(data).name ?? data.slice(0, 10) } : undefined;
  }

  async #followHead(context: VenueContext<AtlasAuction>, signal: AbortSignal): Promise<void> {
    const rpc = withLimits(this.#rpc, { signal });
    while (!signal.aborted) {
      try {
        await sleep(this.#settings.pollMs, { signal, clock: rpc.clock });
        const [head, balance] = await Promise.all([waitForBlock(rpc), getBalance(rpc, this.#account.address)]);
        if (head.number >= this.#head.number) this.#head = head;
        const isShort = balance < gasLimitOf({}) * (head.baseFee ?? 0n);
        context.condition?.("node");
        context.condition?.(
          "gas",
          isShort ? `${this.#account.address} has too little ether for a backrun's gas.` : undefined,
        );
      } catch (error) {
        if (!signal.aborted) context.condition?.("node", error as Error);
      }
    }
  }
}
