import { getBlock } from "../chain/reads";
import { buildDAppOperation } from "../core/actions/build-dapp-operation";
import { readModule } from "../core/actions/module";
import { simulateMetacall } from "../core/actions/simulate";
import { sortBids } from "../core/actions/sort-bids";
import { hasCalculator, priceOfRead } from "../core/price";
import type { Reason } from "../explain";
import { isOrderedAuction, MAX_ORDERED_BIDS } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import type { Bundle, SolverOperation } from "../protocol/operations";
import { checkBid } from "./check-bid";
import { fitsMetacall } from "./gas-limit";
import { policyOf } from "./policy";
import { DROPPED, reasonOfError, simulationReason } from "./reasons";
import type { AuctionParams } from "./types";

/** The bids to send, in the metacall's order, and why each of the others is left out. */
export interface BidSelection {
  kept: SolverOperation[];
  dropped: Map<SolverOperation, Reason>;
}

/**
 * On a rollup, the price that the metacall will pay, which its estimates and simulations must name.
 * Elsewhere undefined: no estimate depends on it, and bids are simulated at the user's fee cap.
 */
export async function priceOfAuction({ context, userOp, send = {} }: AuctionParams): Promise<bigint | undefined> {
  return hasCalculator(context) ? priceOfRead(context, userOp.maxFeePerGas, send) : undefined;
}

/** Validates, simulates and orders an auction's bids. */
export async function selectBids(
  params: AuctionParams,
  bids: readonly SolverOperation[],
  gasPrice: bigint | undefined,
): Promise<BidSelection> {
  const { context, userOp } = params;
  const policy = policyOf(params);
  const { bidToken } = await readModule(context, userOp.control, userOp);
  const blockGas = (await getBlock(context.rpc))?.gasLimit ?? TRANSACTION_GAS_CAP;
  const auctioneer = params.auctioneer.address;
  const { kept, dropped }: BidSelection = { kept: [], dropped: new Map() };

  async function checkRoom(bid: SolverOperation): Promise<Reason | undefined> {
    if (kept.some(({ from }) => from === bid.from)) return DROPPED.oneEach;
    if (hasFlag(userOp.callConfig, "solverAuctioneer") && kept.at(0)?.from === auctioneer) return DROPPED.alone;
    if (isOrderedAuction(userOp.callConfig) && kept.length >= MAX_ORDERED_BIDS) return DROPPED.outranked;
    return (await fitsMetacall(params, [...kept, bid], { blockGas, gasPrice })) ? undefined : DROPPED.full;
  }

  async function reasonToDrop(bid: SolverOperation): Promise<Reason | undefined> {
    return (
      (await checkBid(params, bid, bidToken)) ??
      policy.screen(bid) ??
      (await checkRoom(bid)) ??
      (await simulateAlone(params, bid, gasPrice))
    );
  }

  for (const bid of policy.rank(bids, userOp)) {
    // One bid that makes the node fail must not cost the others their auction.
    const reason = await reasonToDrop(bid).catch(reasonOfError);
    if (reason) dropped.set(bid, reason);
    else kept.push(bid);
    // A node in this process answers without yielding, which would starve the sockets.
    await new Promise(setImmediate);
  }
  return { kept: policy.arrange(kept, userOp), dropped };
}

/** An auction's bundle with these bids. Its dApp operation is unsigned. */
export async function draftBundle(params: AuctionParams, solverOps: SolverOperation[]): Promise<Bundle> {
  const { context, userOp } = params;
  const [from, bundler] = [params.auctioneer.address, params.bundler.address];
  return { userOp, solverOps, dAppOp: await buildDAppOperation(context, { userOp, solverOps, from, bundler }) };
}

// Each bid goes to the Sorter alone, since all of them together may not fit in a call.
async function simulateAlone(
  params: AuctionParams,
  bid: SolverOperation,
  gasPrice: bigint | undefined,
): Promise<Reason | undefined> {
  const { context, userOp } = params;
  const bundle = await draftBundle(params, [bid]);
  const simulation = await simulateMetacall(context, bundle, { gasPrice });
  if (!simulation.success) return simulationReason(context, bundle, simulation, gasPrice);
  const passesSorter = !context.addresses.sorter || (await sortBids(context, userOp, [bid], { gasPrice })).length > 0;
  return passesSorter ? undefined : DROPPED.sorter;
}
