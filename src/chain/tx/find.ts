import { keccak256 } from "ox/Hash";
import { toQuantity } from "../../base/bigint";
import { isRpcError } from "../errors";
import type { Rpc, TxRequest } from "../ports";
import { getBlockNumber, getNonce, type RawTransaction } from "../reads";

/** A hash of what a transaction does, whatever its fees and signature. */
export function callHashOf({ to, value = 0n, data = "0x" }: Pick<TxRequest, "to" | "value" | "data">): string {
  const recipient = to === undefined ? "00".repeat(21) : `01${to.slice(2)}`;
  return keccak256(`0x${recipient}${value.toString(16).padStart(64, "0")}${data.slice(2)}`);
}

/** The same for a transaction that a node reports. */
export function callHashOfRaw({ to, value, input }: RawTransaction): string {
  return callHashOf({ to: to ?? undefined, value: BigInt(value), data: input });
}

/**
 * The mined transaction with a given sender and nonce. Nodes have no such index, so this searches for the block in which
 * the account's count passed the nonce. Undefined if the node is behind that block, or has pruned it.
 */
export async function findByNonce(rpc: Rpc, from: string, nonce: number): Promise<RawTransaction | undefined> {
  const isUsedAt = async (block: number): Promise<boolean> => block >= 0 && (await getNonce(rpc, from, block)) > nonce;
  try {
    let used = await getBlockNumber(rpc);
    if (!(await isUsedAt(used))) return undefined;
    let free = used - 1;
    for (let step = 2; await isUsedAt(free); step *= 2) [used, free] = [free, Math.max(free - step, -1)];
    while (used - free > 1) {
      const middle = Math.floor((used + free) / 2);
      if (await isUsedAt(middle)) used = middle;
      else free = middle;
    }
    const params = [toQuantity(used), true];
    const block = await rpc.request<{ transactions: RawTransaction[] } | null>("eth_getBlockByNumber", params);
    return block?.transactions.find(
      (each) => each.from.toLowerCase() === from.toLowerCase() && Number(each.nonce) === nonce,
    );
  } catch (error) {
    if (isRpcError(error, "pruned", "refused", "unsupported", "unauthorized")) return undefined;
    throw error;
  }
}
