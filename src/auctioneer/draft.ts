import { buildDAppOperation } from "../core/actions/build-dapp-operation";
import { hasCalculator, priceOfRead } from "../core/price";
import type { Bundle, SolverOperation } from "../protocol/operations";
import type { AuctionParams } from "./types";

/**
 * On a rollup, the price that the metacall will pay, which its estimates and simulations must name.
 * Elsewhere undefined: no estimate depends on it, and bids are simulated at the user's fee cap.
 */
export async function priceOfAuction({
  context,
  userOp,
  send = {},
}: Pick<AuctionParams, "context" | "userOp" | "send">): Promise<bigint | undefined> {
  return hasCalculator(context) ? priceOfRead(context, userOp.maxFeePerGas, send) : undefined;
}

/** An auction's bundle with these bids. Its dApp operation is unsigned. */
export async function draftBundle(params: AuctionParams, solverOps: SolverOperation[]): Promise<Bundle> {
  const { context, userOp } = params;
  const [from, bundler] = [params.auctioneer.address, params.bundler.address];
  return { userOp, solverOps, dAppOp: await buildDAppOperation(context, { userOp, solverOps, from, bundler }) };
}
