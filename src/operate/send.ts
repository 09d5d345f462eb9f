import { AtlasError, isAtlasError } from "../base/errors";
import { assertSucceeded, type PlannedTx, quote, sendQuoted, type SentTx } from "../deploy";
import type { OperationContext } from "./context";

/** Quotes one transaction, asks on a public chain, sends it and waits for it. Later reads wait for its block. */
export async function sendOnce(
  { chain, reporter }: OperationContext,
  from: string,
  planned: PlannedTx,
): Promise<SentTx> {
  const quoted = await quote(chain, from, planned);
  if (chain.kind === "public") await reporter.approve(`${planned.action}, from ${from}`, quoted.cost);
  return assertSucceeded(chain, from, planned, await sendQuoted(chain, from, { ...planned, ...quoted }, reporter));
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
