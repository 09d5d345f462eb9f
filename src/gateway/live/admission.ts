// What an operation has to pass before it is announced.
import {
  type AuctionParams,
  fitsMetacall,
  gasLimitFor,
  priceOfAuction,
  readModuleHints,
  readRollupGas,
  simulateWithoutBids,
} from "../../auctioneer";
import { formatCount } from "../../base/amounts";
import { min } from "../../base/bigint";
import { type FeeMarket, readFeeMarket } from "../../chain/fees";
import { atlasBlockNumber } from "../../core/chain-facts";
import { longestDeadline } from "../../core/deadline";
import type { Reason } from "../../explain";
import { hasFlag } from "../../protocol/flags";
import { type AppRequest, checkAppRequest } from "../atlas-auction";
import { failureRefusal, fieldRefusal, type Refusal } from "../refusal";
import type { ServedModule } from "./modules";
import type { LiveSettings } from "./options";

/** For a module that publishes no limit: five minutes of two-second blocks. */
const DEADLINE_BLOCKS = 150n;
/** No chain's gas costs this many wei, and at such a price a simulation's own arithmetic overflows. */
const MAX_FEE = 2n ** 96n;

/** The fields that Atlas's rejections are about. */
const REJECTED_FIELDS: Partial<Record<string, string>> = {
  UserFromInvalid: "from",
  UserSignatureInvalid: "signature",
  UserNonceInvalid: "nonce",
  UserDeadlineReached: "deadline",
  GasPriceHigherThanMax: "maxFeePerGas",
  CallConfigMismatch: "callConfig",
  DAppGasLimitMismatch: "dappGasLimit",
  SolverGasLimitMismatch: "solverGasLimit",
  BundlerSurchargeRateMismatch: "bundlerSurchargeRate",
};

/** Who an operation is to go through. */
export interface Parties {
  auctioneer: string;
  /** Whether `userOp.from` is one of our bundlers. */
  isFromBundler: boolean;
  /** Whether the key of `userOp.from` made its signature. */
  isSignedByKey: boolean;
}

/** What the chain says of an operation. */
export interface Quote {
  hints?: Record<string, unknown>;
  /** On a rollup, the price that it was simulated at. */
  gasPrice?: bigint;
  /** The first fees to offer. */
  offer: FeeMarket;
  /** The most that its metacall costs at that offer, with no bids. */
  cost: bigint;
}

/** Refuses what the policy does not allow, without asking the chain. */
export function checkPolicy(
  { context, callConfig }: ServedModule,
  request: AppRequest,
  parties: Parties,
  policy: LiveSettings["policy"],
): void {
  const { userOp, bundles } = request;
  const refuse = (code: string, field: string, problem: string, remedy: string): never => {
    throw fieldRefusal(code, `userOperation.${field}`, problem, remedy);
  };
  checkAppRequest(context, request, Math.max(policy.maxAuctionMs, policy.auctionMs));
  if (!bundles && !policy.allowUnbundled) {
    throw fieldRefusal(
      "BundlingRequired",
      "enableBundling",
      "is not true, and this auctioneer gives out no bids.",
      "Set it.",
    );
  }
  // Atlas checks no signature of an operation whose user sends it, so anyone could act as our bundler.
  if (bundles && parties.isFromBundler && !parties.isSignedByKey) {
    refuse("UserSignatureInvalid", "signature", "is not by userOperation.from.", "Sign it with that account.");
  }
  const isOwnValue = bundles ? parties.isFromBundler : (request.bundler ?? userOp.from) === userOp.from;
  if (userOp.value > 0n && !isOwnValue) {
    const remedy = "Have the user send the metacall: leave out enableBundling and bundlerAddress.";
    refuse("ValueNotAccepted", "value", "is not 0, and would be paid by the bundler.", remedy);
  }
  if (userOp.gas > policy.maxUserGas) {
    refuse("GasTooHigh", "gas", `is over the cap of ${formatCount(policy.maxUserGas)}.`, "Ask for less.");
  }
  if (userOp.maxFeePerGas >= MAX_FEE || userOp.maxFeePerGas === 0n) {
    refuse("InvalidFee", "maxFeePerGas", "is no price that gas could have.", "Give the most that it may cost, in wei.");
  }
  if (userOp.deadline === 0n) refuse("NoDeadline", "deadline", "is 0, which never passes.", "Give a near block.");
  if (userOp.callConfig !== callConfig) {
    refuse("CallConfigMismatch", "callConfig", `is not the module's ${callConfig}.`, "Build the operation again.");
  }
  // The Simulator skips this check.
  if (hasFlag(callConfig, "trustedOpHash") && userOp.sessionKey !== parties.auctioneer) {
    refuse(
      "InvalidAuctioneer",
      "sessionKey",
      "is not the auctioneer, as trustedOpHash requires.",
      `Give ${parties.auctioneer}.`,
    );
  }
}

