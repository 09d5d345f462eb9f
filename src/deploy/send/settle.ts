import { dataLength, getCreateAddress, keccak256 } from "ethers";
import { type NetworkChain, lagging } from "../network/chain";
import type { RecordHandle } from "../record";
import { entryAt, type PendingStep } from "../record/schema";
import { type RawReceipt, waitForReceipt } from "./wait";

/** How a pending transaction ended. One that was `lost` never ran, or gave its nonce up to another. */
export interface Settled {
  outcome: "succeeded" | "reverted" | "lost";
  receipt?: RawReceipt;
}

/** Waits until the record's pending transaction has ended, and records what came of it. */
export async function settle(
  chain: NetworkChain,
  open: RecordHandle,
  pending: PendingStep,
  justSent: boolean,
): Promise<Settled> {
  const receipt = await waitForReceipt(chain, pending.transaction, justSent);
  const { from, nonce } = pending.transaction;
  // A public chain has pools that its nodes do not show, so a transaction can turn up for as long as its nonce is free.
  const mayTurnUp = !receipt && chain.kind === "public" && (await chain.provider.getTransactionCount(from)) <= nonce;
  const outcome = await enter(chain, open, pending, receipt);
  if (outcome !== "lost" || !mayTurnUp) delete open.record.pending;
  open.save();
  return { outcome, receipt };
}

async function enter(
  chain: NetworkChain,
  { record }: RecordHandle,
  pending: PendingStep,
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
