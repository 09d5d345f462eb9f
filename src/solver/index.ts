export { chainlinkPrices, type ChainlinkPricesOptions } from "./chainlink-prices";
export type { Constraint, Constraints } from "./constraints";
export type { Ending } from "./ending";
export { SolverEngine } from "./engine/engine";
export type { Amount, Asset, Holding, Intent, Plan, Skip, Strategy } from "./intent";
export type { BandReport, Inventory } from "./inventory/types";
export type { Journal, JournalRecord } from "./journal/types";
export type { Health } from "./telemetry/health";
export type { LogRecord } from "../service/log";
export type { EngineOptions } from "./options";
export { fixedPrices, type Prices } from "./prices";
export type { Json, Outcome, Settlement, Simulated, Venue, VenueContext } from "./venue";

export {
  chainSources,
  createRouter,
  encodeRoute,
  type MarketRouter,
  type Pool,
  type QuotedRoute,
  type QuoteSource,
  type Route,
  type Router,
} from "../markets";
export { aerodrome, balancerV2, balancerV3, curve, pancakeV3, uniswapV2, uniswapV3, uniswapV4 } from "../markets";
export {
  type IndexProgress,
  type LendingMarket,
  type LendingMarketOptions,
  type LendingSnapshot,
  type Liquidation,
  type LiquidationPair,
  type LiquidationRefusal,
  openLendingMarket,
  type Position,
  type PriceUpdate,
} from "../markets";
export { RouteExecutor__factory } from "../generated/factories/helpers/RouteExecutor__factory";

export type { Bot } from "./bot/context";
export type { BotEnv } from "./bot/env";
export { planBid } from "./bot/plan-bid";
export type { BotConfig, BotDefinition } from "./bot/definition";
export { runBot } from "./bot/run";

export { chooseLiquidations } from "./liquidator/choose";
export { type LiquidatorOptions, setUpLiquidator } from "./liquidator/set-up";
export type { LiquidationChoice, LiquidationState, LiquidatorCosts } from "./liquidator/types";

export { failoverProvider } from "./kit/chains";
export type { Submission, SubmissionHooks, Submitted, Submitter } from "./kit/submitter";
export { walletSubmitter } from "./kit/wallet-submitter";

export { atlasOptionsFromEnv } from "./venues/atlas/environment";
export type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "./venues/atlas/types";
export { atlasVenue } from "./venues/atlas/venue";

export { directVenue, type DirectVenueOptions } from "./venues/direct/venue";
export { mevShareVenue, type MevShareVenueOptions } from "./venues/mev-share/venue";

export type { Erc7683VenueOptions } from "./venues/erc7683/options";
export type { Erc7683Order } from "./venues/erc7683/order";
export { type Erc7683Action, erc7683Venue } from "./venues/erc7683/venue";

export { httpOrderFeed } from "./venues/uniswapx/http-feed";
export type { DutchOrder, DutchTerms, FeedSink, OrderFeed, SignedOrder, UniswapXAction } from "./venues/uniswapx/types";
export { type UniswapXVenue, uniswapXVenue, type UniswapXVenueOptions } from "./venues/uniswapx/venue";
