import type { Signer } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import type { PartialUserOperation } from "../../../protocol/gateway-wire";

/** A bonded account, and the solver contract that accepts its bids. */
export interface Bidder {
  signer: Pick<Signer, "getAddress" | "signTypedData" | "signMessage">;
  contract: string;
}

/** What `atlasVenue` takes. */
export interface AtlasVenueOptions {
  /** The gateway's WebSocket, with its path. */
  url: string;
  /** From `connectAtlas`. Auctions on any other chain or deployment are ignored. */
  client: AtlasClient;
  /** The modules whose auctions are offered. */
  modules: readonly string[];
  /** They take turns, so each contract must be able to run every bid. Several keys may share one contract. */
  bidders: readonly Bidder[];
  /** Default: `atlas`. An engine needs a different one for each chain. */
  name?: string;
  /** How long the gateway keeps an auction open. Default: 2,000. */
  auctionMs?: number;
  /** Default: 1, since Atlas fails and charges a signer's second operation in a block. */
  openBidsPerSigner?: number;
  /** Whether auctions for one aggregator and report, of which only one lands, count as one open bid. Default: true. */
  shareTwins?: boolean;
  /** Whether a bid is simulated at the price that its auction's hints give an aggregator. Default: true. */
  simulateHints?: boolean;
  /** Where to ask for results. Default: `url`, over HTTP. */
  resultsUrl?: string;
  /** The time between pings. Three without a sign of life end the connection. Default: 5,000. */
  pingMs?: number;
  /** The time between looks at the chain while a bid is open. Default: 500. */
  pollMs?: number;
  /** How long after its auction a bid without a trace counts as lost. Default: 120,000. */
  outcomeMs?: number;
}

/** A strategy's answer to an auction. */
export interface AtlasBid {
  bidAmount: bigint;
  /** The call that the solver contract makes on itself. */
  data: string;
  /** A loan from Atlas. Default: none. */
  value?: bigint;
  /** Default: the module's limit. Less needs less bond, and lowers the quoted cost. */
  gas?: bigint;
  /** Added to `data` as a solver's `withLimits` adds them. Only a solver that is built on the kit enforces them. */
  limits?: {
    /** The least that the turn must keep after its bid, in the bid token. */
    minProfit: bigint;
    /** The most, in wei, that Atlas may hold the bond liable for. Default: worked out from the auction. */
    maxGasCost?: bigint;
  };
}

/** An auction, as a strategy sees it. With `hints`, the user and the call are hidden. */
export interface AtlasAuction extends PartialUserOperation {
  auctionId: string;
  /** What bids are paid in. The zero address is the native token. */
  bidToken: string;
  /** The most that a win costs in gas and surcharges, in wei. */
  maxCharge(bid: Pick<AtlasBid, "data" | "gas" | "limits">): bigint;
}
