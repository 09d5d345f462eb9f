import { formatCount } from "../../base/amounts";
import type { Tally } from "./tally";

/** What the comparison of a bot's bids cannot see. */
export const RIVALS_NOTE =
  "Rivals' bids that the auctioneer left out are unseen, and rivals would answer another BID_PERCENT with their own.";

/** What a report cannot see. `hidden` are the modules whose unsolved metacalls revert, and that no books tell of. */
export function notesOn({ indirect, auctions }: Tally, hidden: string[], hasBooks: boolean): string[] {
  const notes: string[] = [];
  if (hidden.length > 0) {
    notes.push(
      `There is no fill rate: unsolved metacalls of ${hidden[0]} revert, and leave no log. ` +
        "Give its auctioneer's books with --books.",
    );
  } else if (!hasBooks) {
    notes.push("Reverted metacalls, dropped bids and refused operations leave no log. --books adds them.");
  }
  const unattributed =
    indirect.unattributed > 0
      ? ` Of Atlas's in these blocks, ${formatCount(indirect.unattributed)} named no module.`
      : "";
  notes.push(`A metacall sent through another contract may be unattributed.${unattributed}`);
  if (indirect.own > 0) {
    const count = formatCount(indirect.own);
    notes.push(`Another contract sent ${count} of these. It counts as the bundler, with the whole transaction's gas.`);
  }
  if (auctions.unclear > 0) {
    const count = formatCount(auctions.unclear);
    notes.push(`${count} had no winner and logged nothing. Only a node with old state can tell whether they failed.`);
  }
  notes.push("Gas charges are exact for a metacall, but no log says what each solver paid.");
  return notes;
}
