import { z } from "zod";
import { ethersRpc } from "../../../adapters/ethers/rpc";
import { sleep } from "../../../base/clock";
import { address, callback, milliseconds, readOptions } from "../../../base/options";
import { estimateGas } from "../../../chain/call";
import { isRpcError } from "../../../chain/errors";
import type { Rpc } from "../../../chain/ports";
import { waitForBlock } from "../../../chain/reads";
import { waitForReceipt } from "../../../chain/receipts";
import { hashText } from "../../../protocol/encoding";
import { ZERO_ADDRESS } from "../../../protocol/operations";
import { decodeRevert } from "../../../protocol/revert";
import type { Intent, Plan, Skip } from "../../intent";
import { dataFee } from "../../kit/data-fee";
import {
  assertDirectTurns,
  auctionOutsideAtlas,
  directTurnData,
  outcomeOfTurn,
  readDirectBid,
} from "../../kit/direct-turn";
import { type Fill, recoverFill, sendFill } from "../../kit/fill";
import { type Submitter, submitterShape } from "../../kit/submitter";
import type { Json, Outcome, Settlement, Simulated, Venue, VenueContext, Withdrawn } from "../../venue";
import type { AtlasAuction, AtlasBid } from "../atlas/types";

const TURN_MS = 30_000;

/** What `directVenue` takes. */
export interface DirectVenueOptions {
  /** Sends from a bidding key of the solver, which needs ether for gas. A win pays that back. */
  submitter: Submitter;
  /** A solver that inherits `DirectTurns`. */
  solver: string;
  /** Names what is there for the taking at present, such as the borrowers who are under. Undefined if nothing is. */
  opportunity(this: void): string | undefined | Promise<string | undefined>;
  /** How soon the same opportunity is offered again. Default: 60,000. */
  retryMs?: number;
  /** The time between calls of `opportunity`. Default: 1,000. */
  pollMs?: number;
  /** Default: `direct`. */
  name?: string;
}

const OPTIONS = z.strictObject({
  submitter: submitterShape,
  solver: address,
  opportunity: callback<DirectVenueOptions["opportunity"]>(),
  retryMs: milliseconds.default(60_000),
  pollMs: milliseconds.default(1_000),
  name: z.string().default("direct"),
});

/**
 * Runs a strategy that was written for `atlasVenue` with no auction, for what is open to all. Its intents have the hint
 * `direct: true`, and the strategy's bid is not paid.
 * @example engine.add(directVenue({ submitter, solver, opportunity: () => sunkBorrowers().join() || undefined }), strategy);
 */
export function directVenue(options: DirectVenueOptions): Venue<AtlasAuction, AtlasBid> {
  return new DirectVenue(readOptions(OPTIONS, options, "directVenue"));
}

class DirectVenue implements Venue<AtlasAuction, AtlasBid, Fill> {
  readonly name: string;
  readonly #settings: z.output<typeof OPTIONS>;
  readonly #rpc: Rpc;
  #feed?: AbortController;
  /** One at a time, since two would go for the same thing. */
  #open?: string;

  constructor(settings: z.output<typeof OPTIONS>) {
    this.name = settings.name;
    this.#settings = settings;
    this.#rpc = ethersRpc(settings.submitter.provider);
  }

  async start(context: VenueContext<AtlasAuction>): Promise<void> {
    const { signal } = (this.#feed = new AbortController());
    await assertDirectTurns(this.#rpc, this.#settings.solver, this.#settings.submitter.address);
    void this.#watch(context, signal);
  }

  stop(): void {
    this.#feed?.abort();
  }

  ended({ id }: { id: string }): void {
    if (id === this.#open) this.#open = undefined;
  }

  async simulate({ payload, deadline }: Intent<AtlasAuction>, plan: Plan<AtlasBid>): Promise<Simulated<Fill> | Skip> {
    const bid = readDirectBid(plan.action);
    if (!bid) return { skip: "loan", detail: "The bid takes a loan from Atlas, and this venue has none." };
    const { submitter, solver } = this.#settings;
    const { chainId, address: account } = submitter;
    const seconds = Math.max((await waitForBlock(this.#rpc)).timestamp + TURN_MS / 1_000, Math.ceil(deadline / 1_000));
    const turn = (toKey: bigint): Pick<Fill, "to" | "data" | "value"> => ({
      to: solver,
      data: directTurnData({ data: bid.data, toBuilder: 0n, toKey, deadline: seconds }),
      value: 0n,
    });
    let gasUsed: bigint;
    try {
      gasUsed = await estimateGas(this.#rpc, { from: account, ...turn(1n) }, "latest");
    } catch (error) {
      if (isRpcError(error, "revert")) return explainRevert(error.data!);
      throw error;
    }
    const charge = {
      chainId,
      token: ZERO_ADDRESS,
      amount: gasUsed * payload.maxFeePerGas + (await dataFee(submitter, turn(1n))),
    };
    const prepared = {
      ...turn(charge.amount),
      approvals: [],
      deadline,
      gasUsed,
      maxFeePerGas: 2n * payload.maxFeePerGas,
    };
    return { prepared, costs: [charge], funding: [[{ ...charge, account }]] };
  }

  async settle(_intent: Intent<AtlasAuction>, fill: Fill, settlement: Settlement): Promise<Outcome | Withdrawn> {
    const checks = { obstacle: () => Promise.resolve(undefined), explain: explainRevert };
    return this.#withEarnings(await sendFill(this.#settings.submitter, fill, checks, settlement), settlement.signal);
  }

  async recover(state: Json, settlement: Omit<Settlement, "funding">): Promise<Outcome | Withdrawn> {
    return this.#withEarnings(await recoverFill(() => this.#settings.submitter, state, settlement), settlement.signal);
  }

  // A fill's result comes from token transfers, which leave out ether.
  async #withEarnings(ending: Outcome | Withdrawn, signal: AbortSignal): Promise<Outcome | Withdrawn> {
    if (!("status" in ending) || !ending.hash || ending.cause === "cancelled") return ending;
    const receipt = await waitForReceipt(this.#rpc, ending.hash, { signal });
    return receipt ? outcomeOfTurn(receipt, this.#settings.solver, this.#settings.submitter.chainId) : ending;
  }

  async #watch(context: VenueContext<AtlasAuction>, signal: AbortSignal): Promise<void> {
    const { submitter, opportunity, retryMs, pollMs } = this.#settings;
    const { clock } = this.#rpc;
    let last = { name: "", at: -Infinity };
    while (!signal.aborted) {
      try {
        await sleep(pollMs, { signal, clock });
        const name = this.#open === undefined ? await opportunity() : undefined;
        if (name === undefined || (name === last.name && clock.now() - last.at < retryMs)) continue;
        const gasPrice = await submitter.gasPrice();
        signal.throwIfAborted();
        last = { name, at: clock.now() };
        const id = (this.#open = `${last.at}-${hashText(name).slice(0, 8)}`);
        const payload = auctionOutsideAtlas({
          auctionId: id,
          hints: { direct: true },
          chainId: submitter.chainId,
          gasPrice,
        });
        context.offer({ id, deadline: last.at + TURN_MS, legs: [], counterparties: [], payload });
        context.condition?.("opportunity");
      } catch (error) {
        if (!signal.aborted) context.condition?.("opportunity", error as Error);
      }
    }
  }
}

function explainRevert(data: string): Skip {
  return { skip: "simulation", detail: decodeRevert(data).name ?? data.slice(0, 10) };
}
