import { z } from "zod";
import { toQuantity } from "../../../base/bigint";
import { poll } from "../../../base/retry";
import { isRpcError } from "../../../chain/errors";
import type { Rpc } from "../../../chain/ports";
import { getReceipt } from "../../../chain/receipts";
import { outcomeOfTurn } from "../../kit/direct-turn";
import type { Outcome } from "../../venue";

/** A backrun that may have left, as its checkpoint holds it. It has the transaction's hash, and not the transaction. */
export const openBundleSchema = z.object({
  version: z.literal(1),
  chainId: z.number(),
  solver: z.string(),
  hash: z.string(),
  firstBlock: z.number(),
  lastBlock: z.number(),
});

/** A backrun whose outcome is not known yet. */
export type OpenBundle = z.output<typeof openBundleSchema>;

/**
 * Waits until a backrun is in a block, or its last block has come without it. A block's own list of transactions is
 * read, since a lagging replica also gives no receipt for one that was mined.
 */
export async function watchBundle(rpc: Rpc, bundle: OpenBundle, pollMs: number, signal: AbortSignal): Promise<Outcome> {
  const waitFor = async <Value>(ask: () => Promise<Value | null | undefined>): Promise<Value> => {
    // An outage is no outcome.
    const tolerant = (): Promise<Value | null | undefined> =>
      ask().catch((error: unknown) => (isRpcError(error) ? undefined : Promise.reject(error as Error)));
    return (await poll(tolerant, { timeoutMs: Infinity, firstMs: pollMs, maxMs: pollMs, signal, clock: rpc.clock }))!;
  };
  for (let number = bundle.firstBlock; number <= bundle.lastBlock; number++) {
    const params = [toQuantity(number), false];
    const block = await waitFor(() =>
      rpc.request<{ transactions: string[] } | null>("eth_getBlockByNumber", params, { signal }),
    );
    if (!block.transactions.includes(bundle.hash)) continue;
    const receipt = await waitFor(() => getReceipt(rpc, bundle.hash));
    rpc.pin(receipt.block);
    return outcomeOfTurn(receipt, bundle.solver, bundle.chainId);
  }
  return { status: "lost", cause: "not-included", realized: [] };
}
