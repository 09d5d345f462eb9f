import type { Signer } from "ethers";
import type { GatewayServer } from "../gateway";
import { DEFAULT_LIMITS, type GatewayOptions } from "../gateway/settings";
import type { AuctionTerms, BidFate, GatewayChain, Lot } from "../auctioneer/types";
import { hasFlag } from "../protocol/flags";
import { sameAddress } from "../protocol/operations";
import type { AtlasClient, UserOperation } from "../sdk";
import { assertKnown } from "./bid";
import { type MetacallResult, withExplain } from "./explain";
import type { SignerLike } from "./hardhat-types";
import { type Accounts, buildBundle, type MetacallRequest, REQUEST_KEYS } from "./metacall";
import { readOverrides } from "./overrides";

/** A metacall whose solvers bid through the gateway. */
export interface AuctionRequest extends Omit<MetacallRequest, "solvers">, AuctionTerms {}

/** An auction's metacall, and what became of each bid. */
export interface AuctionResult extends MetacallResult {
  auctionId: string;
  /** Every bid that was received, in the order of their arrival. `solvers` has only those that were sent. */
  bids: BidFate[];
}

/** An auction gateway on loopback, which speaks the production format. */
export interface Gateway extends GatewayServer {
  /** Signs a user operation, announces it, collects bids, and sends the metacall with those that pass. */
  auction(request: AuctionRequest): Promise<AuctionResult>;
}

/** What the fixture lends to a gateway. */
export interface GatewayStage {
  client: AtlasClient;
  accounts: Accounts<SignerLike>;
  signers: Signer[];
  /** Runs an action if the fixture's Atlas is still on the chain. */
  live: <Value>(action: () => Promise<Value>) => Promise<Value>;
}

const AUCTION_KEYS = [...REQUEST_KEYS.filter((key) => key !== "solvers"), "hints", "bids", "auctionMs"];

/** Starts a gateway on the fixture's Atlas. The server's code loads only here. */
export async function gateway(stage: GatewayStage, options: GatewayOptions = {}): Promise<Gateway> {
  assertKnown(Object.keys(options), ["auctionMs", "port", "log", "limits"], "an option of gateway");
  assertKnown(Object.keys(options.limits ?? {}), Object.keys(DEFAULT_LIMITS), "a limit of the gateway");
  const { startGateway } = await import("../gateway");
  const chain = { context: stage.client, accounts: stage.signers as unknown as GatewayChain["accounts"] };
  const { server, house } = await startGateway(Promise.resolve(chain), options);

  async function run(request: AuctionRequest): Promise<AuctionResult> {
    assertKnown(Object.keys(request ?? {}), AUCTION_KEYS, "an option of auction");
    const { auction, settled } = await house.open((underWay) => stage.live(() => lotOf(stage, request, underWay)));
    const { result, bids } = await settled;
    return { ...withExplain(stage.client, result!), auctionId: auction.id, bids };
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

async function lotOf(
  { client, accounts }: GatewayStage,
  given: AuctionRequest,
  underWay: UserOperation[],
): Promise<Lot> {
  const { hints, bids, auctionMs, ...request } = given ?? {};
  let { userOp } = await buildBundle(client, accounts, request);

  // The chain knows nothing yet of the nonces in open auctions.
  const sequential = ({ callConfig }: UserOperation): boolean => hasFlag(callConfig, "userNoncesSequential");
  const rivals = underWay.filter((op) => sameAddress(op.from, userOp.from) && sequential(op) === sequential(userOp));
  if (rivals.length > 0 && request.userOp?.nonce === undefined) {
    const last = rivals.reduce((highest, { nonce }) => (nonce > highest ? nonce : highest), 0n);
    const nonce = await client.nextUserNonce(userOp.from, userOp.callConfig, last);
    ({ userOp } = await buildBundle(client, accounts, { ...request, userOp: { ...request.userOp, nonce } }));
  }
  return {
    context: client,
    userOp,
    auctioneer: (request.auctioneer ?? accounts.governance) as Signer,
    bundler: (request.bundler ?? accounts.bundler) as Signer,
    dAppOp: await readOverrides("DAppOperation", request.dAppOp),
    send: request,
    keepOrder: request.keepOrder,
    sendAlways: true,
    hints,
    bids,
    auctionMs,
  };
}
