import type { Signer } from "ethers";
import { ethersAccount } from "../adapters/ethers/account";
import { ethersReceipt } from "../adapters/ethers/receipt";
import { signingAccount } from "../adapters/ethers/signing-account";
import { max } from "../base/bigint";
import type { TypedData } from "../chain/ports";
import type {
  AuctionParams,
  AuctionPolicy,
  BiddingOptions,
  BidResult,
  GatewayOptions,
  GatewayServer,
} from "../gateway";
import { hasFlag } from "../protocol/flags";
import { sameAddress } from "../protocol/operations";
import type { AtlasClient, UserOperation } from "../sdk";
import { toAddress } from "../core/input";
import { assertKnown } from "./bid";
import { type MetacallResult, withExplain } from "./explain";
import type { SignerLike } from "./hardhat-types";
import { type Accounts, buildBundle, type MetacallRequest, REQUEST_KEYS, sendOptionsOf } from "./metacall";
import { readOverrides, signWithOverrides } from "./overrides";

/** A metacall whose solvers bid through the gateway. */
export interface AuctionRequest extends Omit<MetacallRequest, "solvers">, BiddingOptions {}

/** An auction's metacall, and what became of each bid. */
export interface AuctionResult extends MetacallResult {
  auctionId: string;
  /** Every bid that was received, in the order of their arrival. `solvers` has only those that were sent. */
  bids: BidResult[];
}

/** An auction gateway on loopback, which speaks the production format. */
export interface Gateway extends GatewayServer {
  /** Signs a user operation, announces it, collects bids, and sends the metacall with those that pass. */
  auction(request: AuctionRequest): Promise<AuctionResult>;
}

/** What a gateway needs of the fixture. */
export interface GatewayDeps {
  client: AtlasClient;
  accounts: Accounts<SignerLike>;
  signers: Signer[];
  /** Runs an action if the fixture's Atlas is still on the chain. */
  live: <Value>(action: () => Promise<Value>) => Promise<Value>;
}

const AUCTION_KEYS = [...REQUEST_KEYS.filter((key) => key !== "solvers"), "hints", "bids", "auctionMs"];
const ARRIVAL_ORDER: Partial<AuctionPolicy> = { rank: (bids) => bids, arrange: (kept) => [...kept] };

/** Starts a gateway on the fixture's Atlas. The server's code loads only here. */
export async function gateway(deps: GatewayDeps, options: GatewayOptions = {}): Promise<Gateway> {
  const { findSignatory, isFork, startGateway } = await import("../gateway");
  const { client, accounts, signers, live } = deps;
  const chain = { context: client, accounts: await Promise.all(signers.map(ethersAccount)) };
  const { server, openAuction } = await startGateway(Promise.resolve(chain), options);

  /** On a fork the module may be somebody else's, of which `accounts.governance` is no signatory. */
  async function defaultAuctioneer(request: AuctionRequest): Promise<SignerLike> {
    if (!(await isFork(client))) return accounts.governance;
    const module = await toAddress(request?.module, "module");
    const isOwn = await client.contracts.verification.isDAppSignatory(module, await accounts.governance.getAddress());
    const found = isOwn ? undefined : await findSignatory(chain, module);
    return found ? signerOf(found) : accounts.governance;
  }

  async function run(request: AuctionRequest): Promise<AuctionResult> {
    assertKnown(Object.keys(request ?? {}), AUCTION_KEYS, "an option of auction");
    const prepare = async (underWay: UserOperation[]): Promise<AuctionParams> =>
      paramsOf(deps, { ...request, auctioneer: request?.auctioneer ?? (await defaultAuctioneer(request)) }, underWay);
    const { auction, settled } = await openAuction((underWay) => live(() => prepare(underWay)));
    const { result, bids } = await settled;
    const receipt = await ethersReceipt(client.provider, result!.receipt);
    return { ...withExplain(client, { ...result!, receipt }), auctionId: auction.id, bids };
  }

  return {
    ...server,
    auction(request) {
      const ended = run(request);
      // A test that fails before it awaits this would otherwise fail a second time, when the gateway is closed.
      ended.catch(() => undefined);
      return ended;
    },
  };
}

/** An account as the least that an operation's signer needs. */
function signerOf(account: AuctionParams["auctioneer"]): SignerLike {
  const signer: Pick<Signer, "getAddress" | "signTypedData"> = {
    getAddress: () => Promise.resolve(account.address),
    signTypedData: (domain, types, message) =>
      account.signTypedData({ domain, types, primaryType: Object.keys(types)[0], message } as TypedData),
  };
  return signer as SignerLike;
}

async function paramsOf(
  { client, accounts }: GatewayDeps,
  { hints, bids, auctionMs, ...request }: AuctionRequest,
  underWay: UserOperation[],
): Promise<AuctionParams> {
  let { userOp } = await buildBundle(client, accounts, request);

  // The chain knows nothing yet of the nonces in open auctions.
  const sequential = ({ callConfig }: UserOperation): boolean => hasFlag(callConfig, "userNoncesSequential");
  const rivals = underWay.filter((op) => sameAddress(op.from, userOp.from) && sequential(op) === sequential(userOp));
  if (rivals.length > 0 && request.userOp?.nonce === undefined) {
    const nonce = await client.nextUserNonce(userOp.from, userOp.callConfig, max(...rivals.map((op) => op.nonce)));
    ({ userOp } = await buildBundle(client, accounts, { ...request, userOp: { ...request.userOp, nonce } }));
  }

  const signer = request.auctioneer as Signer;
  const overrides = await readOverrides("DAppOperation", request.dAppOp);
  const policy: Partial<AuctionPolicy> = {
    ...(request.keepOrder && ARRIVAL_ORDER),
    // A test asserts on the metacall's result, so there has to be one.
    shouldSend: () => true,
    sign: async (draft) => ({
      ...draft,
      dAppOp: await signWithOverrides(client, "DAppOperation", draft.dAppOp, overrides, signer),
    }),
  };
  const auctioneer = await signingAccount(signer);
  const bundler = await ethersAccount((request.bundler ?? accounts.bundler) as Signer);
  return {
    context: client,
    userOp,
    auctioneer,
    bundler,
    send: sendOptionsOf(request, userOp),
    policy,
    hints,
    bids,
    auctionMs,
  };
}
