import { AtlasError, isAtlasError } from "../base/errors";
import { failed, NetworkSigner, type PlannedTx, quote, type SentTx, submit, tally, waitForReceipt } from "../deploy";
import type { OperationContext } from "./context";

/** Quotes one transaction, asks on a public chain, sends it and waits for it. */
export async function sendOnce(context: OperationContext, from: string, planned: PlannedTx): Promise<SentTx> {
  const { chain, reporter } = context;
  const { action } = planned;
  const signer = new NetworkSigner(chain.provider, from);
  const cost = await quote(chain, from, planned);
  if (chain.kind === "public") await reporter.approve(`${action}, from ${from}`, cost);

  const nonce = await chain.provider.getTransactionCount(from, "pending");
  // No record makes a rerun safe here: a second bond would be paid in full.
  const inDoubt = (error: AtlasError, hash?: string): AtlasError =>
    new AtlasError(
      error.code,
      error.summary,
      `It may still be mined. Look up ${hash ?? `nonce ${nonce} of ${from}`} before you run this again, or it may happen twice.`,
    );
  const hash = await submit(chain, signer, planned, nonce).catch((error: unknown) => {
    throw isAtlasError(error) && error.code === "NETWORK_UNREACHABLE" ? inDoubt(error) : error;
  });
  reporter.report(`${action}: ${hash}`);

  const receipt = await waitForReceipt(chain, { step: "sent", from, nonce, hash }, true).catch((error: unknown) => {
    throw isAtlasError(error) ? inDoubt(error, hash) : error;
  });
  if (!receipt) throw inDoubt(failed(action, hash, "lost"), hash);
  const sent = tally(action, receipt, reporter.report);
  if (Number(receipt.status) !== 1) throw failed(action, hash, "reverted");
  return sent;
}

/** Reads the state after a transaction. If that fails, the error must not pass for a failure to send. */
export async function readBack<State>({ action, hash }: SentTx, read: Promise<State>): Promise<State> {
  try {
    return await read;
  } catch (error) {
    if (!isAtlasError(error)) throw error;
    const summary = `${action} succeeded in ${hash}, but the result could not be read. ${error.summary}`;
    throw new AtlasError(error.code, summary, "Do not send it again. Look at the result with atlas:status.");
  }
}
