import { AtlasError } from "../../base/errors";
import type { BlockTag } from "../../chain/reads";
import { orderBids } from "../../protocol/bids";
import { auctionData } from "../../protocol/calldata";
import type { SolverOperation, UserOperation } from "../../protocol/operations";
import { toSolverOperations, toUserOperation } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { pricedCall, priceOfRead, type PriceOptions } from "../price";
import { readPending } from "../read";

/** Drops the bids that the Sorter says cannot win in the next block, and returns the rest, best first. */
export async function sortBids(
  context: CoreContext,
  userOp: UserOperation,
  solverOps: readonly SolverOperation[],
  options: PriceOptions = {},
): Promise<SolverOperation[]> {
  const { atlas, sorter } = context.addresses;
  if (!sorter) {
    throw new AtlasError(
      "SORTER_UNKNOWN",
      `The Atlas at ${atlas} does not record its Sorter, and none was given.`,
      "Pass sorter to connectAtlas, or use orderBids, which orders bids without checking them.",
    );
  }
  const user = toUserOperation(userOp);
  const data = auctionData("sortBids", user, toSolverOperations(solverOps));
  const gasPrice = await priceOfRead(context, user.maxFeePerGas, options);
  const { decodeSolverOperations } = await import("../on-demand");
  const sort = async (block: BlockTag): Promise<SolverOperation[]> =>
    decodeSolverOperations(await pricedCall(context, sorter, data, gasPrice, block));
  const kept = await readPending(context.rpc, sort, ({ length }) => length === solverOps.length);
  // The Sorter puts the highest first even where the lowest is best.
  return orderBids(kept, user.callConfig);
}
