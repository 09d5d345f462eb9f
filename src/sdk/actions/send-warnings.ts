import { formatEther } from "ethers";
import { warnOnce } from "../../base/warn";
import { isOrderedAuction, MAX_ORDERED_BIDS } from "../../protocol/bids";
import { sameAddress } from "../../protocol/operations";
import { isOpenAuction } from "../../protocol/rejection";
import type { AtlasContext } from "../context";
import type { MetacallResult, SentMetacall } from "../result/types";

/** Warns of what may go wrong with a metacall that is about to be sent. */
export function warnBeforeSending({ release, addresses }: AtlasContext, { bundle, value }: SentMetacall): void {
  const { userOp, solverOps } = bundle;
  if (release === "1.6.2" && value > 0n) {
    warnOnce(
      `This metacall carries a value of ${formatEther(value)} ETH, and the Atlas at ${addresses.atlas} is release 1.6.2, ` +
        "which keeps the value of a metacall that it rejects without a revert. Simulate first, or use reuseUserOp.",
      `value on 1.6.2 ${addresses.atlas} ${userOp.control}`,
    );
  }
  if (solverOps.length > MAX_ORDERED_BIDS && isOrderedAuction(userOp.callConfig)) {
    warnOnce(
      `This ordered auction has ${solverOps.length} bids. About 18 failed turns ahead of the winner revert the whole ` +
        `metacall, so send at most ${MAX_ORDERED_BIDS}.`,
      `many bids ${userOp.control}`,
    );
  }
}

/** Warns if a metacall passed only because its runtime, for which no release was named, is older than 1.6.4. */
export async function warnOfDefaultRelease(context: AtlasContext, result: MetacallResult): Promise<void> {
  const { bundle, bundler, status, receipt } = result;
  if (!context.releaseIsDefault || status === "rejected") return;
  if (!sameAddress(bundle.dAppOp.from, bundler) || isOpenAuction(bundle, bundle.userOp.callConfig, bundler)) return;
  const at = { blockTag: receipt.blockNumber };
  if (await context.contracts.verification.isDAppSignatory(bundle.userOp.control, bundler, at)) return;
  warnOnce(
    `Atlas 1.6.4, which Base, Arbitrum and BNB Chain run, would reject this metacall with DAppNotEnabled: its ` +
      `auctioneer ${bundler} is not a signatory of the module. It passed because no release was named, which gives ` +
      `${context.release}. Pass release: "1.6.4" to test as on those chains.`,
    "default release",
  );
}
