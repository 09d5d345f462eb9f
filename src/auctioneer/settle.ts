// From an auction's close to its delivery: choose the bids, sign, simulate, and hand the bundle to the policy.
import type { Clock } from "../base/clock";
import { withTimeout } from "../base/timeout";
import type { Reason } from "../explain";
import type { SolverOperation } from "../protocol/operations";
import type { Auction } from "./auction";
import type { BidVerdict } from "./bid-checks";
import type { BusySigners } from "./busy-signers";
import { draftBundle } from "./draft";
import { gasLimitFor, readRollupGas } from "./gas-limit";
import { policyOf } from "./policy";
import { reasonOfError, resultOfBid, UNSENT } from "./reasons";
import { type BidSelection, selectBids, type SelectionInput } from "./select-bids";
import { simulateDraft, simulateTransaction } from "./simulate-bundle";
import type { AuctionParams, AuctionSettlement, Delivery, ReadyBundle } from "./types";

/** What a settlement needs of the auctioneer. */
export interface SettlementDeps {
  busy: BusySigners;
  clock: Clock;
  /** Aborts once nothing more may be sent or waited for. */
  signal: AbortSignal;
  /** Throws if the auctioneer has been closed. */
  assertOpen(): void;
}

/** A selection whose signers are held until `release`. */
interface HeldSelection extends BidSelection {
  gasPrice?: bigint;
  release(): void;
}

/**
 * Settles an auction that has closed. A bundle that fails its simulation is tried again with every bid checked anew,
 * then with the best bid alone, and then with none.
 */
export async function settle(auction: Auction, deps: SettlementDeps): Promise<AuctionSettlement> {
  const { params, bids, checks } = auction;
  const policy = policyOf(params);
  policy.onClose();
  let cap: SelectionInput["cap"];
  for (let round = 0; ; round++) {
    const selection = await holdBids(auction, deps, cap);
    const end = (delivery: Delivery): AuctionSettlement => ({
      ...delivery,
      bids: bids.map((bid) => resultOfBid(bid, selection, delivery)),
    });
    try {
      deps.assertOpen();
      const { kept, gas, gasPrice } = selection;
      if (!policy.shouldSend(kept, params.userOp)) return end({ reason: cap?.reason ?? UNSENT });
      const refusal = await policy.reserve(gas, gasPrice);
      if (refusal) return end({ reason: refusal });

      const ready = await prepareBundle(params, kept, gasPrice).catch((error: unknown) => {
        if (policy.simulatesBundle) return reasonOfError(error);
        throw error;
      });
      deps.assertOpen();
      if ("bundle" in ready) {
        const expected = bids.map((bid) => resultOfBid(bid, selection, { bundle: ready.bundle }));
        const delivery = await policy.deliver({ ...ready, bids: expected, signal: deps.signal }, params);
        if (delivery.result) policy.onResult(delivery.result);
        return end(delivery);
      }
      if (round === 0) checks.forget();
      else if (kept.length === 0) return end({ reason: ready });
      else cap = { bids: kept.length > 1 ? 1 : 0, reason: ready };
    } finally {
      selection.release();
    }
  }
}

async function holdBids(auction: Auction, deps: SettlementDeps, cap: SelectionInput["cap"]): Promise<HeldSelection> {
  const { params, checks } = auction;
  const { busy, clock, signal } = deps;
  const policy = policyOf(params);
  const ranked = policy.rank(auction.bids, params.userOp);
  const isBusy = (signer: string): boolean => busy.released(signer) !== undefined;
  const patientUntil = clock.now() + policy.signerWaitMs;
  const terms = await checks.terms();

  let verdicts = await verdictsOf(auction, ranked);
  for (;;) {
    const doubtful = ranked.filter((bid) => verdicts.get(bid)!.mayPass && !isBusy(bid.from));
    if (policy.checksOnArrival && doubtful.length > 0) {
      checks.forget(doubtful);
      verdicts = await verdictsOf(auction, ranked);
    }
    // Dropping the best bid would cost the user more than waiting a block for its signer does.
    const best = ranked.find((bid) => {
      const { broken, failure, mayPass } = verdicts.get(bid)!;
      return !broken && (!failure || (mayPass && isBusy(bid.from)));
    });
    const released = best && busy.released(best.from);
    const ms = patientUntil - clock.now();
    if (!released || ms <= 0 || signal.aborted) break;
    await withTimeout(released, { ms, clock, signal }).catch(() => undefined);
  }
  const selection = selectBids(params, { verdicts, terms, isBusy, cap });
  return { ...selection, gasPrice: terms.gasPrice, release: busy.claim(selection.kept.map(({ from }) => from)) };
}

async function verdictsOf(
  { params, checks }: Auction,
  ranked: readonly SolverOperation[],
): Promise<Map<SolverOperation, BidVerdict>> {
  const { inProcess } = params.context.rpc;
  if (!inProcess) for (const bid of ranked) void checks.verdict(bid);
  const verdicts = new Map<SolverOperation, BidVerdict>();
  for (const bid of ranked) {
    verdicts.set(bid, await checks.verdict(bid));
    // A node in this process answers without yielding, which would starve the sockets.
    if (inProcess) await new Promise(setImmediate);
  }
  return verdicts;
}

/** Signs a bundle and finds its gas limit, or says why it would fail. It takes two round trips at most. */
async function prepareBundle(
  params: AuctionParams,
  solverOps: SolverOperation[],
  gasPrice: bigint | undefined,
): Promise<ReadyBundle | Reason> {
  const policy = policyOf(params);
  const draft = await draftBundle(params, solverOps);
  const [failure, rollupGas, bundle] = await Promise.all([
    policy.simulatesBundle ? simulateDraft(params, draft, gasPrice) : undefined,
    readRollupGas(params, solverOps, gasPrice),
    policy.sign(draft, params),
  ]);
  const ready = { bundle, gasPrice, gasLimit: gasLimitFor(params.userOp, solverOps, rollupGas) };
  return policy.simulatesBundle ? (failure ?? (await simulateTransaction(params, ready)) ?? ready) : ready;
}
