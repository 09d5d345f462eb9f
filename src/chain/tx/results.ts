import { AtlasError } from "../../base/errors";
import type { PendingTx } from "./pending-tx";
import type { TxUnmined } from "./types";

/** A transaction that was not sent, for a reason of our own. */
export function notSent(summary: string, remedy: string): TxUnmined {
  return { status: "refused", error: new AtlasError("LIMIT_EXCEEDED", summary, remedy) };
}

/** A transaction whose nonce went to another. */
export function replaced(pending: PendingTx): TxUnmined {
  const summary = `${describe(pending)} was replaced: its nonce went to ${pending.replacedBy ?? "another transaction"}.`;
  const remedy = "Send it again, and nothing else from the account meanwhile.";
  return { status: "replaced", error: new AtlasError("TRANSACTION_LOST", summary, remedy) };
}

/** A transaction that the node does not have. */
export function dropped(pending: PendingTx): TxUnmined {
  const summary = `${describe(pending)} was dropped: the node does not have it.${lastFailure(pending.error)}`;
  const remedy = `Send it again. Until nonce ${pending.state.nonce} is used, another node could still mine it.`;
  return { status: "dropped", error: new AtlasError("TRANSACTION_LOST", summary, remedy) };
}

/** A transaction that was not mined in time. */
export function stillPending(pending: PendingTx): TxUnmined {
  const { from, nonce } = pending.state;
  const summary = `${describe(pending)} was not mined in time, and still can be.${lastFailure(pending.error)}`;
  const remedy = `Wait for it, or replace nonce ${nonce} of ${from} with a higher fee from a wallet.`;
  return { status: "pending", error: new AtlasError("TRANSACTION_PENDING", summary, remedy) };
}

/** A transaction of which the node does not tell the end. */
export function unknown(pending: PendingTx, failure?: AtlasError): TxUnmined {
  const summary = `${describe(pending)} may have been mined, but the node gives no receipt.${lastFailure(failure)}`;
  const remedy = `Look up nonce ${pending.state.nonce} of ${pending.state.from} before you send it again.`;
  return { status: "unknown", error: new AtlasError("TRANSACTION_PENDING", summary, remedy) };
}

function describe({ hash, state }: PendingTx): string {
  return hash === undefined ? `The transaction with nonce ${state.nonce}` : `Transaction ${hash}`;
}

function lastFailure(error?: AtlasError): string {
  return error ? ` ${error.summary}` : "";
}
