export { encodeRoute } from "./encode";
export { createRouter, type Router, type RouteRequest, type RouterOptions } from "./router";
export type { Hop, Pool, Quote, QuoteRequest, QuoteSource, Route } from "./types";
export { uniswapV2, type UniswapV2Options, uniswapV3, type UniswapV3Options } from "./uniswap";
