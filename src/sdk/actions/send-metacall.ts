import { type AddressLike, type BigNumberish, type TransactionRequest, ZeroAddress } from "ethers";
import { AtlasError } from "../../base/errors";
import { hasFlag } from "../../protocol/flags";
import type { Bundle } from "../../protocol/operations";
import { mine } from "../chain";
import { type AtlasContext, signerOf } from "../context";
import { toAddress, toUint } from "../input";
import { explainGasCap } from "../node-errors";
import { readResult } from "../result/read-result";
import { metacallRequest, reachesSettlement } from "../result/replay";
import type { MetacallResult, SentMetacall } from "../result/types";
import { priceOfRead } from "../price";
import { estimateGasLimit } from "./estimate";
import { warnBeforeSending, warnOfDefaultRelease } from "./send-warnings";

/** The transaction that carries a bundle. */
export interface SendOptions {
  /** Default: `estimateGasLimit`. Solvers' liabilities grow with it, so the network's default is never used. */
  gasLimit?: BigNumberish;
  /** Default: the market's price, up to the user's fee cap. */
  gasPrice?: BigNumberish;
  /** Default: the user operation's value, which the bundler puts up. */
  value?: BigNumberish;
  /** Who gets the gas refund. Default: the bundler. */
  gasRefundBeneficiary?: AddressLike;
}

/** Sends a bundle with the client's signer as bundler, and waits for it. A metacall that reverts is a result too. */
export async function sendMetacall(
  context: AtlasContext,
  bundle: Bundle,
  options: SendOptions = {},
): Promise<MetacallResult> {
  const signer = signerOf(context.runner);
  const { userOp, solverOps } = bundle;
  const gasPrice = await priceOfRead(context, userOp.maxFeePerGas, options);
  const sent: SentMetacall = {
    bundle,
    bundler: await signer.getAddress(),
    value: toUint(options.value ?? userOp.value, "value"),
    gasLimit: toUint(options.gasLimit ?? (await estimateGasLimit(context, bundle, { gasPrice })), "gasLimit"),
    gasRefundBeneficiary: await toAddress(options.gasRefundBeneficiary ?? ZeroAddress, "gasRefundBeneficiary"),
  };
  const fees = gasPrice === undefined ? await marketFees(context, userOp.maxFeePerGas) : { gasPrice };
  warnBeforeSending(context, sent);

  // Afterwards only the parent block could be asked, where a solver that was charged there drops out of the auction.
  const askFirst =
    hasFlag(userOp.callConfig, "exPostBids") && !hasFlag(userOp.callConfig, "reuseUserOp") && solverOps.length > 0;
  const refused = (error: unknown): never => {
    throw explainGasCap(error, sent.gasLimit);
  };
  const settles = askFirst
    ? await reachesSettlement(context, sent, { ...fees, blockTag: "pending" }).catch(refused)
    : undefined;
  const mined = await mine(signer, { ...metacallRequest(context, sent), ...fees }).catch(refused);

  const result = await readResult(context, sent, mined, settles).catch((cause: unknown) => {
    throw new AtlasError(
      "RESULT_UNAVAILABLE",
      `The metacall was mined as ${mined.receipt.hash}, but the node failed while its result was being read.`,
      "Do not send it again. Look the transaction up on a node that has its block and the one before.",
      { cause },
    );
  });
  await warnOfDefaultRelease(context, result);
  return result;
}

async function marketFees({ provider }: AtlasContext, cap: bigint): Promise<TransactionRequest> {
  const { gasPrice, maxPriorityFeePerGas } = await provider.getFeeData();
  const capped = (fee: bigint): bigint => (fee < cap ? fee : cap);
  if (maxPriorityFeePerGas === null) return { gasPrice: capped(gasPrice ?? cap) };
  return { maxFeePerGas: cap, maxPriorityFeePerGas: capped(maxPriorityFeePerGas) };
}
