import type { Flag } from "../protocol/flags";

/** What each flag does when it is on. */
export const FLAG_MEANINGS: Record<Flag, string> = {
  userNoncesSequential: "a user's operations run only in the order of their nonces",
  dappNoncesSequential: "an auctioneer's operations run only in the order of their nonces",
  requirePreOps: "_checkUserOperation and _preOpsCall run before the user's call",
  trackPreOpsReturnData: "the later hooks get what _preOpsCall returned",
  trackUserReturnData: "the later hooks get what the user's call returned",
  delegateUser: "the user's call is a delegatecall, so its target acts as the environment",
  requirePreSolver: "_preSolverCall runs before each solver, and can fail it",
  requirePostSolver: "_postSolverCall runs after each solver, and can fail it",
  zeroSolvers: "the user's call runs even if nobody bids",
  reuseUserOp: "a failed metacall reverts, so the user's nonce stays unspent",
  userAuctioneer: "the user's session key may run the auction",
  solverAuctioneer: "a solver that is the only bidder and the bundler may run the auction",
  unknownAuctioneer: "anyone may run the auction",
  verifyCallChainHash: "the bundler cannot drop or reorder the auctioneer's bids",
  forwardReturnData: "solvers get the tracked data too",
  requireFulfillment: "without a winner the metacall reverts, the user's call included",
  trustedOpHash: "solvers bid without seeing the user's call, and trust its session key",
  invertBidValue: "a bid is what the solver takes, so the lowest is best",
  exPostBids: "Atlas tries every solver on chain to find out what it pays",
  multipleSuccessfulSolvers: "every solver runs, several can win, and solved is always false",
  checkMetacallGasLimit: "the bundler must send close to the estimated gas limit",
};
