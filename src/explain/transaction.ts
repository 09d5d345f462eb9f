import { AtlasError, isAtlasError } from "../base/errors";
import { poll } from "../base/retry";
import { isRpcError, isTransient } from "../chain/errors";
import type { Rpc } from "../chain/ports";
import { getTransaction, type RawTransaction } from "../chain/reads";
import { getReceipt, type Receipt, waitForReceipt } from "../chain/receipts";
import { MAX_LAG_MS } from "../chain/request";
import { checksummed } from "../protocol/encoding";
import { type CallFrame, parseTrace } from "./trace/frame";
import { printable } from "../base/text";

/** A log of a transaction. Its address is checksummed. */
export interface ReceiptLog {
  address: string;
  topics: readonly string[];
  data: string;
  /** Its place in the block. */
  index: number;
}

/** What a report needs of a receipt. */
export interface MinedReceipt {
  from: string;
  succeeded: boolean;
  blockNumber: number;
  gasUsed: bigint;
  gasPrice: bigint;
  logs: ReceiptLog[];
}

/** A mined transaction, with its trace or the reason why there is none. */
export interface Transaction {
  request: { hash: string; from: string; to?: string; data: string; value: bigint; gasLimit: bigint };
  receipt: MinedReceipt;
  /** What an OP Stack chain charged for the data. */
  l1Fee?: bigint;
  trace?: CallFrame;
  traceProblem?: string;
}

/** A transaction hash as people paste it, or `INVALID_ARGUMENT`. */
export function toHash(given: string): string {
  const digits = /^(?:https?:\/\/\S+\/tx\/)?(?:0x)?([\da-f]{64})(?:[/?#]\S*)?$/i.exec(String(given).trim())?.[1];
  if (digits) return `0x${digits.toLowerCase()}`;
  // What was given is not repeated: it may be a mistyped key.
  const summary = /^0x[\da-f]{40}$/i.test(String(given).trim())
    ? "That is an address, not a transaction hash."
    : "That is not a transaction hash.";
  throw new AtlasError(
    "INVALID_ARGUMENT",
    summary,
    "Give 0x and 64 hex digits, or an explorer's link to the transaction.",
  );
}

/** Reads and traces a transaction. Undefined if the node does not know it. */
export async function readTransaction(rpc: Rpc, hash: string): Promise<Transaction | undefined> {
  const found = (await getReceipt(rpc, hash)) ?? (await lateReceipt(rpc, hash));
  if (!found) return undefined;
  const timeoutMs = rpc.inProcess ? 0 : MAX_LAG_MS;
  const sent = await poll(() => getTransaction(rpc, hash), { timeoutMs, clock: rpc.clock });
  if (!sent) throw lagging(hash);
  const mined = toTransaction(sent, found);

  try {
    const trace = parseTrace(await rpc.request("debug_traceTransaction", [hash, { tracer: "callTracer" }]));
    // A node that ran it on other state tells another outcome than the receipt.
    if (trace.input === mined.request.data && !trace.error === found.succeeded) {
      return { ...mined, trace };
    }
    return { ...mined, traceProblem: "The node's trace does not match the transaction." };
  } catch (error) {
    return { ...mined, traceProblem: traceProblemOf(error) };
  }
}

/** A mined transaction, with no trace. */
export function toTransaction(sent: RawTransaction, { succeeded, block, gasUsed, logs, raw }: Receipt): Transaction {
  const from = checksummed(sent.from);
  const to = sent.to ? checksummed(sent.to) : undefined;
  return {
    request: {
      hash: sent.hash,
      from,
      to,
      data: sent.input.toLowerCase(),
      value: BigInt(sent.value),
      gasLimit: BigInt(sent.gas),
    },
    receipt: {
      from,
      succeeded,
      blockNumber: block,
      gasUsed,
      gasPrice: BigInt(raw.effectiveGasPrice ?? sent.gasPrice ?? 0),
      logs: logs.map(({ address, topics, data, logIndex }) => ({
        address: checksummed(address),
        topics,
        data,
        index: Number(logIndex),
      })),
    },
    l1Fee: raw.l1Fee ? BigInt(raw.l1Fee) : undefined,
  };
}

/** The receipt of a transaction that is mined, from a node whose receipts trail its blocks. */
async function lateReceipt(rpc: Rpc, hash: string): Promise<Receipt | undefined> {
  const sent = await getTransaction(rpc, hash);
  if (!sent) return undefined;
  if (sent.blockNumber == null) {
    throw new AtlasError("TRANSACTION_PENDING", `${hash} has not been mined yet.`, "Explain it once it is in a block.");
  }
  const receipt = await waitForReceipt(rpc, hash);
  if (!receipt) throw lagging(hash);
  return receipt;
}

function lagging(hash: string): AtlasError {
  const summary = `${hash} is mined, but the node does not give both it and its receipt.`;
  return new AtlasError("NODE_LAGGING", summary, "Try again in a minute, or use another node.");
}

function traceProblemOf(error: unknown): string {
  if (isAtlasError(error) && error.code === "TRACE_UNUSABLE") return printable(error.summary);
  if (isRpcError(error) && (isTransient(error) || error.kind === "unauthorized")) {
    return `The node gave no trace. ${error.summary.replace(/\.$/, "")}.`;
  }
  return "The node gave no trace: it lacks callTracer, or the state of this block.";
}
