import { setTimeout as sleep } from "node:timers/promises";
import { AtlasError } from "../../base/errors";
import { type NetworkChain, lagging } from "../network/chain";
import type { PendingStep } from "../record/schema";

const MINING_PATIENCE_MS = 300_000;
/** Behind one URL there are often several nodes, a moment apart. */
const LAG_PATIENCE_MS = 15_000;

/** The part of a receipt that matters here, as the node sends it. */
export interface RawReceipt {
  transactionHash: string;
  status: string;
  blockNumber: string;
  gasUsed: string;
  effectiveGasPrice?: string;
  /** What an OP-stack chain charges for data, on top of gas. */
  l1Fee?: string;
}

/**
 * Waits for a transaction's receipt, and for the node to have its block. One that was dropped or replaced has none.
 * @param justSent If so, a node that does not know the transaction yet gets time to learn of it.
 */
export async function waitForReceipt(
  chain: NetworkChain,
  transaction: PendingStep["transaction"],
  justSent: boolean,
): Promise<RawReceipt | undefined> {
  const receipt = await waitForEnd(chain, transaction, justSent);
  if (receipt) await waitForBlock(chain, Number(receipt.blockNumber));
  return receipt;
}

async function waitForEnd(
  chain: NetworkChain,
  transaction: PendingStep["transaction"],
  justSent: boolean,
): Promise<RawReceipt | undefined> {
  const { provider } = chain;
  const { from, nonce, hash, step } = transaction;
  const receipt = async (): Promise<RawReceipt | undefined> =>
    hash ? (((await provider.send("eth_getTransactionReceipt", [hash])) as RawReceipt | null) ?? undefined) : undefined;
  let absentSince: number | undefined;

  for await (const waited of polls(MINING_PATIENCE_MS)) {
    const found = await receipt();
    if (found) return found;
    // The pool is asked first, so that a transaction that is mined between the two reads is not missed by both.
    const queued =
      (await provider.getTransactionCount(from, "pending")) > nonce ||
      (hash !== undefined && (await provider.send("eth_getTransactionByHash", [hash])) !== null);
    const spent = (await provider.getTransactionCount(from, "latest")) > nonce;
    absentSince = queued && !spent ? undefined : (absentSince ?? waited);
    if (absentSince !== undefined && (!justSent || waited - absentSince >= LAG_PATIENCE_MS)) return receipt();
  }
  throw new AtlasError(
    "TRANSACTION_PENDING",
    `The ${step} transaction (${hash ?? `nonce ${nonce}`}) has waited five minutes to be mined.`,
    `Run this again to go on waiting, or first replace nonce ${nonce} of ${from} with a higher fee from a wallet.`,
  );
}

async function waitForBlock({ name, provider }: NetworkChain, block: number): Promise<void> {
  const pauses = polls(LAG_PATIENCE_MS);
  while (!(await pauses.next()).done) if ((await provider.getBlockNumber()) >= block) return;
  throw lagging(name, `it gave a receipt from block ${block}, and does not have that block`);
}

/** Yields the time waited so far, quickly at first for the sake of local nodes, until `patience` runs out. */
async function* polls(patience: number): AsyncGenerator<number> {
  for (let waited = 0, pause = 10; waited <= patience; waited += pause, pause = Math.min(pause * 2, 1000)) {
    yield waited;
    await sleep(pause);
  }
}
