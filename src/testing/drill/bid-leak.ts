import { min } from "../../base/bigint";
import { hasFlag } from "../../protocol/flags";
import { distinct, formatTokens, NATIVE, positive, sum } from "./amounts";
import type { Addresses, Run } from "./context";
import { beneficiaryOf, gainOf } from "./ledger";
import { leftNative, moduleSpend } from "./left-behind";
import type { HookRun } from "./meter";
import type { Problem } from "./report";
import { readTransfers } from "./transfers";

/** What hooks paid the winner, the bundler or Atlas once the bid was in. */
export interface Payout {
  to: "winner" | "bundler" | "Atlas";
  token: string;
  amount: bigint;
}

// Below this, a change in a payment is not a share of the change in the bid.
const MIN_SHARE = 10_000n;

/** The payouts in the bid's token, wrapped or not, that the module's own funds do not account for. */
export function suspectPayouts(addresses: Addresses, run: Run): Payout[] {
  return payouts(addresses, run).filter(({ token, amount }) => amount > moduleSpend(addresses, run, token));
}

/** Whether a payout stayed the same in a run with another bid, as a payment for gas does and a share does not. */
export function isFixed(addresses: Addresses, payout: Payout, run: Run, other: Run): boolean {
  const size = (amount: bigint): bigint => (amount < 0n ? -amount : amount);
  const again =
    payouts(addresses, other).find(({ to, token }) => to === payout.to && token === payout.token)?.amount ?? 0n;
  return size(again - payout.amount) * MIN_SHARE < size(totalBid(other) - totalBid(run));
}

/** What the winners were measured to pay. */
export function totalBid({ result }: Run): bigint {
  return sum(result.winners.map(({ bid }) => bid));
}

/** A payout as a finding. */
export function asLeak({ to, token, amount }: Payout): Problem {
  const paid = formatTokens(amount, token);
  const [cause, remedy] = {
    winner: [
      `The module paid the winner ${paid} after its bid was measured.`,
      "Pay the bid to the user or the app. A solver that gets it back can outbid everyone for free.",
    ],
    bundler: [
      `The module paid the bundler ${paid} out of the bid.`,
      "Pay the bid to the user or the app. Anyone may bundle, the winner too, and Atlas already refunds the gas.",
    ],
    Atlas: [
      `The module contributed ${paid} of the bid to Atlas, which gives it to the winner, or with several to the bundler.`,
      "Call _contributeToAtlas only with the module's own funds, and only when nobody won.",
    ],
  }[to];
  return { rule: "bid-leak", key: `${to} ${token}`, cause, remedy };
}

function payouts(addresses: Addresses, run: Run): Payout[] {
  const { winners, solvers, bundler, bundle } = run.result;
  if (winners.length === 0) return [];
  const inverted = hasFlag(bundle.userOp.callConfig, "invertBidValue");
  // Until then, what a hook hands a solver is the other side of its trade, or counts against its bid.
  const late = run.hooks.filter(({ phase }) => phase === "AllocateValue" || (inverted && phase === "PostSolver"));
  // These two may be paid in their own right. The stranger's scenario shows whether it was for bundling.
  const outsiders = (accounts: string[]): string[] =>
    distinct(accounts).filter((account) => ![addresses.user, addresses.governance, addresses.module].includes(account));
  const winning = outsiders(winners.flatMap(({ solver, from }) => [solver, from]));
  const bundling = outsiders([bundler, beneficiaryOf(run.result)]).filter((account) => !winning.includes(account));
  const asked = sum(bundle.solverOps.filter((_, i) => solvers[i].status === "won").map(({ bidAmount }) => bidAmount));

  const forms = [NATIVE, addresses.weth].includes(addresses.bidToken) ? [NATIVE, addresses.weth] : [addresses.bidToken];
  const direct = forms.flatMap((token): Payout[] => {
    // A winner may be paid late: the rest of what it asked in an inverted auction, or what the user sold.
    const owed =
      token === addresses.bidToken
        ? inverted
          ? asked - totalBid(run)
          : 0n
        : positive(-gainOf(run.ledger, token, addresses.user, addresses.environment));
    return [
      { to: "winner", token, amount: received(late, token, winning) - owed },
      { to: "bundler", token, amount: received(late, token, bundling) },
    ];
  });
  // The hooks' part only, since a solver may prepay its own gas, and without what repaid a loan.
  const surplus = gainOf(run.ledger, NATIVE, addresses.atlas) - leftNative(addresses, run);
  const contributed = forms.includes(NATIVE) ? min(received(run.hooks, NATIVE, [addresses.atlas]), surplus) : 0n;
  return [...direct, { to: "Atlas", token: NATIVE, amount: contributed }];
}

function received(hooks: HookRun[], token: string, accounts: string[]): bigint {
  if (token === NATIVE) {
    return sum(
      hooks.flatMap(({ before, after }) => accounts.map((one) => (after.get(one) ?? 0n) - (before.get(one) ?? 0n))),
    );
  }
  const transfers = readTransfers(hooks.flatMap(({ logs }) => logs)).filter((transfer) => transfer.token === token);
  const total = (side: "from" | "to"): bigint =>
    sum(transfers.filter((transfer) => accounts.includes(transfer[side])).map(({ amount }) => amount));
  return total("to") - total("from");
}
