import { formatUnits } from "../../base/amounts";
import { warnOnce } from "../../base/warn";
import { isOrderedAuction, MAX_ORDERED_BIDS } from "../../protocol/bids";
import { hasFlag } from "../../protocol/flags";
import { sameAddress } from "../../protocol/operations";
import { isOpenAuction } from "../../protocol/rejection";
import type { CoreContext } from "../context";
import type { MetacallOutcome, SentMetacall } from "../result/types";
import { isSignatory } from "./module";

/**
 * Warns, once for each module, of what may go wrong with a metacall that is about to be sent.
 * @param valueWasAllowed Whether the caller passed `value` or `maxValue`.
 */
export function warnBeforeSending(context: CoreContext, sent: SentMetacall, valueWasAllowed: boolean): void {
  const { userOp, solverOps } = sent.bundle;
  const { atlas } = context.addresses;
  const warn = (kind: string, message: string): void =>
    warnOnce(message, `${kind} ${atlas} ${userOp.control.toLowerCase()}`);
  const value = `a value of ${formatUnits(sent.value)} in the native token`;
  if (sent.value > 0n && !valueWasAllowed && !sameAddress(userOp.from, sent.bundler)) {
    warn(
      "fronted value",
      `The bundler ${sent.bundler} is paying ${value} for the operation of ${userOp.from}, and Atlas does not pay it ` +
        "back. Pass maxValue to sendMetacall: 0n to refuse such operations, or the most that you mean to pay.",
    );
  }
  if (sent.value > 0n && context.release === "1.6.2") {
    const advice = hasFlag(userOp.callConfig, "reuseUserOp")
      ? "The module's reuseUserOp makes every rejection revert, so the value is safe while it has that flag."
      : "Simulate first, or give the module reuseUserOp.";
    warn(
      "value on 1.6.2",
      `This metacall carries ${value}, and the Atlas at ${atlas} is release 1.6.2, which keeps the value of a ` +
        `metacall that it rejects without a revert. ${advice}`,
    );
  }
  if (solverOps.length > MAX_ORDERED_BIDS && isOrderedAuction(userOp.callConfig)) {
    warn(
      "many bids",
      `This ordered auction has ${solverOps.length} bids. About 18 failed turns ahead of the winner revert the whole ` +
        `metacall, so send at most ${MAX_ORDERED_BIDS}.`,
    );
  }
}

/** Warns if a metacall passed only because its runtime, for which no release was named, is older than 1.6.4. */
export async function warnOfDefaultRelease(
  context: CoreContext,
  result: MetacallOutcome,
  block: number,
): Promise<void> {
  const { bundle, bundler, status } = result;
  if (!context.releaseIsDefault || status === "rejected") return;
  if (!sameAddress(bundle.dAppOp.from, bundler) || isOpenAuction(bundle, bundle.userOp.callConfig, bundler)) return;
  if (await isSignatory(context, bundle.userOp.control, bundler, block)) return;
  warnOnce(
    `Atlas 1.6.4, which Base, Arbitrum and BNB Chain run, would reject this metacall with DAppNotEnabled: its ` +
      `auctioneer ${bundler} is not a signatory of the module. It passed because no release was named, which gives ` +
      `${context.release}. Pass release: "1.6.4" to test as on those chains.`,
    "default release",
  );
}
