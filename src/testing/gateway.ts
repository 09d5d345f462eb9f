import { max } from "../base/bigint";
import { isSignatory } from "../core/actions/module";
import { nextUserNonce } from "../core/actions/nonces";
import type { SigningAccount } from "../core/actions/sign";
import { toAddress } from "../core/input";
import { getBlockNumber } from "../chain/reads";
import type { AuctionParams, AuctionPolicy, BiddingOptions, GatewayOptions, GatewayServer } from "../gateway";
import { hasFlag } from "../protocol/flags";
import { sameAddress, type UserOperation } from "../protocol/operations";
import { assertKnown } from "./bid";
import { type MetacallResult, toResult } from "./explain";
import { accountOf, type LibraryTypes, type PlainTypes } from "./library";
import { buildUserPart, type MetacallRequest, REQUEST_KEYS, sendOptionsOf } from "./metacall";
import { readOverrides, signWithOverrides } from "./overrides";
import { type Runtime, whileDeployed } from "./runtime";

/** A metacall whose solvers bid through the gateway. */
export interface AuctionRequest<Types extends LibraryTypes = PlainTypes>
  extends Omit<MetacallRequest<Types>, "solvers">, BiddingOptions {}

/** An auction's metacall, and what became of each bid. */
export type AuctionResult<Types extends LibraryTypes = PlainTypes> = MetacallResult<Types> & AuctionBids<Types>;

/** What an auction adds to the result of its metacall. */
export interface AuctionBids<Types extends LibraryTypes> {
  auctionId: string;
  /** Every bid that was received, in the order of their arrival. `solvers` has only those that were sent. */
  bids: Types["bidResult"][];
}

/** An auction gateway on loopback, which speaks the production format. */
export interface Gateway<Types extends LibraryTypes = PlainTypes> extends GatewayServer {
  /** Signs a user operation, announces it, collects bids, and sends the metacall with those that pass. */
  auction(request: AuctionRequest<Types>): Promise<AuctionResult<Types>>;
}

const AUCTION_KEYS = [...REQUEST_KEYS.filter((key) => key !== "solvers"), "hints", "bids", "auctionMs"];
const ARRIVAL_ORDER: Partial<AuctionPolicy> = { rank: (bids) => bids, arrange: (kept) => [...kept] };

/** Starts a gateway on the fixture's Atlas. The server's code loads only here. */
export async function gateway(runtime: Runtime, options: GatewayOptions = {}): Promise<Gateway> {
  const { findSignatory, isFork, startGateway } = await import("../gateway");
  const { context, signers } = runtime;
  const { governance } = runtime.accounts;
  const chain = { context, accounts: await Promise.all(signers.map((signer) => accountOf(runtime, signer))) };
  const { server, openAuction } = await startGateway(Promise.resolve(chain), options);

  /** On a fork the module may be somebody else's, of which `accounts.governance` is no signatory. */
  async function auctioneerOf(request: AuctionRequest): Promise<SigningAccount> {
    if (request?.auctioneer) return accountOf(runtime, request.auctioneer);
    if (!(await isFork(context))) return governance;
    const module = await toAddress(request?.module, "module");
    const isOwn = await isSignatory(context, module, governance.address, await getBlockNumber(context.rpc));
    return (isOwn ? undefined : await findSignatory(chain, module)) ?? governance;
  }

  async function run(request: AuctionRequest): Promise<AuctionResult> {
    assertKnown(Object.keys(request ?? {}), AUCTION_KEYS, "an option of auction");
    const { auction, settled } = await openAuction((underWay) =>
      whileDeployed(runtime, async () => paramsOf(runtime, { ...request }, await auctioneerOf(request), underWay)),
    );
    const { result, bids } = await settled;
    return { ...(await toResult(runtime, result!)), auctionId: auction.id, bids };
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

/** The auction of a request, whose nonce follows those of the operations that are under way. */
export async function paramsOf(
  runtime: Runtime,
  { hints, bids, auctionMs, ...request }: AuctionRequest,
  auctioneer: SigningAccount,
  underWay: UserOperation[],
): Promise<AuctionParams> {
  const { context } = runtime;
  const overrides = await readOverrides("DAppOperation", request.dAppOp);
  const from = overrides.from ?? auctioneer.address;
  let { userOp } = await buildUserPart(runtime, request, from);

  // The chain knows nothing yet of the nonces in open auctions.
  const sequential = ({ callConfig }: UserOperation): boolean => hasFlag(callConfig, "userNoncesSequential");
  const rivals = underWay.filter((op) => sameAddress(op.from, userOp.from) && sequential(op) === sequential(userOp));
  if (rivals.length > 0 && request.userOp?.nonce === undefined) {
    const nonce = await nextUserNonce(context, userOp.from, userOp.callConfig, max(...rivals.map((op) => op.nonce)));
    ({ userOp } = await buildUserPart(runtime, { ...request, userOp: { ...request.userOp, nonce } }, from));
  }

  const policy: Partial<AuctionPolicy> = {
    ...(request.keepOrder && ARRIVAL_ORDER),
    // A test asserts on the metacall's result, so there has to be one.
    shouldSend: () => true,
    sign: async (draft) => ({
      ...draft,
      dAppOp: await signWithOverrides(context, "DAppOperation", draft.dAppOp, overrides, auctioneer),
    }),
  };
  const bundler = await accountOf(runtime, request.bundler ?? runtime.accounts.bundler);
  return { context, userOp, auctioneer, bundler, send: sendOptionsOf(request, userOp), policy, hints, bids, auctionMs };
}
