import { poll } from "../base/retry";
import type { Rpc } from "./ports";

/** How long a node's receipts may trail its blocks. */
export const MAX_RECEIPT_LAG_MS = 120_000;

/** A log as a node writes it. */
export interface RawLog {
  address: string;
  topics: string[];
  data: string;
  blockNumber: string;
  blockHash: string;
  transactionHash: string;
  logIndex: string;
  removed?: boolean;
}

/** A receipt as a node writes it. */
export interface RawReceipt {
  transactionHash: string;
  status: string;
  blockNumber: string | null;
  blockHash: string;
  gasUsed: string;
  effectiveGasPrice?: string | null;
  /** What an OP-stack chain charges for data, on top of gas. */
  l1Fee?: string | null;
  contractAddress?: string | null;
  logs: RawLog[];
}

/** What a mined transaction did and cost. */
export interface Receipt {
  hash: string;
  succeeded: boolean;
  block: number;
  blockHash: string;
  gasUsed: bigint;
  /** All that the chain charged, in its native token. */
  fee: bigint;
  /** In lower case. */
  contractAddress?: string;
  logs: RawLog[];
  /** The whole answer, from which an adapter builds its library's receipt. */
  raw: RawReceipt;
}

/** A receipt, or undefined if the node that answered has none. `gasPrice` serves for a node that reports no price. */
export async function getReceipt(rpc: Rpc, hash: string, gasPrice = 0n): Promise<Receipt | undefined> {
  const raw = await rpc.request<RawReceipt | null>("eth_getTransactionReceipt", [hash]);
  if (raw?.blockNumber == null) return undefined;
  const gasUsed = BigInt(raw.gasUsed);
  return {
    hash: raw.transactionHash,
    succeeded: Number(raw.status) === 1,
    block: Number(raw.blockNumber),
    blockHash: raw.blockHash,
    gasUsed,
    fee: gasUsed * BigInt(raw.effectiveGasPrice ?? gasPrice) + BigInt(raw.l1Fee ?? 0),
    contractAddress: raw.contractAddress?.toLowerCase(),
    logs: raw.logs,
    raw,
  };
}

/** Waits for the receipt of someone's transaction, and pins later reads to its block. Undefined if none comes in time. */
export async function waitForReceipt(
  rpc: Rpc,
  hash: string,
  { timeoutMs = MAX_RECEIPT_LAG_MS, signal }: { timeoutMs?: number; signal?: AbortSignal } = {},
): Promise<Receipt | undefined> {
  const receipt = await poll(() => getReceipt(rpc, hash), { timeoutMs, signal, clock: rpc.clock });
  if (receipt) rpc.pin(receipt.block);
  return receipt;
}
