import { setTimeout as sleep } from "node:timers/promises";
import { dataLength, getCreateAddress, keccak256 } from "ethers";
import { AtlasError } from "../../protocol/errors";
import { type Chain, lagging } from "../network/chain";
import type { OpenRecord } from "../record";
import { entryAt, type Pending } from "../record/schema";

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

/** How a pending transaction ended. One that was `lost` never ran, or gave its nonce up to another. */
export interface Settled {
  outcome: "succeeded" | "reverted" | "lost";
  receipt?: RawReceipt;
}

/**
 * Waits until the record's pending transaction has ended, and records what came of it.
 * @param justSent If so, a node that does not know the transaction yet gets time to learn of it.
 */
export async function settle(chain: Chain, open: OpenRecord, pending: Pending, justSent: boolean): Promise<Settled> {
  const receipt = await waitForEnd(chain, pending, justSent);
  if (receipt) await waitForBlock(chain, Number(receipt.blockNumber));
  const outcome = await enter(chain, open, pending, receipt);
  delete open.record.pending;
  open.save();
  return { outcome, receipt };
}

async function waitForEnd(chain: Chain, { transaction }: Pending, justSent: boolean): Promise<RawReceipt | undefined> {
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

async function waitForBlock({ name, provider }: Chain, block: number): Promise<void> {
  const pauses = polls(LAG_PATIENCE_MS);
  while (!(await pauses.next()).done) if ((await provider.getBlockNumber()) >= block) return;
  throw lagging(name, `it gave a receipt from block ${block}, and does not have that block`);
}

async function enter(
  chain: Chain,
  { record }: OpenRecord,
  pending: Pending,
  receipt?: RawReceipt,
): Promise<Settled["outcome"]> {
  const { section, id, creates, codeSize } = pending;
  if (receipt && Number(receipt.status) !== 1) return "reverted";
  const { step, from, nonce } = pending.transaction;
  const transaction = {
    step,
    from,
    nonce,
    hash: receipt?.transactionHash,
    block: receipt && Number(receipt.blockNumber),
  };
  const old = entryAt(record, pending);
  if (!creates) {
    // A call with no receipt is forgotten, because each step first looks for its own effect on the chain.
    if (receipt) old?.transactions.push(transaction);
    return receipt ? "succeeded" : "lost";
  }

  const address = getCreateAddress({ from, nonce });
  const code = await chain.provider.getCode(address);
  if (receipt && code === "0x") throw lagging(chain.name, `it has mined the creation of ${address}, and shows no code`);
  if (!receipt && (code === "0x" || dataLength(code) !== codeSize)) return "lost";

  const replaced = [...(old?.replaced ?? [])];
  if (old) {
    const { contract, kind, atlas, arguments: args, bytecodeHash } = old;
    replaced.push({ address: old.address, contract, kind, atlas, arguments: args, bytecodeHash });
  }
  const codeHash = keccak256(code);
  record[section][id] = { address, ...creates, codeHash, finished: false, transactions: [transaction], replaced };
  return "succeeded";
}

/** Yields the time waited so far, quickly at first for the sake of local nodes, until `patience` runs out. */
async function* polls(patience: number): AsyncGenerator<number> {
  for (let waited = 0, pause = 10; waited <= patience; waited += pause, pause = Math.min(pause * 2, 1000)) {
    yield waited;
    await sleep(pause);
  }
}
