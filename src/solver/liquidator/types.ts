import type { LendingSnapshot, LiquidationPair, Position, QuotedRoute } from "../../markets";

/** An amount to sell, or an amount to buy. */
export type SwapRequest = { tokenIn: string; tokenOut: string; gasPrice: bigint } & (
  { amountIn: bigint } | { amountOut: bigint }
);

/** All that a choice of liquidations depends on. Its addresses are in lower case, and nothing in it asks a node. */
export interface LiquidationState {
  weth: string;
  /** The market at the auction's prices. */
  market: Pick<LendingSnapshot, "liquidatable" | "liquidate" | "largest">;
  /** The tokens that may be seized or repaid. */
  tokens: ReadonlySet<string>;
  /** The best route, or undefined if there is none. */
  route(request: SwapRequest): Pick<QuotedRoute, "hops" | "amountIn" | "amountOut" | "gas"> | undefined;
  /** The most gas that the bid may have. */
  gasLimit: bigint;
  /** What borrowing the repayment costs, in basis points. */
  loanFeeBps: bigint;
}

/** How a solver contract liquidates, and about how much gas each part takes. */
export interface LiquidatorCosts {
  /** Once a bid. */
  turn: number;
  /** For each pair of tokens. */
  batch: number;
  /** For each liquidation of a position with one collateral and one debt. */
  position: number;
  /** For each further collateral or debt of that position. Default: 0. */
  token?: number;
  /** For each swap, on top of its route's gas. Default: 0. */
  swap?: number;
  /** Whether each position has a swap of its own. Default: false, for one swap a batch. */
  swapsEachPosition?: boolean;
  /** The most liquidations in a bid. Default: as many as the gas allows. */
  maxPositions?: number;
}

/** Positions of one pair of tokens, and on Morpho of one market. */
export interface LiquidationBatch extends LiquidationPair {
  market: Position["market"];
  /** `limit` is the most to repay. A borrower comes twice if it is still under after the first time. */
  targets: { borrower: string; limit: bigint }[];
  /** From `encodeRoute`: from the collateral to the debt token. Empty if they are the same. */
  route: string;
}

/** What to do in one bid, in order: the batches, and then the sales. */
export interface LiquidationChoice {
  batches: LiquidationBatch[];
  /** Each collateral that is left over, with its route to WETH. */
  sales: { token: string; route: string }[];
  /** In wei, before gas and the bid. */
  profit: bigint;
  /** The gas to sign. */
  gas: bigint;
}
