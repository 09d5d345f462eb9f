import type { SolverOperation } from "../protocol/operations";
import type { MetacallResult } from "../sdk";
import { gasLimitFor } from "./gas-limit";
import { policyOf } from "./policy";
import { draftBundle } from "./select-bids";
import type { AuctionParams } from "./types";

/** Signs and sends an auction's metacall. */
export async function sendBundle(
  params: AuctionParams,
  solverOps: SolverOperation[],
  gasPrice: bigint | undefined,
): Promise<MetacallResult> {
  const { client, bundler, send } = params;
  const bundle = await policyOf(params).sign(await draftBundle(params, solverOps), params);
  const gasLimit = send?.gasLimit ?? (await gasLimitFor(params, solverOps, gasPrice));
  return client.connect(bundler).sendMetacall(bundle, { ...send, gasPrice: send?.gasPrice ?? gasPrice, gasLimit });
}
