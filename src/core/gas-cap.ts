import { formatCount } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { isRpcError } from "../chain/errors";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";

/** Turns a node's refusal of too much gas into an error that says what to shrink. Other errors pass through. */
export function explainGasCap(error: unknown, gasLimit: bigint): unknown {
  return isRpcError(error, "gas-limit") ? gasCapError(gasLimit, error.reason, error) : error;
}

/** The error for a bundle that needs more gas than the node allows. `reason` is what the node said. */
export function gasCapError(gasLimit: bigint, reason = "", cause?: unknown): AtlasError {
  const limit =
    gasLimit > TRANSACTION_GAS_CAP
      ? `Osaka rules cap a transaction or call at ${formatCount(TRANSACTION_GAS_CAP)}.`
      : `Its blocks or calls hold less: ${reason}`;
  return new AtlasError(
    "GAS_CAP_EXCEEDED",
    `This bundle needs a gas limit of ${formatCount(gasLimit)}, which the node refuses. ${limit}`,
    "Use fewer solvers, or lower their gas, the user operation's gas or the module's getDAppGasLimit().",
    { cause },
  );
}
