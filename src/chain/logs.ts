import { contains } from "ox/Bloom";
import type { Hex } from "ox/Hex";
import { toQuantity } from "../base/bigint";
import { sharedBy } from "../base/mutex";
import { isRpcError, RpcError } from "./errors";
import type { Rpc } from "./ports";
import { type Block, waitForBlock } from "./reads";
import { getReceipt, type RawLog } from "./receipts";
import { MAX_LAG_MS } from "./request";
import { originalOf } from "./rpc";

/** The most blocks in one query, unless a caller sets another limit. */
export const DEFAULT_LOG_RANGE = 2_000;
const READS_BEFORE_WIDENING = 10;
/** A replica's lag on the fastest chains. */
const MAX_TRAILING_BLOCKS = 200;
const HEADERS_AT_ONCE = 20;

/** Which logs to read. A topic may be null for any value, or a list of values. */
export interface LogFilter {
  address?: string | string[];
  topics?: (string | string[] | null)[];
}

/** How many blocks a chain's node has lately taken in one query. A cap on results passes, so the range widens again. */
const rangeOf = sharedBy(() => ({ blocks: Infinity, fullReads: 0 }));

/** The number of blocks that the next query may span. */
export function logRange(rpc: Rpc, maxRange: number = DEFAULT_LOG_RANGE): number {
  return Math.min(rangeOf(originalOf(rpc)).blocks, maxRange);
}

/** Makes one query. If the node refuses its size, this narrows the chain's range and gives undefined. */
export async function tryLogs(rpc: Rpc, filter: LogFilter, from: number, to: number): Promise<RawLog[] | undefined> {
  const range = rangeOf(originalOf(rpc));
  const blocks = to - from + 1;
  try {
    const query = { ...filter, fromBlock: toQuantity(from), toBlock: toQuantity(to) };
    const logs = await rpc.request<RawLog[]>("eth_getLogs", [query]);
    if (blocks >= range.blocks && ++range.fullReads % READS_BEFORE_WIDENING === 0) range.blocks *= 2;
    return logs.filter(({ removed }) => !removed);
  } catch (error) {
    if (!isRpcError(error) || isRpcError(error, "unreachable", "unknown-block", "wrong-chain")) throw error;
    if (blocks === 1 && error.kind === "log-range") return logsFromReceipts(rpc, filter, from);
    if (blocks === 1) throw error;
    // Providers word their limits on blocks and on results in every way, so any other failure narrows the range.
    range.blocks = Math.min(range.blocks, Math.floor(blocks / 2));
    range.fullReads = 0;
    if (isRpcError(error, "rate-limit", "timeout", "unavailable")) throw error;
    return undefined;
  }
}

/**
 * As `tryLogs`, for a caller that cannot read again later, as a `LogScanner` does. A replica that lacks the last blocks
 * of a query leaves their logs out with no error. So each recent block after the last log is asked for by its hash,
 * which such a replica refuses, unless its bloom filter rules the event out.
 * @param headTime The time of the chain's latest block.
 */
export async function tryCompleteLogs(
  rpc: Rpc,
  filter: { address: string; topics: [string] },
  { from, to }: { from: number; to: number },
  headTime: number,
): Promise<RawLog[] | undefined> {
  const logs = await tryLogs(rpc, filter, from, to);
  if (!logs || rpc.inProcess) return logs;
  const first = Math.max(from, Number(logs.at(-1)?.blockNumber ?? -1) + 1, to - MAX_TRAILING_BLOCKS);
  const isRecent = ({ timestamp }: Block): boolean => timestamp >= headTime - MAX_LAG_MS / 1_000;
  const recent: Block[] = [];
  for (let last = to, count = 1; last >= first && recent.every(isRecent); last -= count, count = HEADERS_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(count, last - first + 1) }, (_, depth) => last - depth);
    recent.push(...(await Promise.all(numbers.map((number) => waitForBlock(rpc, number)))));
  }
  const mayHaveLogs = ({ logsBloom }: Block): boolean =>
    !logsBloom || [filter.address, ...filter.topics].every((item) => contains(logsBloom as Hex, item as Hex));
  const suspects = recent.filter((block) => isRecent(block) && mayHaveLogs(block)).reverse();
  const late = suspects.map(({ hash }) => rpc.request<RawLog[]>("eth_getLogs", [{ ...filter, blockHash: hash }]));
  return [...logs, ...(await Promise.all(late)).flat()];
}

/** The logs of a span of blocks, in as many queries as the node needs. For recent blocks, use a `LogScanner`. */
export async function getLogs(rpc: Rpc, filter: LogFilter, from: number, to: number): Promise<RawLog[]> {
  const pages: RawLog[][] = [];
  for (let first = from; first <= to;) {
    const last = Math.min(to, first + logRange(rpc, Infinity) - 1);
    const logs = await tryLogs(rpc, filter, first, last);
    if (!logs) continue;
    pages.push(logs);
    first = last + 1;
  }
  return pages.flat();
}

// A single block can hold more logs than a node's cap on results.
async function logsFromReceipts(rpc: Rpc, { address, topics = [] }: LogFilter, number: number): Promise<RawLog[]> {
  const params = [toQuantity(number), false];
  const block = await rpc.request<{ transactions: string[] } | null>("eth_getBlockByNumber", params);
  const receipts = await Promise.all((block?.transactions ?? []).map((hash) => getReceipt(rpc, hash)));
  if (!block || receipts.includes(undefined)) {
    throw new RpcError("eth_getLogs", { kind: "unknown-block", reason: `it lacks receipts of block ${number}` });
  }
  const matches = (wanted: string | string[] | null | undefined, value = ""): boolean =>
    wanted == null || [wanted].flat().some((each) => each.toLowerCase() === value.toLowerCase());
  return receipts
    .flatMap((receipt) => receipt!.logs)
    .filter((log) => matches(address, log.address) && topics.every((topic, at) => matches(topic, log.topics[at])));
}
