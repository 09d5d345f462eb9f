import type { ValidCallsResult } from "./enums";
import { AtlasError } from "../base/errors";
import { type CallConfigLike, encodeCallConfig, type Flag, hasFlag } from "./flags";

/** Two flags that Atlas refuses together. */
export interface IllegalPair {
  readonly flags: readonly [Flag, Flag];
  /** What `verifyCallConfig` answers. */
  readonly result: ValidCallsResult;
  /** Why the two cannot work together, as a clause that can follow a colon. */
  readonly reason: string;
  /** False if a module with this pair deploys, and then has every metacall rejected. */
  readonly refusedByConstructor: boolean;
}

/** All illegal pairs, in the order in which Atlas checks them. */
export const ILLEGAL_PAIRS: readonly IllegalPair[] = [
  {
    flags: ["trackPreOpsReturnData", "trackUserReturnData"],
    result: "InvalidCallConfig",
    reason: "Atlas passes one piece of return data to the later hooks, not two",
    refusedByConstructor: true,
  },
  {
    flags: ["multipleSuccessfulSolvers", "exPostBids"],
    result: "ExPostBidsAndMultipleSuccessfulSolversNotSupportedTogether",
    reason: "each bid is discovered as if its solver ran alone, which stops being true once another has won",
    refusedByConstructor: false,
  },
  {
    flags: ["multipleSuccessfulSolvers", "invertBidValue"],
    result: "InvertsBidValueAndMultipleSuccessfulSolversNotSupportedTogether",
    reason: "the winners' bids are added up as revenue, and an inverted bid is a cost",
    refusedByConstructor: false,
  },
  {
    flags: ["multipleSuccessfulSolvers", "zeroSolvers"],
    result: "NeedSolversForMultipleSuccessfulSolvers",
    reason: "an auction with several winners needs at least one solver",
    refusedByConstructor: false,
  },
  {
    flags: ["multipleSuccessfulSolvers", "solverAuctioneer"],
    result: "SolverCannotBeAuctioneerForMultipleSuccessfulSolvers",
    reason: "a solver that runs the auction must be its only bidder",
    refusedByConstructor: false,
  },
  {
    flags: ["multipleSuccessfulSolvers", "requireFulfillment"],
    result: "CannotRequireFulfillmentForMultipleSuccessfulSolvers",
    reason: "an auction with several winners never counts as solved, so it could never be fulfilled",
    refusedByConstructor: false,
  },
  {
    flags: ["userNoncesSequential", "dappNoncesSequential"],
    result: "BothUserAndDAppNoncesCannotBeSequential",
    reason: "the user's order and the auctioneer's could disagree, and then each would wait for the other",
    refusedByConstructor: true,
  },
  {
    flags: ["exPostBids", "invertBidValue"],
    result: "InvertBidValueCannotBeExPostBids",
    reason: "Atlas cannot discover a bid that the solver withdraws",
    refusedByConstructor: true,
  },
];

/** Every illegal pair in a config, the one that Atlas would report first. Empty if the config is legal. */
export function validateCallConfig(config: CallConfigLike): IllegalPair[] {
  const packed = encodeCallConfig(config);
  return ILLEGAL_PAIRS.filter(({ flags }) => flags.every((flag) => hasFlag(packed, flag)));
}

/** Throws `ILLEGAL_CALL_CONFIG`, naming every illegal pair of the module called `name`. */
export function assertLegalCallConfig(config: CallConfigLike, name = "A module"): void {
  const pairs = validateCallConfig(config);
  if (pairs.length === 0) return;
  throw new AtlasError(
    "ILLEGAL_CALL_CONFIG",
    pairs.map(({ flags, reason }) => `${name} cannot use ${flags[0]} with ${flags[1]}: ${reason}.`).join("\n"),
    pairs.length === 1 ? "Drop one of them." : "Drop one flag of each pair.",
  );
}
