import { ofKind, type LastingEffect, type FundsTransfer, type Write } from "../flow/effects";
import type { Fact } from "../flow/facts";
import { overlaps, tablesIn } from "../flow/storage";
import { argumentsIn, isTrusted, type Value } from "../flow/value";

/** What one call pays in and out, and whether its writes and its transfers account for each other. */
export class Accounting {
  readonly writes: LastingEffect<Write>[];
  /** The payments and approvals of the contract's own funds. */
  readonly payments: LastingEffect<FundsTransfer>[];
  /** The tokens that the caller pays in. */
  readonly receipts: LastingEffect<FundsTransfer>[];
  /** The call is a claim, a deposit or a move between accounts, so it may also keep the totals. */
  readonly movesOwnFunds: boolean;

  /** @param reads The tables that the call reads. */
  constructor(
    outcomes: readonly LastingEffect[],
    private readonly reads: readonly string[],
  ) {
    const transfers = ofKind(outcomes, "transfer");
    this.writes = ofKind(outcomes, "write");
    this.payments = transfers.filter(({ from, amount }) => !from && amount.constant !== 0n);
    this.receipts = transfers.filter(({ from, facts }) => from && isCaller(from, facts));
    this.movesOwnFunds =
      this.receipts.length > 0 ||
      this.payments.some((payment) => this.isClaim(payment) || this.isExchange(payment)) ||
      this.writes.some((write) => this.isPaidFor(write.value, write.facts) || this.isAccrual(write));
  }

  /** Whether a payment is an account's due, and the call lowers that due. */
  isClaim(payment: LastingEffect<FundsTransfer>): boolean {
    return this.writes.some((write) => this.settles(write, payment));
  }

  /** Whether a payment passes on, or is bought with, what the caller paid in. */
  isExchange({ token, amount, facts }: LastingEffect<FundsTransfer>): boolean {
    const chosen = argumentsIn(amount);
    const isPaid = chosen.length > 0 ? chosen.every((part) => facts.includes(`paid:${part}`)) : this.hasArrived(amount);
    if (!isPaid) return false;
    if (this.receipts.some((receipt) => token && receipt.token && same(token, receipt.token))) return true;
    return [token, ...this.receipts.map((receipt) => receipt.token)].every((each) => !each || isApproved(each, facts));
  }

  /** Whether a write keeps a payment from being made again, and the account gets the payment or has asked for it. */
  settles(write: LastingEffect<Write>, payment: LastingEffect<FundsTransfer>): boolean {
    const { location, change, value, facts } = write;
    const { to, amount, token } = payment;
    const isToken = (key: Value): boolean => token !== undefined && same(key, token);
    if (token && !isApproved(token, payment.facts) && !location.keys.some(isToken)) return false;

    const account = location.keys.find((key) => this.isOwn(key, facts) || same(key, to) || isPayoutAddress(to, key));
    if (!account && !(isTrusted(to) && location.keys.every((key) => isTrusted(key) || isToken(key)))) return false;
    const isDue = !account || isEntryOf(amount, account);
    const chosen = argumentsIn(amount);
    if (change === "subtract") {
      const isDebited = chosen.every((part) => value.from.includes(part));
      return isDebited && (chosen.length > 0 || same(amount, value) || (isDue && value.constant === undefined));
    }

    // Any other write must change what the amount is computed from, or what the call tests.
    const isUsed = (table: string): boolean => overlaps(table, location.table);
    const hasEffect = tablesIn(amount).some(isUsed) || (account && change === "set" && this.reads.some(isUsed));
    const isListed = account !== undefined && payment.facts.includes(`vetted:${account.name}`) && isTrusted(amount);
    const isCapped = value.constant === 0n && chosen.length > 0 && tablesIn(amount).some(isUsed);
    return (
      Boolean(hasEffect) && (isDue || isListed) && (chosen.length === 0 || isCapped) && this.isCovered(value, facts)
    );
  }

  /** Whether an amount is no more than what the caller paid in, or gave up from an entry of its own. */
  isPaidFor(amount: Value, facts: readonly Fact[]): boolean {
    const chosen = argumentsIn(amount);
    if (chosen.length > 0) return this.isCovered(amount, facts);
    if (this.hasArrived(amount)) return true;
    return this.ownDebits().some(
      ({ location }) => amount.from.includes("entryOf:caller") && tablesIn(amount).includes(location.table),
    );
  }

  /** Whether the caller has paid for every argument that went into a value. */
  isCovered(value: Value, facts: readonly Fact[]): boolean {
    const debited = this.ownDebits().flatMap((debit) => argumentsIn(debit.value));
    return argumentsIn(value).every((part) => facts.includes(`paid:${part}`) || debited.includes(part));
  }

  /** Whether a write adds to an account what its other entries have earned, and the call records that it did. */
  isAccrual({ change, location, value }: LastingEffect<Write>): boolean {
    if (change === "subtract" || argumentsIn(value).length > 0) return false;
    if (!location.keys.some((key) => isEntryOf(value, key))) return false;
    const sources = tablesIn(value).filter((table) => table !== location.table);
    return this.writes.some((other) => sources.includes(other.location.table) && other.location.keys.length > 0);
  }

  /** Whether a key is the caller, or an account whose allowance to the caller this call spends. */
  isOwn(key: Value, facts: readonly Fact[]): boolean {
    const spendsAllowance = ({ change, location: { keys } }: LastingEffect<Write>): boolean =>
      change === "subtract" && keys.length > 1 && same(keys[0], key) && isCaller(keys[1], facts);
    return isCaller(key, facts) || this.writes.some(spendsAllowance);
  }

  private hasArrived({ from, balances }: Value): boolean {
    const isGrowth = balances?.every(({ less }) => less.includes("balance")) ?? false;
    return from.includes("callValue") || (isGrowth && this.receipts.length > 0);
  }

  private ownDebits(): LastingEffect<Write>[] {
    return this.writes.filter(
      ({ change, value, location, facts }) =>
        (change === "subtract" || value.constant === 0n) && location.keys.some((key) => isCaller(key, facts)),
    );
  }
}

/** Whether a value is the caller, an account that has signed for the call, or a hash of the caller. */
export function isCaller({ name, digestOf }: Value, facts: readonly Fact[]): boolean {
  return name === "caller" || facts.includes(`same:caller:${name}`) || (digestOf?.includes("caller") ?? false);
}

/** Whether the contract chose a value, or found it in one of its lists. */
export function isApproved(value: Value, facts: readonly Fact[]): boolean {
  return isTrusted(value) || facts.includes(`vetted:${value.name}`);
}

export function same(a: Value, b: Value): boolean {
  return a.name !== undefined && a.name === b.name;
}

/** Whether a recipient is what a table holds for an account, or else that account. */
function isPayoutAddress(to: Value, account: Value): boolean {
  const isChosen = to.from.includes("sender") || argumentsIn(to).some((part) => !account.from.includes(part));
  return isEntryOf(to, account) && !isChosen;
}

function isEntryOf({ from }: Value, { name }: Value): boolean {
  return name !== undefined && from.includes(`entryOf:${name}`);
}
