import { formatAmount } from "../base/amounts";
import { max } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { encodeCall } from "../protocol/encoding";

/** A move of atlETH: from the wallet or free to bonded, then to unbonding, to free, and to the wallet. */
export type BondAction = "bond" | "unbond" | "redeem" | "withdraw";

/** An account's atlETH in wei, and its record as a solver. */
export interface Bond {
  free: bigint;
  bonded: bigint;
  unbonding: bigint;
  /** The blocks to be mined before the unbonding part can be redeemed. A charge restarts the wait. */
  blocksToWait: bigint;
  wins: bigint;
  fails: bigint;
}

/** The transaction that moves atlETH. */
export interface BondCall {
  to: string;
  data: string;
  value: bigint;
}

/** How a refusal names the account and the unit. */
export interface BondLabels {
  account?: string;
  symbol?: string;
}

/**
 * Checks a move against an account's balances, since Atlas answers most overdrafts with a bare panic.
 * `all` is what can move now. It has no meaning for `bond`, which draws on the wallet.
 */
export function planBond(
  atlas: string,
  action: BondAction,
  wanted: bigint | "all",
  held: Bond,
  { account = "the account", symbol = "atlETH" }: BondLabels = {},
): { amount: bigint; request: BondCall } {
  const { free, bonded, unbonding, blocksToWait } = held;
  const total = { bond: free, unbond: bonded, redeem: unbonding, withdraw: free + unbonding }[action];
  const waits = (action === "redeem" || action === "withdraw") && blocksToWait > 0n;
  const ready = waits ? total - unbonding : total;
  const amount = wanted === "all" ? ready || total : wanted;
  const plan = { amount, request: bondRequest(atlas, action, amount, free) };
  if (action === "bond") return plan;

  if (amount > total || (wanted === "all" && amount === 0n)) {
    const show = (wei: bigint): string => formatAmount(wei, symbol);
    const parts = `${show(free)} free, ${show(bonded)} bonded and ${show(unbonding)} unbonding`;
    const limit = total > 0n ? `Ask for at most ${show(total)}.` : "Check the account and the network.";
    throw new AtlasError(
      "INSUFFICIENT_BALANCE",
      `Cannot ${action} ${amount === 0n ? "anything" : show(amount)}: ${account} has ${parts}.`,
      action !== "unbond" && bonded > 0n ? `${limit} What is bonded has to be unbonded first.` : limit,
    );
  }
  if (amount > ready) throw stillUnbonding(action, held, ready, symbol);
  return plan;
}

/** The transaction of a move, unchecked. A bond takes `free` atlETH first, and the rest from the wallet. */
export function bondRequest(atlas: string, action: BondAction, amount: bigint, free: bigint): BondCall {
  if (action !== "bond") return { to: atlas, data: encodeCall(`${action}(uint256)`, amount), value: 0n };
  return { to: atlas, data: encodeCall("depositAndBond(uint256)", amount), value: max(amount - free, 0n) };
}

/** The error for atlETH whose wait is not over. `ready` is what could move now. */
export function stillUnbonding(
  action: BondAction,
  { unbonding, blocksToWait }: Pick<Bond, "unbonding" | "blocksToWait">,
  ready = 0n,
  symbol = "atlETH",
): AtlasError {
  const wait = `Wait ${blocksToWait} more block${blocksToWait === 1n ? "" : "s"}`;
  return new AtlasError(
    "BOND_LOCKED",
    `Cannot ${action} that yet: ${formatAmount(unbonding, symbol)} is still unbonding.`,
    ready > 0n ? `${wait}, or ask for at most ${formatAmount(ready, symbol)}.` : `${wait}.`,
  );
}
