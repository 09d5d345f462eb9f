import { isHexString, type Provider, type TransactionReceipt, type TransactionResponse } from "ethers";
import { AtlasError, isAtlasError } from "../base/errors";
import { type CallFrame, parseTrace } from "./trace/frame";
import { printable } from "../base/text";

/** A provider that takes any request. */
export type RpcProvider = Provider & { send(method: string, params: unknown[]): Promise<unknown> };

/** A mined transaction, with its trace or the reason why there is none. */
export interface Transaction {
  request: TransactionResponse;
  receipt: TransactionReceipt;
  /** What an OP Stack chain charged for the data, which ethers' receipt leaves out. */
  l1Fee?: bigint;
  trace?: CallFrame;
  traceProblem?: string;
}

/** A transaction hash as people paste it, or `INVALID_ARGUMENT`. */
export function toHash(given: string): string {
  const digits = /^(?:https?:\/\/\S+\/tx\/)?(?:0x)?([\da-f]{64})(?:[/?#]\S*)?$/i.exec(String(given).trim())?.[1];
  if (digits) return `0x${digits.toLowerCase()}`;
  // What was given is not repeated: it may be a mistyped key.
  const summary = isHexString(given, 20)
    ? "That is an address, not a transaction hash."
    : "That is not a transaction hash.";
  throw new AtlasError(
    "INVALID_ARGUMENT",
    summary,
    "Give 0x and 64 hex digits, or an explorer's link to the transaction.",
  );
}

/** Reads and traces a transaction. Undefined if the node does not know it. */
export async function readTransaction(provider: RpcProvider, hash: string): Promise<Transaction | undefined> {
  // Asked directly, since ethers' cache would outlive a revert to a snapshot.
  const raw = (await provider.send("eth_getTransactionReceipt", [hash])) as { l1Fee?: unknown } | null;
  if (!raw) {
    if (!(await provider.send("eth_getTransactionByHash", [hash]))) return undefined;
    throw new AtlasError("TRANSACTION_PENDING", `${hash} has not been mined yet.`, "Explain it once it is in a block.");
  }
  const [request, receipt] = await Promise.all([provider.getTransaction(hash), provider.getTransactionReceipt(hash)]);
  if (!request || !receipt) return undefined;
  const l1Fee = isHexString(raw.l1Fee) && raw.l1Fee !== "0x" ? BigInt(raw.l1Fee) : undefined;
  const mined = { request, receipt, l1Fee };

  try {
    const trace = parseTrace(await provider.send("debug_traceTransaction", [hash, { tracer: "callTracer" }]));
    // A node that ran it on other state tells another outcome than the receipt.
    if (trace.input === request.data.toLowerCase() && !trace.error === (receipt.status !== 0)) {
      return { ...mined, trace };
    }
    return { ...mined, traceProblem: "The node's trace does not match the transaction." };
  } catch (error) {
    // The node's message is left out, since a provider's error may quote its URL.
    const unusable = isAtlasError(error) && error.code === "TRACE_UNUSABLE";
    const refusal = "The node gave no trace: it lacks callTracer, or the state of this block.";
    return { ...mined, traceProblem: unusable ? printable(error.summary) : refusal };
  }
}
