// Between chain/tx and the record: a checkpoint becomes the record's `pending`, and a transaction's end an entry or a step.
import { dataLength, getCreateAddress, id as hashOf, keccak256 } from "ethers";
import { printable } from "../../base/text";
import { getBlock, getCode, getNonce, type RawTransaction } from "../../chain/reads";
import type { Receipt } from "../../chain/receipts";
import type { TxResult, TxState } from "../../chain/tx/types";
import type { NetworkChain } from "../network/chain";
import { lagging } from "../network/identify";
import type { RecordHandle } from "../record";
import { entryAt, type PendingStep } from "../record/schema";
import { resumeEarlier } from "./policy";

/** How many blocks before a creation its anchor is. No reorg is that deep. */
const ANCHOR_DEPTH = 256;

/** The functions of the steps that a record with no `callHash` can have pending, by the first word of the step. */
const SIGNATURES = new Map([
  ["setAtlas", "setAtlas(address)"],
  ["initializeGovernance", "initializeGovernance(address)"],
  ["addSignatory", "addSignatory(address,address)"],
  ["transferGovernance", "transferGovernance(address)"],
  ["bond", "depositAndBond(uint256)"],
]);

/** A checkpoint, as the record keeps it. */
export function toPendingStep(subject: Omit<PendingStep, "transaction">, step: string, state: TxState): PendingStep {
  const { from, nonce, attempts, callHash, afterBlock } = state;
  const hash = attempts.findLast(({ cancels }) => !cancels)?.hash;
  return { ...subject, transaction: { step, from, nonce, hash }, callHash, afterBlock } as PendingStep;
}

/** Records how the record's pending transaction has ended. One that can still be mined stays pending. */
export async function settle(chain: NetworkChain, open: RecordHandle, result: TxResult): Promise<void> {
  const { pending } = open.record;
  if (!pending || result.status === "pending" || result.status === "unknown") return;
  // A public chain has pools that its nodes do not show, so a transaction can turn up for as long as its nonce is free.
  if (result.status === "dropped" && chain.kind === "public") return;
  if (result.status === "succeeded") await enter(chain, open, pending, result.receipt);
  delete open.record.pending;
  open.save();
}

/** Waits for the end of the transaction that an earlier run left pending, and records it. */
export async function resumePending(
  chain: NetworkChain,
  open: RecordHandle,
  pending: PendingStep,
  warn: (warning: string) => void,
): Promise<void> {
  const { callHash, afterBlock, transaction } = pending;
  const { step, from, nonce, hash } = transaction;
  const attempts = hash === undefined ? [] : [{ hash, cancels: false }];
  const recognizes = (found: RawTransaction): Promise<boolean> => looksLike(chain, pending, found);
  const result = await resumeEarlier(chain, { from, nonce, attempts, callHash, afterBlock }, { recognizes });
  if (result.status === "pending") throw result.error;
  if (result.status !== "unknown") return settle(chain, open, result);
  if ((await getNonce(chain.rpc, from)) <= nonce) throw result.error;

  // The nonce is used, and the node no longer tells by what. A call counts as taken, since it may have been undone on purpose.
  if (!pending.creates) {
    warn(
      `The node cannot tell whether ${printable(step)} was mined for ${printable(pending.id)}, so it is not repeated. ` +
        "If atlas:status shows it missing, send it with atlas:governance or atlas:bond.",
    );
  }
  if (!pending.creates || (await hasExpectedCode(chain, pending))) await enter(chain, open, pending);
  delete open.record.pending;
  open.save();
}

async function looksLike(chain: NetworkChain, pending: PendingStep, { to, input }: RawTransaction): Promise<boolean> {
  if (pending.creates) return !to && hasExpectedCode(chain, pending);
  const [name, account = ""] = pending.transaction.step.split(" ");
  const signature = SIGNATURES.get(name);
  const argument = account.startsWith("0x") ? account.slice(2).toLowerCase() : "";
  return signature !== undefined && input.startsWith(hashOf(signature).slice(0, 10)) && input.includes(argument);
}

async function hasExpectedCode({ rpc }: NetworkChain, { transaction, codeSize }: PendingStep): Promise<boolean> {
  const code = await getCode(rpc, getCreateAddress(transaction));
  return code !== "0x" && dataLength(code) === codeSize;
}

async function enter(
  chain: NetworkChain,
  { record }: RecordHandle,
  pending: PendingStep,
  receipt?: Receipt,
): Promise<void> {
  const { section, id, creates } = pending;
  const { step, from, nonce } = pending.transaction;
  const transaction = { step, from, nonce, hash: receipt?.hash, block: receipt?.block };
  const old = entryAt(record, pending);
  if (!creates) return void old?.transactions.push(transaction);

  const address = getCreateAddress({ from, nonce });
  const code = await getCode(chain.rpc, address);
  if (code === "0x") throw lagging(chain.name, `it has mined the creation of ${address}, and shows no code`);
  const replaced = [...(old?.replaced ?? [])];
  // A creation that a reorg took is sent again on its nonce, and so replaces nothing.
  if (old && old.address !== address) {
    const { contract, kind, atlas, arguments: args, bytecodeHash } = old;
    replaced.push({ address: old.address, contract, kind, atlas, arguments: args, bytecodeHash });
  }
  const isAnchored = receipt && chain.kind === "public";
  const earlier = isAnchored ? await getBlock(chain.rpc, Math.max(receipt.block - ANCHOR_DEPTH, 0)) : undefined;
  const anchor = earlier && { block: earlier.number, hash: earlier.hash };
  const codeHash = keccak256(code);
  record[section][id] = {
    address,
    ...creates,
    codeHash,
    finished: false,
    transactions: [transaction],
    anchor,
    replaced,
  };
}
