// The public types of `hardhat-atlas/auctioneer`. They name neither ethers' types nor viem's, since a project may have only one.
import type { GoodRecord } from "../../auctioneer";
import type { Eip1193Provider } from "../../core/prepare";
import type { LogRecord } from "../../service/log";
import type { MetricsOptions } from "../../service/status-server";
import type { GatewayLimits } from "../settings";

/**
 * Who signs: a private key, the address of an account that the node signs for, an ethers signer, or a viem account or
 * wallet client. One that asks a remote service will do, if it can sign typed data or, as a bundler, transactions.
 */
export type AuctioneerSigner = string | { signTypedData(...args: never[]): Promise<string> };

/** An amount in the smallest unit. Text may name a unit, as in "0.1 ether" or "5 gwei". */
type Amount = bigint | number | string;

/** What an auctioneer accepts, and what it spends. */
export interface AuctioneerPolicy {
  /** With any, an app must send one of them. Default: none. */
  apiKeys?: readonly string[];
  /** How many blocks ahead a deadline may be. Default: the module's `maxDeadlineBlocks()`, or 150. */
  maxDeadlineBlocks?: number;
  /** The highest `userOp.gas`. Default: 2,000,000. */
  maxUserGas?: Amount;
  /** The highest gas limit of a metacall. Default: 16,000,000. */
  maxMetacallGas?: Amount;
  /** The wei that may go to gas that is not refunded, in any hour. Default: 0.25 ether. */
  gasBudgetPerHour?: Amount;
  /** The part of that budget that one user may use, from 0 to 1. Default: 0.2. */
  userShare?: number;
  /** Operations a minute from one API key, or with none from one signer. Default: 120. */
  ratePerUser?: number;
  /** Requests a minute from one IP address. Default: 600. */
  ratePerAddress?: number;
  /** Whether an app may take the operations and send the metacall itself. Default: true. */
  allowUnbundled?: boolean;
  /** The length of an auction that names none. Default: 2,000. */
  auctionMs?: number;
  /** The longest that an app may ask for. Default: 10,000. */
  maxAuctionMs?: number;
  /** A floor on bids, in the smallest unit of the bid token. Default: 0. */
  minBid?: Amount;
  /** The most bids in a metacall. Default: 16. */
  maxBids?: number;
  /** How many of those places go first to solvers with a good record. Default: 0. */
  prioritySlots?: number;
  /** What makes a record good. Default: 3 wins, and 80% of its turns won. */
  goodRecord?: Partial<GoodRecord>;
  /** Signers that count as having a good record, and that `onlyWhitelistedSolvers` admits. */
  listedSolvers?: readonly string[];
  /** How long to wait for the best bid's signer while it is in another metacall. Default: 5,000. */
  signerWaitMs?: number;
}

/** How metacalls are sent. */
export interface BundlingOptions {
  /** Where signed transactions go, in place of `rpc`. */
  privateRpc?: string;
  /** The time between fee bumps. Default: 4,000. */
  bumpMs?: number;
  /** How long a metacall may wait to be mined before it is cancelled. Default: 60,000. */
  timeoutMs?: number;
  /** Blocks, counting its own, before a metacall has ended. Default: 1. */
  confirmations?: number;
  /** A bundler with fewer wei is warned of. Default: 0.05 ether. */
  lowBalance?: Amount;
}

/** What `createAuctioneer` takes. */
export interface AuctioneerOptions {
  /** The chain: an HTTP URL, several to fail over between, or an EIP-1193 provider. */
  rpc: string | readonly string[] | Eip1193Provider;
  /** If given, a node on another chain is refused. */
  chainId?: number;
  /** The only modules that are served. One may have a floor of its own. */
  modules: readonly (string | { address: string; minBid?: Amount })[];
  /** Atlas's Sorter, on a chain that is not in the address book. It adds a check of each bid's bond. */
  sorter?: string;
  /** A signatory of each module. It signs dApp operations, and needs no funds. */
  auctioneer: AuctioneerSigner;
  /** The accounts that send metacalls. Nothing else may send from them. Default: the auctioneer. */
  bundlers?: readonly AuctioneerSigner[];
  /** Default: 127.0.0.1. */
  host?: string;
  /** Default: 8547. With 0, the system picks one. */
  port?: number;
  /** The pages that may call it, as in "https://app.example", or "*". Default: those on loopback. */
  origins?: readonly string[];
  /** How many proxies of yours stand in front, each adding to X-Forwarded-For. Default: 0. */
  proxies?: number;
  policy?: AuctioneerPolicy;
  bundling?: BundlingOptions;
  limits?: Partial<GatewayLimits & { connectionsPerAddress: number }>;
  /** Runs and simulates auctions, and neither sends a metacall nor gives one out. */
  dryRun?: boolean;
  /** A file, or false for none. Default: `.atlas/auctioneer/CHAIN_ID/journal.jsonl`. */
  journal?: string | false;
  /** A file, or false for none. Default: `books.jsonl` beside the journal. */
  books?: string | false;
  /** Serves `/metrics` on a port of its own, and no longer on `port`. */
  metrics?: MetricsOptions;
  /** Gets each event. Default: a line of JSON on standard output. */
  log?: ((record: LogRecord) => unknown) | false;
  /** How long `close` waits for auctions and their metacalls. Default: 30,000. */
  drainMs?: number;
  /** Whether SIGTERM closes the auctioneer, and then ends the process. Default: true. */
  drainOnSigterm?: boolean;
}

/** Whether an auctioneer can do its work now. */
export interface AuctioneerHealth {
  /** `down`: it can settle no operation. `degraded`: it can, and something needs attention. */
  status: "ok" | "degraded" | "down";
  /** Why the status is not `ok`, a sentence for each cause. */
  reasons: string[];
  dryRun: boolean;
  /** The latest block that the node has told of. */
  block: number;
  openAuctions: number;
  pendingTransactions: number;
  /** Connections that have subscribed. */
  solvers: number;
  bundlers: { address: string; balance: bigint; low: boolean }[];
  /** In wei, for the last hour. */
  gasBudget: { limit: bigint; used: bigint };
}

/** An auctioneer that is listening. */
export interface Auctioneer {
  /** The WebSocket URL for solvers. */
  readonly url: string;
  /** The URL for apps, result queries, `/health` and `/metrics`. */
  readonly httpUrl: string;
  /** Where `/health` and `/metrics` are, which is `httpUrl` unless `metrics` was given. */
  readonly metricsUrl: string;
  readonly chainId: number;
  /** The address that signs dApp operations. */
  readonly auctioneer: string;
  readonly bundlers: readonly string[];
  /** What `/health` answers. */
  health(): Promise<AuctioneerHealth>;
  /** Resolves once `count` solvers have subscribed. It throws after 30 seconds. */
  subscribers(count?: number): Promise<void>;
  /** Refuses new operations, lets those under way end, and frees the port and the files. */
  close(): Promise<void>;
}
