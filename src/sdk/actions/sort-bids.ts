import { orderBids } from "../../protocol/bids";
import { AtlasError } from "../../base/errors";
import type { SolverOperation, UserOperation } from "../../protocol/operations";
import type { AtlasContext } from "../context";
import { pricedCall, priceOfRead, type PriceOptions } from "../price";

/** Drops the bids that the Sorter says cannot win in the next block, and returns the rest, best first. */
export async function sortBids(
  context: AtlasContext,
  userOp: UserOperation,
  solverOps: readonly SolverOperation[],
  options: PriceOptions = {},
): Promise<SolverOperation[]> {
  const { sorter } = context.contracts;
  if (!sorter) {
    throw new AtlasError(
      "SORTER_UNKNOWN",
      `The Atlas at ${context.addresses.atlas} does not record its Sorter, and none was given.`,
      "Pass sorter to connectAtlas, or use orderBids, which orders bids without checking them.",
    );
  }
  const data = sorter.interface.encodeFunctionData("sortBids", [userOp, [...solverOps]]);
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  const answer = await pricedCall(context, context.addresses.sorter!, data, gasPrice, "pending");
  const kept = sorter.interface.decodeFunctionResult("sortBids", answer)[0] as unknown[];
  const plain = [...kept].map((op) => (op as { toObject(): SolverOperation }).toObject());
  // The Sorter puts the highest first even where the lowest is best.
  return orderBids(plain, userOp.callConfig);
}
