import { formatEther } from "ethers";
import { AtlasError } from "../base/errors";
import type { Bond } from "../sdk/actions/bonds";
import { toAmount } from "../deploy";
import { usageError } from "./actions";

/** A move of atlETH: wallet or free, to bonded, to unbonding, to free, to wallet. */
export type BondAction = "bond" | "unbond" | "redeem" | "withdraw";

/** The amount in wei, or `all`. Only the moves that take nothing from a bond or a wallet default to `all`. */
export function readAmount(action: BondAction, words: string[]): bigint | "all" {
  const usage = `atlas:bond ${action} ${{ bond: "AMOUNT", unbond: "AMOUNT|all" }[action as string] ?? "[AMOUNT|all]"}`;
  // A shell makes two words of 0.1 ETH.
  if (words.length > (/^(eth(er)?|g?wei)$/i.test(words[1]) ? 2 : 1))
    throw usageError(`${action} takes one amount.`, usage);
  if (words.length === 0 && action.endsWith("bond")) throw usageError(`${action} needs an amount, such as 0.1.`, usage);
  if (words.length > 0 && words[0].trim().toLowerCase() !== "all") return toAmount(words.join(" "), "The amount");
  if (action === "bond") throw usageError("bond draws on the wallet, so it takes an amount and not all.", usage);
  return "all";
}

/** How much to move. Atlas answers most overdrafts with a bare panic, so they are explained here. */
export function amountToMove(action: BondAction, wanted: bigint | "all", account: string, held: Bond): bigint {
  const { free, bonded, unbonding, blocksToWait } = held;
  if (action === "bond") return wanted as bigint;
  const most = { unbond: bonded, redeem: unbonding, withdraw: free + unbonding }[action];
  const ready = action !== "unbond" && blocksToWait > 0n ? most - unbonding : most;
  const amount = wanted !== "all" ? wanted : ready > 0n ? ready : most;

  if (amount === 0n || amount > most) {
    const parts = `${formatEther(free)} free, ${formatEther(bonded)} bonded and ${formatEther(unbonding)} unbonding`;
    const remedies = [
      most > 0n ? `Ask for at most ${formatEther(most)}.` : "Check --from and --network.",
      ...(action !== "unbond" && bonded > 0n ? ["What is bonded has to be unbonded first."] : []),
    ];
    const summary = `Cannot ${action} ${amount === 0n ? "anything" : formatEther(amount)}: ${account} has ${parts}.`;
    throw new AtlasError("INSUFFICIENT_BALANCE", summary, remedies.join(" "));
  }
  if (amount > ready) throw stillUnbonding(action, unbonding, blocksToWait, ready);
  return amount;
}

/** The error for atlETH whose wait is not over. */
export function stillUnbonding(action: BondAction, unbonding: bigint, blocks: bigint, ready = 0n): AtlasError {
  return new AtlasError(
    "BOND_LOCKED",
    `Cannot ${action} that yet: ${formatEther(unbonding)} is still unbonding.`,
    `Wait ${blocks} more block${blocks === 1n ? "" : "s"}${ready > 0n ? `, or ask for at most ${formatEther(ready)}` : ""}.`,
  );
}
