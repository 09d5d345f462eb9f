import type { BigNumberish } from "../../core/input";
import type { BiddingOptions, GatewayOptions, GatewayServer } from "../../gateway";
import type { SvrHints } from "../../protocol/svr";
import type { MetacallResult } from "../explain";
import type { GasLimitOptions } from "../gas-limits";
import type { AuctionBids } from "../gateway";
import type { LibraryTypes, PlainTypes } from "../library";
import type { MetacallRequest } from "../metacall";

/** A feed whose updates are auctioned. */
export interface SvrFeedOptions {
  /** The first answer. Default: 2,000. */
  price?: BigNumberish;
  /** Default: 8. */
  decimals?: number;
  /** After how many seconds markets see an update that nobody bought. Default: 10. */
  cutoff?: number;
}

/** The first feed, the module and the gateway. The solvers' gas limit is 6,000,000 unless given. */
export interface SvrOptions extends SvrFeedOptions, GasLimitOptions, GatewayOptions {}

/** How a report is auctioned. */
export interface SvrUpdateOptions<Types extends LibraryTypes = PlainTypes> extends Omit<BiddingOptions, "hints"> {
  /** Whether two oracle nodes each open an auction for the report. Default: false. */
  twins?: boolean;
  /** The only twin that may land. Default: the first to close with a sound bid. */
  lands?: 0 | 1;
  /** Signers for whom one of the two bid slots is kept. */
  reputable?: readonly Types["addressLike"][];
  /** Hints that replace the true ones. `undefined` leaves one out. */
  hints?: Record<string, unknown>;
}

/** What became of a report. */
export interface SvrUpdate<Types extends LibraryTypes = PlainTypes> {
  price: bigint;
  /** The report's true hints. */
  hints: SvrHints;
  /** One auction, or two twins. One that sent no metacall has no `result`. */
  auctions: (AuctionBids<Types> & { result?: MetacallResult<Types> })[];
  /** The metacall that landed. An update that nobody bought has none. */
  result?: MetacallResult<Types>;
}

/** An aggregator behind its two proxies. */
export interface SvrFeed<Types extends LibraryTypes = PlainTypes> {
  /** What the hints name. */
  readonly aggregator: Types["address"];
  /** The secondary proxy, to give a lending market. It has an auctioned price at once. */
  readonly feed: Types["address"];
  /** The standard proxy. It still has the old price during the solvers' turns. */
  readonly standardFeed: Types["address"];
  /**
   * Signs a report, auctions it, and then sends its public copy.
   * @example const { result } = await svr.update(1_800n * 10n ** 8n, { twins: true, bids: 1 });
   */
  update(price: BigNumberish, options?: SvrUpdateOptions<Types>): Promise<SvrUpdate<Types>>;
  /** Signs a report, and gives its metacall without solvers, for `atlas.metacall` or `atlas.drillSolver`. */
  request(price: BigNumberish): Promise<MetacallRequest<Types>>;
  /** Signs a report and sends its metacall with these solvers, with no auction and no public copy. */
  metacall(price: BigNumberish, request?: Partial<MetacallRequest<Types>>): Promise<MetacallResult<Types>>;
  /** Gives both proxies a price at once, with no auction. */
  setPrice(price: BigNumberish): Promise<void>;
  /** Mines a block after the cutoff, in which `feed` has the updates that nobody bought. */
  passCutoff(): Promise<void>;
}

/** A rehearsal of Chainlink SVR: a module, a feed, and a gateway on loopback. */
export interface Svr<Types extends LibraryTypes = PlainTypes> extends SvrFeed<Types>, GatewayServer {
  /** The module, for a bot's `MODULES`. */
  readonly control: Types["address"];
  /** The account that gets the bids. */
  readonly beneficiary: Types["address"];
  /** Whether the proxies are Chainlink's own, from `@chainlink/abi`. */
  readonly hasRealProxy: boolean;
  /** Deploys another feed, whose updates go through the same module and gateway. */
  addFeed(options?: SvrFeedOptions): Promise<SvrFeed<Types>>;
}
