import type { Reason } from "../explain/types";
import { orderBids } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";
import type { Bundle, SolverOperation } from "../protocol/operations";
import { buildDAppOperation } from "../sdk/actions/build-dapp-operation";
import { readModule } from "../sdk/actions/module";
import { simulateMetacall } from "../sdk/actions/simulate";
import { sortBids } from "../sdk/actions/sort-bids";
import { checkBid } from "./check-bid";
import { fitsMetacall } from "./gas-limit";
import { DROPPED, simulationReason, troubleOf } from "./reasons";
import type { Lot } from "./types";

/** The bids to send, in the metacall's order, and why each of the others is left out. */
export interface Selection {
  kept: SolverOperation[];
  dropped: Map<SolverOperation, Reason>;
}

/**
 * Validates, simulates and orders an auction's bids.
 * @param charged Signers that have had their one operation of this block.
 */
export async function selectBids(
  lot: Lot,
  bids: readonly SolverOperation[],
  charged: ReadonlySet<string>,
): Promise<Selection> {
  const { context, userOp } = lot;
  const { bidToken } = await readModule(context, userOp.control, userOp);
  const blockGas = (await context.provider.getBlock("latest"))?.gasLimit ?? TRANSACTION_GAS_CAP;
  const auctioneer = await lot.auctioneer.getAddress();
  const { kept, dropped }: Selection = { kept: [], dropped: new Map() };

  async function findPlace(bid: SolverOperation): Promise<Reason | undefined> {
    if (charged.has(bid.from)) return DROPPED.sameBlock;
    if (kept.some(({ from }) => from === bid.from)) return DROPPED.oneEach;
    if (hasFlag(userOp.callConfig, "solverAuctioneer") && kept.at(0)?.from === auctioneer) return DROPPED.alone;
    return (await fitsMetacall(lot, [...kept, bid], blockGas)) ? undefined : DROPPED.full;
  }

  for (const bid of lot.keepOrder ? bids : orderBids(bids, userOp.callConfig)) {
    const judge = async (): Promise<Reason | undefined> =>
      (await checkBid(lot, bid, bidToken)) ?? (await findPlace(bid)) ?? (await tryAlone(lot, bid));
    // One bid that upsets the node must not cost the others their auction.
    const reason = await judge().catch(troubleOf);
    if (reason) dropped.set(bid, reason);
    else kept.push(bid);
    // A node in this process answers without yielding, which would starve the sockets.
    await new Promise(setImmediate);
  }
  // Atlas ranks ex-post bids itself, and gives a tie to the later position.
  if (hasFlag(userOp.callConfig, "exPostBids") && !lot.keepOrder) kept.reverse();
  return { kept, dropped };
}

/** A lot's bundle with these bids. Its dApp operation is unsigned. */
export async function draftBundle(lot: Lot, solverOps: SolverOperation[]): Promise<Bundle> {
  const { context, userOp, auctioneer: from, bundler } = lot;
  return { userOp, solverOps, dAppOp: await buildDAppOperation(context, { userOp, solverOps, from, bundler }) };
}

// Each bid goes to the Sorter alone, since all of them together may not fit in a call.
async function tryAlone(lot: Lot, bid: SolverOperation): Promise<Reason | undefined> {
  const { context, userOp } = lot;
  const bundle = await draftBundle(lot, [bid]);
  const simulation = await simulateMetacall(context, bundle);
  const sorted = !context.contracts.sorter || (await sortBids(context, userOp, [bid])).length > 0;
  if (simulation.success) return sorted ? undefined : DROPPED.sorter;
  return simulationReason(context, bundle, simulation);
}
