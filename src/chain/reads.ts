import { toQuantity } from "../base/bigint";
import { poll } from "../base/retry";
import { RpcError } from "./errors";
import type { Rpc } from "./ports";
import { MAX_LAG_MS } from "./request";

/** A block, by its number or its place. */
export type BlockTag = number | bigint | "latest" | "pending";

/** The part of a block's header that the package reads. */
export interface Block {
  number: number;
  hash: string;
  /** In seconds. */
  timestamp: number;
  gasLimit: bigint;
  /** Missing on a chain with no base fee. */
  baseFee?: bigint;
  logsBloom?: string;
}

/** A transaction as a node writes it. */
export interface RawTransaction {
  hash: string;
  from: string;
  to?: string | null;
  nonce: string;
  input: string;
  value: string;
  gas: string;
  gasPrice?: string | null;
  maxFeePerGas?: string | null;
  maxPriorityFeePerGas?: string | null;
  blockNumber?: string | null;
}

type RawBlock = Record<"number" | "hash" | "timestamp" | "gasLimit", string> & {
  baseFeePerGas?: string | null;
  logsBloom?: string;
};

/** A block as a parameter of a request. */
export function toBlockParameter(block: BlockTag): string {
  return typeof block === "string" ? block : toQuantity(block);
}

/** The id that the node reports now. */
export async function getChainId(rpc: Rpc): Promise<number> {
  return Number(await rpc.request<string>("eth_chainId"));
}

/** The number of the latest block. */
export async function getBlockNumber(rpc: Rpc): Promise<number> {
  return Number(await rpc.request<string>("eth_blockNumber"));
}

/** A block's header, or undefined if the node that answered does not have it. */
export async function getBlock(rpc: Rpc, block: BlockTag = "latest"): Promise<Block | undefined> {
  const raw = await rpc.request<RawBlock | null>("eth_getBlockByNumber", [toBlockParameter(block), false]);
  if (!raw) return undefined;
  return {
    number: Number(raw.number),
    hash: raw.hash,
    timestamp: Number(raw.timestamp),
    gasLimit: BigInt(raw.gasLimit),
    baseFee: raw.baseFeePerGas == null ? undefined : BigInt(raw.baseFeePerGas),
    logsBloom: raw.logsBloom,
  };
}

/** The header of a block that is known to exist. It waits for a replica that lacks it, and then throws `NODE_LAGGING`. */
export async function waitForBlock(rpc: Rpc, block: BlockTag = "latest", timeoutMs = MAX_LAG_MS): Promise<Block> {
  const found = await poll(() => getBlock(rpc, block), { timeoutMs: rpc.inProcess ? 0 : timeoutMs, clock: rpc.clock });
  if (found) return found;
  throw new RpcError("eth_getBlockByNumber", { kind: "unknown-block", reason: `it has no block ${block}` });
}

/** An account's balance of the native token. */
export async function getBalance(rpc: Rpc, address: string, block: BlockTag = "latest"): Promise<bigint> {
  return BigInt(await rpc.request<string>("eth_getBalance", [address, toBlockParameter(block)]));
}

/** A contract's code, or `0x`. */
export function getCode(rpc: Rpc, address: string, block: BlockTag = "latest"): Promise<string> {
  return rpc.request("eth_getCode", [address, toBlockParameter(block)]);
}

/** How many transactions an account has had mined. With `pending`, those in the node's pool count too. */
export async function getNonce(rpc: Rpc, address: string, block: BlockTag = "latest"): Promise<number> {
  const count = async (at: BlockTag): Promise<number> =>
    Number(await rpc.request<string>("eth_getTransactionCount", [address, toBlockParameter(at)]));
  if (block !== "pending" || rpc.pinnedBlock === undefined) return count(block);
  // `pending` cannot be pinned, and a replica's may be behind the pinned count.
  return Math.max(...(await Promise.all([count("pending"), count("latest")])));
}

/** A transaction, mined or in the pool, or undefined if the node that answered does not know it. */
export async function getTransaction(rpc: Rpc, hash: string): Promise<RawTransaction | undefined> {
  return (await rpc.request<RawTransaction | null>("eth_getTransactionByHash", [hash])) ?? undefined;
}
