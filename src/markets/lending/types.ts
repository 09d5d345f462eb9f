// Every address that a market gives is in lower case, and it takes them in any case.

/** A report that has not landed yet: the aggregator that it is for, and the price in that feed's decimals. */
export interface PriceUpdate {
  aggregator: string;
  price: bigint;
}

/** A position's collateral or debt in one token, with interest. */
export interface PositionBalance {
  token: string;
  amount: bigint;
  /** What the market's oracle makes of it: in Aave's base currency, and elsewhere in units of the debt token. */
  value: bigint;
}

/** What names a market of Morpho Blue. */
export interface MorphoMarketParams {
  loanToken: string;
  collateralToken: string;
  oracle: string;
  irm: string;
  lltv: bigint;
}

/** What one borrower owes and has pledged, at a snapshot's prices and time. */
export interface Position {
  borrower: string;
  /** On Morpho, the market that it is in. */
  market?: MorphoMarketParams & { id: string };
  /** On Morpho, its borrow shares. */
  shares?: bigint;
  /** On Aave, its eMode category, or 0. */
  eMode?: number;
  /** It can be liquidated below 1e18. */
  health: bigint;
  collaterals: PositionBalance[];
  debts: PositionBalance[];
}

/** The token that a liquidation takes, and the one that it repays. */
export interface LiquidationPair {
  collateral: string;
  debt: string;
}

/** The exact result of one call that liquidates. */
export interface Liquidation extends LiquidationPair {
  /** What the liquidator pays, in the debt token. */
  repaid: bigint;
  /** What the liquidator gets, in the collateral token. */
  received: bigint;
  /** The collateral that goes to the protocol on top of that. */
  protocolFee: bigint;
  /** How much of this debt is written off. */
  badDebt: bigint;
  /** The amount to pass: Aave's `debtToCover`, or Morpho's `repaidShares` or `seizedAssets`. */
  argument: { name: "debtToCover" | "repaidShares" | "seizedAssets"; amount: bigint };
  /** The position afterwards, which the same snapshot can liquidate again. */
  after: Position;
}

/** Why the market would revert. */
export interface LiquidationRefusal {
  refused: "healthy" | "dust" | "paused" | "no-collateral" | "no-debt" | "no-liquidity" | "no-price" | "too-small";
}

/** A market at one set of prices and one time. It asks no node. Use it before the next `await`, as the index moves on. */
export interface LendingSnapshot {
  /** The positions that can be liquidated, the least healthy first. */
  liquidatable(): Position[];
  /** A borrower's position, if it has debt. On Morpho, `id` picks among several markets. */
  position(borrower: string, id?: string): Position | undefined;
  /** What the market does when it is asked to take `repay` of the debt. Default: as much as it will. */
  liquidate(position: Position, pair: LiquidationPair, repay?: bigint): Liquidation | LiquidationRefusal;
  /** The largest liquidation that the market accepts and that repays at most `limit`. It steps back from Aave's dust. */
  largest(position: Position, pair: LiquidationPair, limit?: bigint): Liquidation | LiquidationRefusal;
}

/** How far the index has got. */
export interface IndexProgress {
  /** First the logs name the borrowers, and then their positions are read. */
  stage: "logs" | "positions";
  /** In blocks, or in positions. */
  done: number;
  total: number;
}

/** Which market to open, and how to index it. */
export interface LendingMarketOptions {
  /** `"test"` is the fixture's `TestLendingMarket`. */
  protocol: "aave" | "morpho" | "test";
  /** Aave's pool, Morpho itself, or the test market. */
  address: string;
  /** On Morpho, the ids of the markets to follow. Anyone can create one, so there is no default. */
  ids?: readonly string[];
  /** Aggregators, or their proxies, that must each move a price of this market. Others are found without it. */
  feeds?: readonly string[];
  /** The block in which the search for borrowers starts. Default: the one in which the market was deployed. */
  fromBlock?: number;
  /** A folder in which to keep the index between runs. Default: it is kept in memory only. */
  directory?: string;
  onProgress?: (progress: IndexProgress) => void;
  /** Ends the first build of the index. What has been stored stays. */
  signal?: AbortSignal;
}

/** A lending market's borrowers, prices and rules, in memory. */
export interface LendingMarket {
  readonly protocol: LendingMarketOptions["protocol"];
  readonly address: string;
  /** The block that it is current to, with its time in seconds. */
  readonly block: { number: number; timestamp: number };
  /** The number of positions with debt. */
  readonly size: number;
  /** Every token that it lends or takes as collateral. */
  readonly tokens: readonly { address: string; decimals: number }[];
  /** The aggregators that are known to move its prices. */
  readonly aggregators: readonly string[];
  /** The tokens whose price an aggregator moves. One that is new to it moves none, and the next `sync` tries it. */
  movedBy(aggregator: string): readonly string[];
  /**
   * The market as it would be after these updates.
   * @param timestamp Up to when interest runs, in seconds. Default: the time of `block`.
   */
  at(updates?: PriceUpdate | readonly PriceUpdate[], timestamp?: number): LendingSnapshot;
  /** The state overrides under which an `eth_call` sees these updates. */
  overrides(updates: PriceUpdate | readonly PriceUpdate[]): Record<string, object>;
  /** Catches up with the chain: events, reorgs, prices, rates and settings. If it throws, call it again later. */
  sync(): Promise<void>;
  /** Stores the index, and gives up its file. */
  close(): Promise<void>;
}
