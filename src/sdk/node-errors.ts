import { isHexString } from "ethers";
import { AtlasError } from "../base/errors";
import { TRANSACTION_GAS_CAP } from "../protocol/gas";

/** An error and all that it wraps. Each node, provider and Hardhat nests the useful part differently. */
function layers(error: unknown, depth = 0): Record<string, unknown>[] {
  if (typeof error !== "object" || error === null || depth > 5) return [];
  const layer = error as Record<string, unknown>;
  return [layer, ...["error", "info", "data", "cause"].flatMap((key) => layers(layer[key], depth + 1))];
}

/** What the node itself said: the innermost message, without the request that ethers prints around it. */
export function nodeMessage(error: unknown): string {
  const messages = layers(error).map(({ message }) => message);
  return messages.findLast((message) => typeof message === "string") ?? "";
}

/** The data of a revert, `0x` if it had none, or undefined if the error is not a revert at all. */
export function revertDataOf(error: unknown): string | undefined {
  const data = layers(error).find((layer) => isHexString(layer.data))?.data as string | undefined;
  return data ?? (/revert|out ?of ?gas|invalid ?(fe)?opcode/i.test(nodeMessage(error)) ? "0x" : undefined);
}

/** The hash of a transaction that Hardhat mined and then reported as an error. */
export function minedHashOf(error: unknown): string | undefined {
  return layers(error)
    .flatMap((layer) => [layer.transactionHash, layer.txHash])
    .find((hash): hash is string => isHexString(hash, 32));
}

/** Whether a node refused a transaction or call because its sender cannot pay. A contract's own words do not count. */
export function lacksFunds(error: unknown): boolean {
  return revertDataOf(error) === undefined && /insufficient funds|enough funds/i.test(nodeMessage(error));
}

/** The error for an account that cannot pay for what it sends. */
export function fundsError(account: string, cause: unknown): AtlasError {
  return new AtlasError(
    "INSUFFICIENT_BALANCE",
    `${account} cannot pay the value and the whole gas limit up front. Nothing was sent.`,
    "Fund that account, or use another.",
    { cause },
  );
}

/** Turns a node's refusal of too much gas into an error that says what to shrink. Other errors pass through. */
export function explainGasCap(error: unknown, gasLimit: bigint): unknown {
  const aboutGas = /gas ?(limit|cap)/i.test(nodeMessage(error));
  return gasLimit > TRANSACTION_GAS_CAP && aboutGas ? gasCapError(gasLimit, error) : error;
}

/** The error for a bundle that needs more gas than the node allows. */
export function gasCapError(gasLimit: bigint, cause?: unknown): AtlasError {
  const [needed, cap] = [gasLimit, TRANSACTION_GAS_CAP].map((gas) => gas.toLocaleString("en-US"));
  return new AtlasError(
    "GAS_CAP_EXCEEDED",
    `This bundle needs a gas limit of ${needed}, which the node refuses. Osaka rules cap a transaction or call at ${cap}.`,
    "Use fewer solvers, or lower their gas, the user operation's gas or the module's getDAppGasLimit().",
    { cause },
  );
}
