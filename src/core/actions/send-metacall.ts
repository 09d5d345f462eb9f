import { formatUnits } from "../../base/amounts";
import { AtlasError, isAtlasError } from "../../base/errors";
import { check, milliseconds } from "../../base/input";
import { isRpcError } from "../../chain/errors";
import type { Account, Fees } from "../../chain/ports";
import type { Receipt } from "../../chain/receipts";
import type { TxMined } from "../../chain/tx/types";
import { hasFlag } from "../../protocol/flags";
import { type Bundle, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import { toBundle } from "../../protocol/parse-operations";
import type { CoreContext } from "../context";
import { explainGasCap } from "../gas-cap";
import { type AddressLike, type BigNumberish, refuseNearMisses, toAddress, toUint } from "../input";
import { releaseNonce } from "../nonce-reservations";
import { assertAboveBaseFee, metacallFees } from "../price";
import { readResult } from "../result/read-result";
import { metacallRequest, reachesSettlement } from "../result/replay";
import type { MetacallOutcome, SentMetacall } from "../result/types";
import { mine, type SendControl } from "../send";
import { estimateGasLimit } from "./estimate";
import { warnBeforeSending, warnOfDefaultRelease } from "./send-warnings";

/** The transaction that carries a bundle. */
export interface SendOptions {
  /** Default: `estimateGasLimit`. Solvers' liabilities grow with it, so the network's default is never used. */
  gasLimit?: BigNumberish;
  /** Default: the market's price, up to the user's fee cap. */
  gasPrice?: BigNumberish;
  /** Default: the user operation's value, which the bundler pays. */
  value?: BigNumberish;
  /** The most value that the bundler will pay. A metacall that needs more is refused. Default: any, with a warning. */
  maxValue?: BigNumberish;
  /** Who gets the gas refund. Default: the bundler. */
  gasRefundBeneficiary?: AddressLike;
  /** How long to wait for the transaction to be mined. Default: two minutes. */
  timeoutMs?: number;
}

const DEFAULT_TIMEOUT_MS = 120_000;

/** The keys of `SendOptions`. */
export const SEND_OPTIONS: readonly (keyof SendOptions)[] = [
  "gasLimit",
  "gasPrice",
  "value",
  "maxValue",
  "gasRefundBeneficiary",
  "timeoutMs",
];

/** Sends a bundle with `bundler` as its bundler, and waits for it. A metacall that reverts is a result too. */
export async function sendMetacall(
  context: CoreContext,
  bundler: Account,
  operations: Bundle,
  options: SendOptions = {},
  control: SendControl = {},
): Promise<MetacallOutcome & { receipt: Receipt }> {
  refuseNearMisses(options, SEND_OPTIONS, "the options");
  const bundle = toBundle(operations);
  const value = allowedValue(bundle.userOp, options);
  const patienceMs = check(milliseconds, options.timeoutMs ?? DEFAULT_TIMEOUT_MS, "timeoutMs");
  const gasRefundBeneficiary = await toAddress(options.gasRefundBeneficiary ?? ZERO_ADDRESS, "gasRefundBeneficiary");
  const fees = await metacallFees(context, bundle.userOp.maxFeePerGas, options);
  const gasLimit = toUint(
    options.gasLimit ?? (await estimateGasLimit(context, bundle, { gasPrice: fees.max })),
    "gasLimit",
  );
  const sent: SentMetacall = { bundle, bundler: bundler.address, value, gasLimit, gasRefundBeneficiary };
  warnBeforeSending(context, sent, options.value != null || options.maxValue != null);

  const { mined, settles } = await submit(context, bundler, sent, fees, {
    ...control,
    policy: { patienceMs, ...control.policy },
  });
  releaseNonce(context, bundle.userOp);
  try {
    const outcome = await readResult(context, sent, mined, settles);
    await warnOfDefaultRelease(context, outcome, mined.receipt.block);
    return { ...outcome, receipt: mined.receipt };
  } catch (cause) {
    throw new AtlasError(
      "RESULT_UNAVAILABLE",
      `The metacall was mined as ${mined.receipt.hash}, but its result could not be read. ${isAtlasError(cause) ? cause.summary : ""}`.trim(),
      "Do not send it again. Look the transaction up on a node that has its block and the one before.",
      { cause },
    );
  }
}

function allowedValue(userOp: UserOperation, options: SendOptions): bigint {
  const value = toUint(options.value ?? userOp.value, "value");
  const maxValue = toUint(options.maxValue ?? value, "maxValue");
  if (value <= maxValue) return value;
  throw new AtlasError(
    "LIMIT_EXCEEDED",
    `This metacall would take a value of ${formatUnits(value)} in the native token from the bundler, and maxValue ` +
      `allows ${formatUnits(maxValue)}. Nothing was sent.`,
    "Have the user bundle an operation that has a value, or raise maxValue if you mean to pay it.",
  );
}

async function submit(
  context: CoreContext,
  bundler: Account,
  sent: SentMetacall,
  fees: Fees,
  control: SendControl,
): Promise<{ mined: TxMined; settles?: boolean }> {
  const { userOp, solverOps } = sent.bundle;
  // Afterwards only the parent block could be asked, where a solver that was charged there drops out of the auction.
  const askFirst =
    hasFlag(userOp.callConfig, "exPostBids") && !hasFlag(userOp.callConfig, "reuseUserOp") && solverOps.length > 0;
  try {
    const settles = askFirst ? await reachesSettlement(context, sent, fees, "pending") : undefined;
    const { from: _, ...request } = metacallRequest(context, sent);
    return { mined: await mine(context.rpc, bundler, { ...request, fees }, control), settles };
  } catch (error) {
    if (isRpcError(error, "underpriced")) await assertAboveBaseFee(context, fees.max, userOp.maxFeePerGas);
    throw explainGasCap(error, sent.gasLimit);
  }
}
