// How a metacall is sent unless the policy has a way of its own. Such auctions are settled one at a time, so each
// metacall has to end soon, and must not leave a nonce behind which the next one would wait.
import type { TxPolicy } from "../chain/tx/types";
import { sendMetacall } from "../core/actions/send-metacall";
import type { AuctionParams, Delivery, OutgoingBundle } from "./types";

/** How long a metacall may wait in the pool, unless the auction says otherwise. Its cancellation gets as long again. */
const TIMEOUT_MS = 30_000;

/** A metacall that the node loses is sent again, and then given up. The next one takes its nonce. */
const BUNDLER_POLICY: Partial<TxPolicy> = { droppedMs: 10_000, atDeadline: "cancel" };

/** Sends an auction's metacall. It throws if that is not mined in time, or once `signal` aborts. */
export async function sendBundle(
  { bundle, gasLimit, gasPrice, signal }: OutgoingBundle,
  { context, bundler, send = {} }: AuctionParams,
): Promise<Delivery> {
  const options = {
    ...send,
    gasPrice: send.gasPrice ?? gasPrice,
    gasLimit: send.gasLimit ?? gasLimit,
    timeoutMs: send.timeoutMs ?? TIMEOUT_MS,
  };
  return { result: await sendMetacall(context, bundler, bundle, options, { policy: BUNDLER_POLICY, signal }) };
}
