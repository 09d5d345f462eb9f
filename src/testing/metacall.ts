import { AtlasError } from "../base/errors";
import { getGasPrice } from "../chain/fees";
import type { Receipt } from "../chain/receipts";
import { buildDAppOperation } from "../core/actions/build-dapp-operation";
import { draftUserOperation, type UserOperationDraft } from "../core/actions/build-user-operation";
import { nextDAppNonce } from "../core/actions/nonces";
import { SEND_OPTIONS, sendMetacall, type SendOptions } from "../core/actions/send-metacall";
import { toUint } from "../core/input";
import type { MetacallOutcome } from "../core/result/types";
import { orderBids } from "../protocol/bids";
import { hasFlag } from "../protocol/flags";
import type { Bundle, DAppOperation, UserOperation } from "../protocol/operations";
import { assertKnown, type Bid } from "./bid";
import { accountOf, type LibraryTypes, type PlainTypes } from "./library";
import { readOverrides, signWithOverrides } from "./overrides";
import type { Runtime } from "./runtime";
import { signBids } from "./solver-operations";

/** What a metacall did, with no object of a client library. */
export type MinedMetacall = MetacallOutcome & { receipt: Receipt };

/** One metacall. Whatever is left out gets a value that is legal under the module's flags. */
export interface MetacallRequest<Types extends LibraryTypes = PlainTypes> extends Omit<
  SendOptions,
  "gasRefundBeneficiary"
> {
  module: Types["addressLike"];
  /** The user's call. Under `delegateUser` its target is usually the module. */
  call: Types["call"];
  /** Sent best bid first, as an auctioneer would. */
  solvers?: readonly Bid<Types>[];
  /** Sends the solvers in the order given instead. */
  keepOrder?: boolean;
  /** Default: `accounts.user`. */
  user?: Types["signer"];
  /** Default: `accounts.governance`, which is a signatory of every module from `deployModule`. */
  auctioneer?: Types["signer"];
  /** Default: `accounts.bundler`. */
  bundler?: Types["signer"];
  /** Who gets the gas refund. Default: the bundler. */
  gasRefundBeneficiary?: Types["addressLike"];
  /** Fields that replace the user operation's before it is signed. A `signature` is sent as it is. */
  userOp?: Partial<UserOperation>;
  /** The same for the dApp operation. */
  dAppOp?: Partial<DAppOperation>;
}

/** The options of a metacall. */
export const REQUEST_KEYS: (keyof MetacallRequest)[] = [
  "module",
  "call",
  "solvers",
  "keepOrder",
  "user",
  "auctioneer",
  "bundler",
  "userOp",
  "dAppOp",
  ...SEND_OPTIONS,
];

/** Builds, signs and sends a metacall. */
export async function metacall(runtime: Runtime, request: MetacallRequest): Promise<MinedMetacall> {
  checkRequest(request);
  const gasPrice = await gasPriceFor(runtime, request);
  const bundle = await buildBundle(runtime, { ...request, gasPrice });
  const bundler = await accountOf(runtime, request.bundler ?? runtime.accounts.bundler);
  return sendMetacall(runtime.context, bundler, bundle, { ...sendOptionsOf(request, bundle.userOp), gasPrice });
}

/** The part of a request that is about its transaction. In a test, the bundler is meant to put up the call's value. */
export function sendOptionsOf(request: MetacallRequest, userOp: UserOperation): SendOptions {
  const { gasLimit, gasPrice, value = userOp.value, maxValue, gasRefundBeneficiary, timeoutMs } = request;
  return { gasLimit, gasPrice, value, maxValue, gasRefundBeneficiary, timeoutMs };
}

/** Builds and signs the operations of a metacall. */
export async function buildBundle(runtime: Runtime, request: MetacallRequest): Promise<Bundle> {
  checkRequest(request);
  const { context, accounts } = runtime;
  const auctioneer = await accountOf(runtime, request.auctioneer ?? accounts.governance);
  const { address: bundler } = await accountOf(runtime, request.bundler ?? accounts.bundler);
  const fields = await readOverrides("DAppOperation", request.dAppOp);
  const from = fields.from ?? auctioneer.address;
  const gasPrice = await gasPriceFor(runtime, request);
  const { userOp, module } = await buildUserPart(runtime, { ...request, gasPrice }, from);

  const { solvers = [] } = request;
  const bids = request.keepOrder ? solvers : orderBids(solvers, module.callConfig);
  const solverOps = await signBids(runtime, userOp, bids, { bidToken: module.bidToken, gasPrice });
  // The module's flags decide, since a test may have changed those in the operation.
  const nonce = hasFlag(module.callConfig, "dappNoncesSequential") ? await nextDAppNonce(context, from) : 0n;
  const closing = await buildDAppOperation(context, { userOp, solverOps, from, bundler, nonce });
  return { userOp, solverOps, dAppOp: await signWithOverrides(context, "DAppOperation", closing, fields, auctioneer) };
}

/** Builds and signs the user operation of a metacall whose dApp operation will be from `auctioneer`. */
export async function buildUserPart(
  runtime: Runtime,
  request: MetacallRequest,
  auctioneer: string,
): Promise<UserOperationDraft> {
  checkRequest(request);
  const { context, accounts } = runtime;
  const user = await accountOf(runtime, request.user ?? accounts.user);
  const fields = await readOverrides("UserOperation", request.userOp);
  const { userOp: draft, module } = await draftUserOperation(context, {
    from: user.address,
    // Room for the price to rise if the bundle is sent later.
    maxFeePerGas: 2n * (await gasPriceFor(runtime, request)),
    ...fields,
    module: request.module,
    call: { ...request.call, data: fields.data ?? request.call.data },
  });
  const picked = hasFlag(module.callConfig, "trustedOpHash") || hasFlag(module.callConfig, "userAuctioneer");
  const unsigned = picked ? { ...draft, sessionKey: auctioneer } : draft;
  return { userOp: await signWithOverrides(context, "UserOperation", unsigned, fields, user), module };
}

async function gasPriceFor({ rpc }: Runtime, { gasPrice }: MetacallRequest): Promise<bigint> {
  return gasPrice === undefined ? getGasPrice(rpc) : toUint(gasPrice, "gasPrice");
}

function checkRequest(request: MetacallRequest): void {
  assertKnown(Object.keys(request ?? {}), REQUEST_KEYS, "an option of metacall");
  if (typeof request?.call !== "object" || request.call === null) {
    throw new AtlasError("INVALID_ARGUMENT", "This metacall has no call.", "Pass { module, call: { to, data } }.");
  }
  if ("then" in request.call) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "call is a promise.",
      "Await it first. With ethers, write call: await contract.method.populateTransaction(...).",
    );
  }
  const { solvers = [] } = request;
  if (!Array.isArray(solvers) || solvers.some((bid?: Bid) => typeof bid?.bidAmount !== "bigint")) {
    throw new AtlasError("INVALID_ARGUMENT", "solvers is not a list of bids.", "Write solvers: [solver.bid(amount)].");
  }
}
