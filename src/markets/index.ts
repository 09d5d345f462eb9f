export { chainSources } from "./chain-sources";
export { encodeRoute } from "./encode";
export { feedOverride } from "./lending/feed-override";
export type * from "./lending/types";
export { KINDS } from "./pools";
export type { QuotedRoute, RouteOptions } from "./route";
export { createRouter, type MarketRouter, type Router } from "./router";
export { aerodrome, balancerV2, balancerV3, curve, pancakeV3, uniswapV2, uniswapV3, uniswapV4 } from "./sources";
export type { Pool, QuoteSource, Route } from "./types";
