export { encodeRoute } from "./encode";
export { createRouter, type Router } from "./router";
export type { QuoteSource, Route } from "./types";
export { uniswapV2, uniswapV3 } from "./uniswap";
