import { getBlockNumber, getNonce, type RawTransaction } from "../reads";
import { getReceipt } from "../receipts";
import { callHashOf, callHashOfRaw, findByNonce } from "./find";
import type { PendingTx } from "./pending-tx";
import type { TxMined } from "./types";

/**
 * What the chain shows of a nonce.
 * - `free`: nothing is mined on it.
 * - `used`: something is, and the node does not yet tell what.
 * - `ours`: one of the attempts is, and its receipt or its confirmations are still to come.
 * - `replaced`: another transaction is.
 */
export type NonceStatus = { status: "free" | "used" | "ours" | "replaced" } | TxMined;

/** Looks at a pending transaction once. `previous` is the status of the last look. */
export async function inspect(pending: PendingTx, previous?: NonceStatus["status"]): Promise<NonceStatus> {
  const { rpc } = pending.context;
  const { state } = pending;
  const last = await minedAttempt(pending, state.attempts.slice(-1));
  if (last) return last;
  if (!pending.nonceIsKnown) await pending.isKnownToNode();
  if ((await getNonce(rpc, state.from)) <= state.nonce) return { status: "free" };

  const any = await minedAttempt(pending, state.attempts.toReversed());
  if (any) return any;
  // The search takes several requests, so it waits for a second look, and its answer is kept.
  if (previous === "ours") return { status: "ours" };
  if (previous !== "used" && state.attempts.length > 0) return { status: "used" };

  const found = await findByNonce(rpc, state.from, state.nonce);
  if (!found) return { status: "used" };
  rpc.pin(Number(found.blockNumber));
  const role = await roleOf(pending, found);
  if (role) {
    await pending.addHash(found.hash, role === "cancellation");
    return { status: "ours" };
  }
  if (pending.nonceIsKnown) {
    pending.replacedBy = found.hash;
    return { status: "replaced" };
  }
  // A wallet has used the nonce that we guessed for something else, so ours may have the next.
  state.nonce++;
  return { status: "free" };
}

async function minedAttempt(
  pending: PendingTx,
  attempts: PendingTx["state"]["attempts"],
): Promise<NonceStatus | undefined> {
  const { rpc, policy } = pending.context;
  for (const { hash, cancels } of attempts) {
    const receipt = await getReceipt(rpc, hash, pending.fees?.max);
    if (!receipt) continue;
    const depth = policy.confirmations > 1 ? (await getBlockNumber(rpc)) - receipt.block + 1 : 1;
    if (depth < policy.confirmations) return { status: "ours" };
    rpc.pin(receipt.block);
    if (cancels) return { status: "cancelled", receipt };
    return receipt.succeeded
      ? { status: "succeeded", receipt }
      : { status: "reverted", receipt, revertData: pending.revertData };
  }
  return undefined;
}

// Every hash that a key signs is written down first. A node's or a wallet's may be lost, or replaced by a faster one.
async function roleOf(
  { state, context }: PendingTx,
  found: RawTransaction,
): Promise<"call" | "cancellation" | undefined> {
  if (state.attempts.some(({ hash }) => hash === found.hash)) return "call";
  if (state.callHash === undefined) return (await context.hooks.recognizes?.(found)) ? "call" : undefined;
  // An earlier transaction can be the same call, if the nonce came from a stale replica.
  if (Number(found.blockNumber) <= (state.afterBlock ?? -1)) return undefined;
  const callHash = callHashOfRaw(found);
  if (callHash === state.callHash) return "call";
  return callHash === callHashOf({ to: state.from }) ? "cancellation" : undefined;
}
