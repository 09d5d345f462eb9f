export { populateCall } from "../../adapters/viem/populate-call";
export type { ExplainOptions, Explanation } from "../../explain";
export type { GatewayOptions } from "../../gateway";
export type { BidOptions, Fault } from "../bid";
export type { DrillFinding, DrillReport, DrillRule, DrillScenario } from "../drill/report";
export {
  assertFailedIn,
  assertNotWonBy,
  assertRejectedAs,
  assertSolverOutcome,
  assertUnsolved,
  assertWonBy,
} from "./assertions";
export { type AtlasFixture, atlasFixture } from "./fixture";
export { assertEmitted, assertEtherChange, assertRevertedWith, assertTokenChange } from "./transaction-assertions";
export type {
  Aave,
  AuctionRequest,
  AuctionResult,
  Bid,
  Gateway,
  MetacallRequest,
  MetacallResult,
  MockBidOptions,
  MockIntentModule,
  MockModule,
  MockObjectiveModule,
  MockObjectiveSolver,
  MockSolver,
  Morpho,
  NonstandardToken,
  Solver,
  Svr,
  TestLendingMarket,
  TestPool,
  TestPriceFeed,
  TestRouter,
  TestToken,
  TestWETH,
} from "./types";
