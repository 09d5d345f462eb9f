import type { AddressLike, Signer } from "ethers";
import { ethersAccount } from "../adapters/ethers/account";
import { ethersReceipt } from "../adapters/ethers/receipt";
import { AtlasError } from "../base/errors";
import { getGasPrice } from "../chain/fees";
import { hasFlag } from "../protocol/flags";
import { type AtlasClient, type Bundle, type DAppOperation, orderBids, type UserOperation } from "../sdk";
import { type Call, draftUserOperation } from "../core/actions/build-user-operation";
import { SEND_OPTIONS, sendMetacall, type SendOptions } from "../core/actions/send-metacall";
import { toUint } from "../core/input";
import { assertKnown, type Bid } from "./bid";
import { type MetacallResult, withExplain } from "./explain";
import type { SignerLike } from "./hardhat-types";
import { readOverrides, signWithOverrides } from "./overrides";
import { signBids } from "./solver-operations";

/** One metacall. Whatever is left out gets a value that is legal under the module's flags. */
export interface MetacallRequest extends SendOptions {
  module: AddressLike;
  /** The user's call. Under `delegateUser` its target is usually the module. */
  call: Call;
  /** Sent best bid first, as an auctioneer would. */
  solvers?: readonly Bid[];
  /** Sends the solvers in the order given instead. */
  keepOrder?: boolean;
  /** Default: `accounts.user`. */
  user?: SignerLike;
  /** Default: `accounts.governance`, which is a signatory of every module from `deployModule`. */
  auctioneer?: SignerLike;
  /** Default: `accounts.bundler`. */
  bundler?: SignerLike;
  /** Fields that replace the user operation's before it is signed. A `signature` is sent as it is. */
  userOp?: Partial<UserOperation>;
  /** The same for the dApp operation. */
  dAppOp?: Partial<DAppOperation>;
}

/** The fixture's named accounts. */
export interface Accounts<Account> {
  readonly governance: Account;
  readonly user: Account;
  readonly bundler: Account;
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
export async function metacall(
  client: AtlasClient,
  accounts: Accounts<SignerLike>,
  request: MetacallRequest,
): Promise<MetacallResult> {
  checkRequest(request);
  const gasPrice = await gasPriceFor(client, request);
  const bundle = await buildBundle(client, accounts, { ...request, gasPrice });
  // Not client.connect(bundler), whose four contracts take longer to make than the metacall to run.
  const bundler = await ethersAccount((request.bundler ?? accounts.bundler) as Signer);
  const result = await sendMetacall(client, bundler, bundle, { ...sendOptionsOf(request, bundle.userOp), gasPrice });
  return withExplain(client, { ...result, receipt: await ethersReceipt(client.provider, result.receipt) });
}

/** The part of a request that is about its transaction. In a test, the bundler is meant to put up the call's value. */
export function sendOptionsOf(request: MetacallRequest, userOp: UserOperation): SendOptions {
  const { gasLimit, gasPrice, value = userOp.value, maxValue, gasRefundBeneficiary, timeoutMs } = request;
  return { gasLimit, gasPrice, value, maxValue, gasRefundBeneficiary, timeoutMs };
}

/** Builds and signs the operations of a metacall. */
export async function buildBundle(
  client: AtlasClient,
  accounts: Accounts<SignerLike>,
  request: MetacallRequest,
): Promise<Bundle> {
  checkRequest(request);
  const { user = accounts.user, auctioneer = accounts.governance, bundler = accounts.bundler, solvers = [] } = request;
  const userFields = await readOverrides("UserOperation", request.userOp);
  const dAppFields = await readOverrides("DAppOperation", request.dAppOp);
  const from = dAppFields.from ?? (await auctioneer.getAddress());
  const gasPrice = await gasPriceFor(client, request);

  const { userOp: draft, module } = await draftUserOperation(client, {
    from: user,
    // Room for the price to rise if the bundle is sent later.
    maxFeePerGas: 2n * gasPrice,
    ...userFields,
    module: request.module,
    call: { ...request.call, data: userFields.data ?? request.call.data },
  });
  const picked = hasFlag(module.callConfig, "trustedOpHash") || hasFlag(module.callConfig, "userAuctioneer");
  const userOp = await signWithOverrides(
    client,
    "UserOperation",
    picked ? { ...draft, sessionKey: from } : draft,
    userFields,
    user as Signer,
  );

  const bids = request.keepOrder ? solvers : orderBids(solvers, module.callConfig);
  const solverOps = await signBids(client, userOp, bids, { bidToken: module.bidToken, gasPrice });
  // The module's flags decide, since a test may have changed those in the operation.
  const nonce = hasFlag(module.callConfig, "dappNoncesSequential") ? await client.nextDAppNonce(from) : 0n;
  const closing = await client.buildDAppOperation({ userOp, solverOps, from, bundler, nonce });
  return {
    userOp,
    solverOps,
    dAppOp: await signWithOverrides(client, "DAppOperation", closing, dAppFields, auctioneer as Signer),
  };
}

async function gasPriceFor({ rpc }: AtlasClient, { gasPrice }: MetacallRequest): Promise<bigint> {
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
      "Write call: await contract.method.populateTransaction(...).",
    );
  }
  const { solvers = [] } = request;
  if (!Array.isArray(solvers) || solvers.some((bid?: Bid) => typeof bid?.bidAmount !== "bigint")) {
    throw new AtlasError("INVALID_ARGUMENT", "solvers is not a list of bids.", "Write solvers: [solver.bid(amount)].");
  }
}