/** Checks an operation's deadline and size against the chain, and prices it. */
export async function readQuote(
  { context, address }: ServedModule,
  { userOp, hints }: AppRequest,
  policy: LiveSettings["policy"],
): Promise<Quote> {
  const [block, longest, gasPrice, announced] = await Promise.all([
    atlasBlockNumber(context),
    policy.maxDeadlineBlocks ?? longestDeadline(context, address),
    priceOfAuction({ context, userOp }),
    hints ?? readModuleHints(context, userOp),
  ]);
  const field = "userOperation.deadline";
  const farthest = block + BigInt(longest ?? DEADLINE_BLOCKS);
  const remedy = `Give a block from ${block + 1n} to ${farthest}.`;
  if (userOp.deadline <= block) throw fieldRefusal("UserDeadlineReached", field, "has passed.", remedy);
  if (userOp.deadline > farthest) throw fieldRefusal("DeadlineTooFar", field, "is too far ahead.", remedy);

  const maxGas = policy.maxMetacallGas;
  const assertFits = (rollupGas: bigint): void => {
    if (fitsMetacall(userOp, [], { rollupGas, maxGas })) return;
    const problem = `with its data and gas limits does not fit in a metacall of ${formatCount(maxGas)} gas.`;
    throw fieldRefusal("GasTooHigh", "userOperation", problem, "Lower its gas, or send less data.");
  };
  assertFits(0n);
  const [rollupGas, market] = await Promise.all([
    readRollupGas({ context, userOp }, [], gasPrice),
    gasPrice === undefined ? readFeeMarket(context.rpc) : { max: gasPrice, price: gasPrice },
  ]);
  assertFits(rollupGas);
  const offer = firstOffer(market, userOp.maxFeePerGas);
  return { hints: announced, gasPrice, offer, cost: gasLimitFor(userOp, [], rollupGas) * offer.max };
}

/** The first of `candidates` with whose bundler the operation gets as far as the solvers. */
export async function firstThatPasses<Candidate extends { params: AuctionParams }>(
  [first, ...others]: readonly Candidate[],
  gasPrice: bigint | undefined,
): Promise<Candidate> {
  const failure = await simulateWithoutBids(first.params, gasPrice);
  if (!failure) return first;
  // A module that lists its bundlers refuses the others in preOps.
  const retried = failure.code === "PreOpsFail" ? others : [];
  const failures = await Promise.all(retried.map(({ params }) => simulateWithoutBids(params, gasPrice)));
  const found = retried[failures.indexOf(undefined)] as Candidate | undefined;
  if (found) return found;
  throw simulationRefusal(failure);
}

function simulationRefusal(failure: Reason): Refusal {
  const field = REJECTED_FIELDS[failure.code];
  if (field)
    return fieldRefusal(
      failure.code,
      `userOperation.${field}`,
      `is refused with ${failure.code}. ${failure.cause}`,
      failure.remedy,
    );
  const isGuard = failure.code === "PreOpsFail";
  const remedy = isGuard
    ? "Check the call, that the module is not paused, and that it takes this bundler."
    : failure.remedy;
  return failureRefusal("userOperation fails its simulation", { ...failure, remedy });
}

// The market's own offer is the default fee cap of an operation, and would leave no room for a bump.
function firstOffer({ tip, price }: FeeMarket, cap: bigint): FeeMarket {
  const max = min(tip === undefined ? price : price + (price - tip) / 4n, cap);
  return { max, price: min(price, max), ...(tip !== undefined && { tip: min(tip, max) }) };
}
