import { toQuantity } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { check, uint } from "../base/input";
import { printable } from "../base/text";
import type { Bundle, UserOperation } from "../protocol/operations";
import { toDAppOperation, toSolverOperations, toUserOperation } from "../protocol/parse-operations";

/** A signed user operation, and how it is to be auctioned. The names of the options are those of `atlas_auction`. */
export interface SubmitRequest {
  userOp: UserOperation;
  chainId: bigint | number;
  /** Announced in place of the user's call. Bigints become hex. */
  hints?: Record<string, unknown>;
  apiKey?: string;
  signal?: AbortSignal;
  /** Whether the auctioneer sends the metacall. Default: true. */
  enableBundling?: boolean;
  /** Without bundling, the only account that may send it. Default: any. */
  bundlerAddress?: string;
  auctionDurationInMillis?: number;
  /** The most bids in the metacall. Default: 10. */
  maxSolutions?: number;
  /** How many of those places go first to solvers with a good record. */
  solverPrioritySlots?: number;
  minSolverBidAmount?: bigint;
  onlyWhitelistedSolvers?: boolean;
  /** Whether an auction with no bid is an error, even if the module would run the user's call. */
  earlyReturn?: boolean;
}

interface Reply {
  result?: string[] | { solverOperations: unknown; dAppOperation: unknown };
  error?: { message?: string; data?: { code?: string } };
}

/**
 * Has an auctioneer auction a user operation. It resolves once the metacall is mined, with its hash, or without
 * bundling once the auction ends, with the bundle to send. A refusal's `cause` is the JSON-RPC error.
 * @example const { transactionHash } = await submitOperation(url, { userOp, chainId: domain.chainId });
 */
export function submitOperation(
  url: string,
  request: SubmitRequest & { enableBundling: false },
): Promise<{ bundle: Bundle }>;
export function submitOperation(url: string, request: SubmitRequest): Promise<{ transactionHash: string }>;
export async function submitOperation(url: string, request: SubmitRequest): Promise<object> {
  const { userOp: given, chainId: id, hints = {}, apiKey, signal, enableBundling = true, ...options } = request ?? {};
  const userOp = toUserOperation(given);
  const chainId = check(uint(), id, "chainId");
  const inner = toJson({ chainId, userOperation: { ...userOp, callConfig: toQuantity(userOp.callConfig) }, hints });
  const digits = Array.from(new TextEncoder().encode(inner), (byte) => byte.toString(16).padStart(2, "0"));
  const params = [{ ...options, enableBundling, userOperationWithHints: `0x${digits.join("")}` }];
  const response = fetch(url, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(apiKey && { Authorization: `Bearer ${apiKey}` }) },
    body: toJson({ jsonrpc: "2.0", id: 1, method: "atlas_auction", params }),
    signal,
  });
  const { result, error } = Object(await response.then((answer) => answer.json()).catch(() => undefined)) as Reply;
  if (Array.isArray(result) && result.length > 0) return { transactionHash: result[0] };
  if (result && !Array.isArray(result)) {
    return {
      bundle: {
        userOp,
        solverOps: toSolverOperations(result.solverOperations),
        dAppOp: toDAppOperation(result.dAppOperation),
      },
    };
  }
  if (error) {
    const codes = ["LIMIT_EXCEEDED", "TRANSACTION_PENDING", "TRANSACTION_REVERTED"] as const;
    const code = codes.find((each) => each === error.data?.code) ?? "AUCTION_REFUSED";
    throw new AtlasError(code, printable(String(error.message), 1_000), "Its cause has more.", {
      cause: error,
    });
  }
  signal?.throwIfAborted();
  throw new AtlasError(
    "NETWORK_UNREACHABLE",
    "The auctioneer did not answer.",
    "Check its URL and its origins. It is safe to submit the same operation again.",
  );
}

function toJson(value: object): string {
  return JSON.stringify(value, (_, field: unknown) => (typeof field === "bigint" ? toQuantity(field) : field));
}
