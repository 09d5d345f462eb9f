export type { ExplainOptions, Explanation } from "../explain";
export type { GatewayOptions } from "../gateway";
export type {
  MockModule,
  MockObjectiveModule,
  MockObjectiveSolver,
  NonstandardToken,
  TestLendingMarket,
  TestPool,
  TestPriceFeed,
  TestRouter,
  TestToken,
  TestWETH,
} from "../generated";
export type { Bid, BidOptions, Fault, MockBidOptions } from "./bid";
export type { DrillFinding, DrillReport, DrillRule, DrillScenario } from "./drill/report";
export type { MetacallResult } from "./explain";
export { type AtlasFixture, atlasFixture } from "./fixture";
export type { AuctionRequest, AuctionResult, Gateway } from "./gateway";
export { atlasMatchers } from "./matchers";
export type { MetacallRequest } from "./metacall";
export type { MockSolver, Solver } from "./solvers";
