// The bundler's policy on the one sender. Auctions are settled one at a time, so each metacall has to end soon, and
// must not leave a nonce behind which the next one would wait.
import type { TxPolicy } from "../chain/tx/types";
import { sendMetacall } from "../core/actions/send-metacall";
import type { SolverOperation } from "../protocol/operations";
import { gasLimitFor } from "./gas-limit";
import { policyOf } from "./policy";
import { draftBundle } from "./select-bids";
import type { AuctionParams, MinedMetacall } from "./types";

/** How long a metacall may wait in the pool, unless the auction says otherwise. Its cancellation gets as long again. */
const TIMEOUT_MS = 30_000;

/** A metacall that the node loses is sent again, and then given up. The next one takes its nonce. */
const BUNDLER_POLICY: Partial<TxPolicy> = { droppedMs: 10_000, atDeadline: "cancel" };

/** Signs and sends an auction's metacall. It throws if that is not mined in time, or once `signal` aborts. */
export async function sendBundle(
  params: AuctionParams,
  solverOps: SolverOperation[],
  { gasPrice, signal }: { gasPrice?: bigint; signal: AbortSignal },
): Promise<MinedMetacall> {
  const { context, bundler, send = {} } = params;
  const bundle = await policyOf(params).sign(await draftBundle(params, solverOps), params);
  const options = {
    ...send,
    gasPrice: send.gasPrice ?? gasPrice,
    gasLimit: send.gasLimit ?? (await gasLimitFor(params, solverOps, gasPrice)),
    timeoutMs: send.timeoutMs ?? TIMEOUT_MS,
  };
  return sendMetacall(context, bundler, bundle, options, { policy: BUNDLER_POLICY, signal });
}
