import type { Reason } from "../explain";
import type { SolverOperation } from "../protocol/operations";
import type { Auction } from "./auction";
import type { AuctionOutcome } from "./outcome-store";

const formatReason = ({ code, cause, remedy }: Reason): string => `${code}. ${cause} ${remedy}`;
const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** The line for an auction that has opened. */
export function openedLine({ id, params, durationMs }: Auction, subscribers: number): string {
  const length = params.bids === undefined ? `${durationMs} ms` : `${count(params.bids, "bid")} or ${durationMs} ms`;
  return `Auction ${id} opened on module ${params.userOp.control} for ${length}, to ${count(subscribers, "subscriber")}.`;
}

/** The line for a bid that does not reach the chain. */
export function droppedLine(auctionId: string, { from, bidAmount }: SolverOperation, reason: Reason): string {
  return `Auction ${auctionId} dropped the bid of ${bidAmount} from ${from}: ${formatReason(reason)}`;
}

/** The lines for an auction that has ended. */
export function endedLines({ auctionId, status, transactionHash, reason, bids }: AuctionOutcome): string[] {
  const turns = bids.flatMap((bid) => {
    const subject = `Auction ${auctionId}: the bid of ${BigInt(bid.bidAmount)} from ${bid.from}`;
    if (bid.status === "failed" && bid.reason) return `${subject} failed on the chain: ${formatReason(bid.reason)}`;
    return bid.status === "won" ? `${subject} won.` : [];
  });
  const ending = `Auction ${auctionId} ended with ${count(bids.length, "bid")}: ${status}`;
  return [
    ...turns,
    `${ending}${transactionHash ? `, in ${transactionHash}` : ""}.${reason ? ` ${formatReason(reason)}` : ""}`,
  ];
}
