import type { BigNumberish } from "../../core/input";
import type { LibraryTypes, PlainTypes } from "../library";

/** Where a token's price comes from. Give one of the two. */
export interface PriceOptions<Types extends LibraryTypes = PlainTypes> {
  /** The first answer of a new feed with 8 decimals, which `setPrice` moves. */
  price?: BigNumberish;
  /** A feed of your own, such as the secondary proxy of `atlas.svr()`. */
  feed?: Types["addressLike"];
}

/** What Aave and Morpho both take. The price is the collateral's. Default: 2,000. */
export interface PairOptions<Types extends LibraryTypes = PlainTypes> extends PriceOptions<Types> {
  /** WETH or a test token. Default: WETH. */
  collateral?: Types["addressLike"];
  /** WETH or a test token, which is worth one dollar. Default: a new USDC, with 6 decimals. */
  debt?: Types["addressLike"];
  /** Whether debts grow with time. Default: false, which keeps amounts round. */
  interest?: boolean;
}

/** What Aave allows against a collateral, in basis points. */
export interface AaveTerms {
  /** The most that can be borrowed. Default: 8,000, or `threshold` if that is less. */
  ltv?: BigNumberish;
  /** The debt above which a position can be liquidated. Default: 8,300. */
  threshold?: BigNumberish;
  /** What a liquidator takes, the principal included. Default: 10,500. */
  bonus?: BigNumberish;
}

/** A token that Aave lends, and takes as collateral. */
export interface AaveReserveOptions<Types extends LibraryTypes = PlainTypes> extends PriceOptions<Types>, AaveTerms {
  token: Types["addressLike"];
  /** Aave's share of the bonus, in basis points. Default: 1,000. */
  protocolFee?: BigNumberish;
}

/** An eMode category. Its terms default to 9,300, 9,500 and 10,100. */
export interface AaveEModeOptions<Types extends LibraryTypes = PlainTypes> extends AaveTerms {
  /** Default: every reserve. */
  collaterals?: readonly Types["addressLike"][];
  /** Default: every reserve. */
  debts?: readonly Types["addressLike"][];
}

/** The Aave to deploy. The terms and the fee are those of `collateral`. */
export interface AaveOptions<Types extends LibraryTypes = PlainTypes>
  extends PairOptions<Types>, Omit<AaveReserveOptions<Types>, "token"> {
  /** Reserves beyond `collateral` and `debt`. One for either of these replaces its settings. */
  reserves?: readonly AaveReserveOptions<Types>[];
  /** Their ids count from 1. */
  eModes?: readonly AaveEModeOptions<Types>[];
}

/** An amount of the market's own `collateral` or `debt`, or a list of tokens with their amounts. */
export type Amounts<Types extends LibraryTypes = PlainTypes> =
  BigNumberish | readonly (readonly [token: Types["addressLike"], amount: BigNumberish])[];

/** What a deployed Aave and a market of Morpho both have. Contracts are connected to governance, which owns them. */
export interface LendingFixture<Types extends LibraryTypes> {
  /** Aave's pool, or Morpho itself. */
  readonly address: Types["address"];
  readonly collateral: Types["contracts"]["TestToken"];
  readonly debt: Types["contracts"]["TestToken"];
  /** The address of the collateral's feed. */
  readonly feed: Types["address"];
  /** A borrower's health in the latest block. It can be liquidated below 1e18. */
  healthOf(borrower: Types["addressLike"]): Promise<bigint>;
}

/** Aave 3.6, with a billion of each token to lend. */
export interface Aave<Types extends LibraryTypes = PlainTypes> extends LendingFixture<Types> {
  readonly pool: Types["contracts"]["External"];
  readonly oracle: Types["contracts"]["External"];
  readonly configurator: Types["contracts"]["External"];
  /**
   * Has a new account supply and borrow, and gives its address.
   * @example const borrower = await aave.openPosition({ collateral: parseEther("100"), debt: 155_000_000000n });
   */
  openPosition(position: {
    collateral: Amounts<Types>;
    debt: Amounts<Types>;
    eMode?: number;
  }): Promise<Types["address"]>;
  /** Moves a feed that the fixture deployed. Default: the collateral's. */
  setPrice(price: BigNumberish, token?: Types["addressLike"]): Promise<void>;
}

/** The market to create on Morpho. */
export interface MorphoOptions<Types extends LibraryTypes = PlainTypes> extends PairOptions<Types> {
  /** The debt above which a position can be liquidated, where 1e18 is all of the collateral's worth. Default: 0.86e18. */
  lltv?: BigNumberish;
}

/** A market of Morpho Blue, with a billion of its debt token to lend. */
export interface Morpho<Types extends LibraryTypes = PlainTypes> extends LendingFixture<Types> {
  readonly morpho: Types["contracts"]["External"];
  readonly id: `0x${string}`;
  /** What Morpho's functions take for this market. */
  readonly params: Record<"loanToken" | "collateralToken" | "oracle" | "irm", Types["address"]> & { lltv: bigint };
  /** Has a new account supply collateral and borrow, and gives its address. */
  openPosition(position: { collateral: BigNumberish; debt: BigNumberish }): Promise<Types["address"]>;
  /** Moves the feed, if the fixture deployed it. */
  setPrice(price: BigNumberish): Promise<void>;
  /** Creates another market on the same Morpho. `debt` defaults to this market's. */
  createMarket(options?: MorphoOptions<Types>): Promise<Morpho<Types>>;
}

/** Real lending markets, compiled from their makers' packages. The first call in a project can take a minute. */
export interface LendingMarkets<Types extends LibraryTypes> {
  /**
   * Deploys Aave 3.6. It needs `@aave-dao/aave-v3-origin` in the project.
   * @example const aave = await atlas.deployAave({ price: 2_000n * 10n ** 8n });
   */
  deployAave(options?: AaveOptions<Types>): Promise<Aave<Types>>;
  /**
   * Deploys Morpho Blue with one market. It needs `@morpho-org/morpho-blue` in the project.
   * @example const morpho = await atlas.deployMorpho({ collateral: wbtc, price: 60_000n * 10n ** 8n });
   */
  deployMorpho(options?: MorphoOptions<Types>): Promise<Morpho<Types>>;
}
