// A hinted auction hides the user's operation. So its bid is simulated in a metacall of our own, in which the aggregator
// has the hinted price already and the module does nothing. That is one `eth_call`, with no signature.
import type { AtlasClient } from "../../../adapters/ethers/client";
import { toQuantity } from "../../../base/bigint";
import { TimeoutError, withTimeout } from "../../../base/timeout";
import { isRpcError } from "../../../chain/errors";
import { type Simulation, simulateOverridden } from "../../../core/actions/simulate";
import { runtimeCode } from "../../../generated/bytecode/ModuleOverride";
import { feedOverride } from "../../../markets";
import { hashText, word } from "../../../protocol/encoding";
import { type Flag, hasFlag } from "../../../protocol/flags";
import { type SolverOperation, ZERO_ADDRESS } from "../../../protocol/operations";
import { FeedDecimals } from "../../kit/feed-decimals";
import type { ResolvedBidder } from "./bidders";
import type { HintedUpdate } from "./hints";
import { type AuctionTerms, knownUserOperation } from "./terms";
import type { AtlasAuction } from "./types";

/** Nobody has its key, so its first nonce stays free. */
const USER = `0x${hashText("hardhat-atlas simulated user").slice(0, 40)}`;
/** No real module answers it, so a node that ignores overrides fails the user's call, and not the bid. */
const NO_CALL = "0xffffffff";
const AMPLE_BALANCE = toQuantity(2n ** 128n);
/** With these, a solver's turn depends on what the module does. */
const NEEDS_MODULE: Flag[] = ["requirePreSolver", "invertBidValue", "forwardReturnData"];
/** How long a node that refuses overrides is left alone, since each refusal takes several tries. */
const PAUSE_MS = 60_000;

/** One bid to simulate. */
export interface HintedBid {
  auction: AtlasAuction;
  terms: AuctionTerms;
  update: HintedUpdate;
  bidder: ResolvedBidder;
  draft: SolverOperation;
  /** When to stop waiting for the node, in milliseconds since the epoch. */
  until: number;
}

/** Why a bid could not be simulated. */
export interface Unsimulated {
  reason: string;
  error?: unknown;
}

/** Simulates bids on oracles' updates. */
export class HintedSimulator {
  readonly #decimals: FeedDecimals;
  #pausedUntil = 0;

  constructor(private readonly client: AtlasClient) {
    this.#decimals = new FeedDecimals(client.rpc);
  }

  /** The Simulator's verdict. It never rejects: the gateway simulates too, so a node's fault need not cost the auction. */
  async simulate(bid: HintedBid): Promise<Simulation | Unsimulated> {
    const { clock } = this.client.rpc;
    if (NEEDS_MODULE.some((flag) => hasFlag(bid.terms.module.callConfig, flag))) return { reason: "module-hooks" };
    if (clock.now() < this.#pausedUntil) return { reason: "no-overrides" };
    const running = this.#decimals.use(bid.update.aggregator, (decimals) => this.#run(bid, decimals));
    // A refusal may come after the bid has stopped waiting.
    running.catch((error: unknown) => {
      if (refusesOverrides(error)) this.#pausedUntil = clock.now() + PAUSE_MS;
    });
    try {
      return await withTimeout(running, { ms: Math.max(bid.until - clock.now(), 1), clock });
    } catch (error) {
      if (error instanceof TimeoutError) return { reason: "slow-node" };
      return { reason: refusesOverrides(error) ? "no-overrides" : "node-error", error };
    }
  }

  async #run({ auction, terms, update, bidder, draft }: HintedBid, decimals: number): Promise<Simulation> {
    const { client } = this;
    const { control } = auction;
    const userOp = { ...knownUserOperation(auction, terms), from: USER, nonce: 1n, dapp: control, data: NO_CALL };
    const own = { from: bidder.address, solver: bidder.contract, userOpHash: client.hashUserOperation(userOp) };
    const solverOps = [{ ...draft, ...own }];
    // Atlas asks no signature of a solver that is the bundler.
    const closing = { userOp, solverOps, from: ZERO_ADDRESS, bundler: bidder.address, nonce: 0n };
    const slots = [userOp.callConfig, draft.bidToken].map((value, slot) => [`0x${word(slot)}`, `0x${word(value)}`]);
    const overrides = {
      ...feedOverride(update.aggregator, update.price, decimals),
      [control.toLowerCase()]: { code: runtimeCode, stateDiff: Object.fromEntries(slots) as object },
      [bidder.address.toLowerCase()]: { balance: AMPLE_BALANCE },
    };
    const dAppOp = await client.buildDAppOperation(closing);
    return simulateOverridden(client, { userOp, solverOps, dAppOp }, overrides);
  }
}

function refusesOverrides(error: unknown): boolean {
  return isRpcError(error, "refused", "unsupported") && !/fee|gas/i.test(error.reason);
}
