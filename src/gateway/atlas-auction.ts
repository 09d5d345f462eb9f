// `atlas_auction`, as FastLane's SDK sends it. Every gateway reads it and answers it in the same way.
import { z } from "zod";
import {
  type AuctionPolicy,
  type AuctionSettlement,
  type BidRules,
  endingReason,
  policyOfRules,
  returningPolicy,
  shuffleLists,
} from "../auctioneer";
import { max, toQuantity } from "../base/bigint";
import { tryParseJson } from "../base/json";
import type { CoreContext } from "../core/context";
import { hasFlag } from "../protocol/flags";
import { address, bytes, encodeOperation } from "../protocol/gateway-wire";
import { type UserOperation, ZERO_ADDRESS } from "../protocol/operations";
import { onlyParam } from "./json-rpc";
import { failureRefusal, fieldRefusal } from "./refusal";
import { appNumber, userOperationSchema } from "./user-operation";

/** The bids in a bundle, unless the request says otherwise. */
const DEFAULT_MAX_SOLUTIONS = 10;

// FastLane's own demos send an empty list for no hints.
const hintsSchema = z
  .custom<Record<string, unknown> | null | undefined>(
    (hints) => hints == null || (typeof hints === "object" && (!Array.isArray(hints) || hints.length === 0)),
    { error: "must be an object" },
  )
  .optional();

const hexJson = bytes
  .transform((hex) => tryParseJson(new TextDecoder().decode(Buffer.from(hex.slice(2), "hex"))))
  .refine((value) => value !== undefined, { error: "must be the 0x-hex of a JSON text" });

const count = (min: number): z.ZodType<number> => z.int({ error: "must be a whole JSON number" }).min(min);

// Unknown keys are ignored, as are `disableSimulations`, `disableTracing` and `signature`.
const requestSchema = z.object({
  userOperationWithHints: hexJson.pipe(
    z.object({ chainId: appNumber(), userOperation: userOperationSchema, hints: hintsSchema }),
  ),
  auctionDurationInMillis: count(1).nullish(),
  maxSolutions: count(0).nullish(),
  onlyWhitelistedSolvers: z.boolean().nullish(),
  solverPrioritySlots: count(0).nullish(),
  minSolverBidAmount: appNumber().nullish(),
  earlyReturn: z.boolean().nullish(),
  enableBundling: z.boolean().nullish(),
  bundlerAddress: address.nullish(),
});

/** What an app asks for. */
export interface AppRequest extends Omit<BidRules, "goodRecord" | "listedSolvers"> {
  chainId: bigint;
  userOp: UserOperation;
  hints?: Record<string, unknown>;
  auctionMs?: number;
  /** Whether we send the metacall. */
  bundles: boolean;
  /** Otherwise, the only account that may. */
  bundler?: string;
}

/** What an operator sets for every auction. A request can only make it stricter. */
export type OperatorRules = Omit<BidRules, "onlyListed" | "needsBid">;

/** Reads the `params` of `atlas_auction`. */
export function readAppRequest(params: unknown): AppRequest {
  const given = onlyParam(params, requestSchema);
  const { chainId, userOperation: userOp, hints } = given.userOperationWithHints;
  return {
    chainId,
    userOp,
    hints: hints && Object.keys(hints).length > 0 ? shuffleLists(hints) : undefined,
    auctionMs: given.auctionDurationInMillis ?? undefined,
    minBid: given.minSolverBidAmount ?? 0n,
    maxBids: given.maxSolutions ?? DEFAULT_MAX_SOLUTIONS,
    prioritySlots: given.solverPrioritySlots ?? 0,
    onlyListed: given.onlyWhitelistedSolvers ?? false,
    needsBid: given.earlyReturn ?? false,
    bundles: given.enableBundling ?? false,
    bundler: given.bundlerAddress && given.bundlerAddress !== ZERO_ADDRESS ? given.bundlerAddress : undefined,
  };
}

/** Refuses a request that no policy could serve on this Atlas. */
export function checkAppRequest({ addresses, domain }: CoreContext, request: AppRequest, maxAuctionMs: number): void {
  const { chainId, userOp, hints, bundles, bundler } = request;
  if (chainId !== domain.chainId) {
    const remedy = `Send operations for chain ${domain.chainId}.`;
    throw fieldRefusal("WrongChain", "chainId", `is ${chainId}, which this auctioneer does not serve.`, remedy);
  }
  if (userOp.to !== addresses.atlas) {
    throw fieldRefusal("UserToInvalid", "userOperation.to", "is not the module's Atlas.", `Give ${addresses.atlas}.`);
  }
  if ((request.auctionMs ?? 0) > maxAuctionMs) {
    throw fieldRefusal("AuctionTooLong", "auctionDurationInMillis", `is over ${maxAuctionMs}.`, "Ask for less.");
  }
  if (bundles && bundler) {
    throw fieldRefusal("BundlerNamed", "bundlerAddress", "is given with enableBundling.", "Leave one of them out.");
  }
  // The Simulator accepts an empty signature, and Atlas only from a user who sends the metacall.
  if (userOp.signature === "0x" && (bundles || (bundler ?? userOp.from) !== userOp.from)) {
    const remedy = "Have the user sign the operation, or send the metacall itself.";
    throw fieldRefusal("Unsigned", "userOperation.signature", "is empty.", remedy);
  }
  if (request.minBid > 0n && hasFlag(userOp.callConfig, "invertBidValue")) {
    const problem = "has no meaning under invertBidValue, where the lowest bid is best.";
    throw fieldRefusal("FloorOnInvertedBids", "minSolverBidAmount", problem, "Leave it out.");
  }
  if (hints && userOp.signature.length > 64 && mentions(hints, userOp.signature.slice(2, 66))) {
    const problem = "holds the operation's signature, with which a solver could send it unauctioned.";
    throw fieldRefusal("SignatureInHints", "hints", problem, "Take it out.");
  }
}

/** The decisions of the auction that an app asks for. */
export function policyOfRequest(context: CoreContext, request: AppRequest, own: OperatorRules): Partial<AuctionPolicy> {
  const isInverted = hasFlag(request.userOp.callConfig, "invertBidValue");
  const rules = {
    ...request,
    ...own,
    minBid: isInverted ? 0n : max(request.minBid, own.minBid),
    maxBids: Math.min(request.maxBids, own.maxBids),
    prioritySlots: Math.max(request.prioritySlots, own.prioritySlots),
  };
  return { ...policyOfRules(context, rules), ...(!request.bundles && returningPolicy(request.bundler !== undefined)) };
}

/** The answer to `atlas_auction`: the hash of a metacall in which the user's call stands, or the operations. */
export function answerOf(context: CoreContext, { result, bundle, reason }: Omit<AuctionSettlement, "bids">): unknown {
  if (bundle) {
    return {
      chainId: toQuantity(context.domain.chainId),
      solverOperations: bundle.solverOps.map(encodeOperation),
      dAppOperation: encodeOperation(bundle.dAppOp),
    };
  }
  if (!result) throw failureRefusal("The operation was not sent", reason!);
  const failure = endingReason(context, result);
  if (failure) throw failureRefusal(`The metacall ${result.hash} was mined, and failed`, failure, result.hash);
  return [result.hash];
}

function mentions(hints: object, digits: string): boolean {
  try {
    return JSON.stringify(hints).toLowerCase().includes(digits);
  } catch {
    // Hints that are nested too deeply to be written are refused when the auction opens.
    return false;
  }
}
