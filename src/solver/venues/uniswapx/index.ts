export { httpOrderFeed, type HttpOrderFeedOptions } from "./http-feed";
export type { UniswapXStrategyOptions } from "./strategy";
export type { DutchOrder, DutchTerms, FeedSink, OrderFeed, SignedOrder, UniswapXAction } from "./types";
export { type UniswapXOptions, type UniswapXVenue, uniswapXVenue } from "./venue";
