export type { ExplainOptions, Explanation } from "../explain";
export type { GatewayOptions } from "../gateway";
export type {
  MockIntentModule,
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
export type { BidOptions, Fault } from "./bid";
export type { DrillFinding, DrillReport, DrillRule, DrillScenario } from "./drill/report";
export { type AtlasFixture, atlasFixture } from "./with-ethers/fixture";
export { atlasMatchers } from "./with-ethers/matchers";
export type {
  Aave,
  AuctionRequest,
  AuctionResult,
  Bid,
  Gateway,
  MetacallRequest,
  MetacallResult,
  MockBidOptions,
  MockSolver,
  Morpho,
  Solver,
  Svr,
} from "./with-ethers/types";
