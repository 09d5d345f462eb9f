import type { FunctionDefinition } from "solidity-ast";
import type { ExternalCall, LastingEffect, FundsTransfer, Write } from "../flow/effects";
import { SELECTORS } from "../flow/selectors";
import { overlaps, tablesIn } from "../flow/storage";
import { argumentsIn, isTrusted, type Value } from "../flow/value";
import { isAddress } from "../flow/variables";
import type { Located } from "../program";
import { Accounting, isApproved, isCaller, same } from "./accounting";
import type { FunctionRun } from "./run";

/** What a stranger can do through a function. */
export interface Harm {
  /** As a message has it: "credit an account". */
  action: string;
  at: Located;
  /** A function may well be open to do this. */
  doubtful?: boolean;
}

/** What the rest of a module shows about its tables of storage. */
export interface TableRoles {
  /** A function that checks its caller writes what that caller chooses, or for whom it chooses. */
  administered: string[];
  /** A hook reads it on the module. */
  readByHooks: string[];
  /** The module pays out an amount that depends on an account's entry. */
  owed: string[];
  /** An account needs an entry to get through a hook or a guarded function. */
  allowLists: string[];
  /** An account with an entry is refused by a hook. */
  denyLists: string[];
  ledgers: string[];
}

/** What a stranger gains if these outcomes of a run are open to all. A deposit and a claim of one's own due are sound. */
export function harmsOf({ code, machine }: FunctionRun, outcomes: readonly LastingEffect[], roles: TableRoles): Harm[] {
  const reads = machine.accesses.filter(({ kind }) => kind === "read").map(({ table }) => table);
  const books = new Accounting(outcomes, reads);
  return outcomes.flatMap((outcome) => {
    let harm: Omit<Harm, "at"> | undefined;
    if (outcome.kind === "write" && !takesFreeName(outcome, code)) harm = ofWrite(outcome, books, roles);
    if (outcome.kind === "transfer") harm = ofTransfer(outcome, books, roles);
    if (outcome.kind === "call") harm = ofCall(outcome.message, books);
    return harm ? [{ ...harm, at: outcome.at }] : [];
  });
}

const TAKE = { action: "take funds" };
const CREDIT = { action: "credit an account" };
const DEBIT = { action: "change another account's entry" };
const SETTING = { action: "change a setting" };

function ofTransfer(
  transfer: LastingEffect<FundsTransfer>,
  books: Accounting,
  roles: TableRoles,
): Omit<Harm, "at"> | undefined {
  const { from, to, amount, facts } = transfer;
  if (amount.constant === 0n || isProven([to, amount], transfer)) return undefined;
  if (from) return isCaller(from, facts) ? undefined : { action: "spend another account's approval" };
  if (books.isClaim(transfer) || books.isExchange(transfer)) return undefined;
  if (!isTrusted(to)) return TAKE;
  // Anyone may push funds to a fixed account, unless they can be those that the module owes to others.
  const isUnbounded = argumentsIn(amount).length > 0 || amount.balances?.some(({ less }) => less.length === 0);
  return isUnbounded && roles.owed.length > 0 ? { action: "move funds that the module owes" } : undefined;
}

function ofCall(message: ExternalCall | undefined, books: Accounting): Omit<Harm, "at"> | undefined {
  const harm = { action: "make a call as the module" };
  if (!message) return harm;
  const { opcode, receiver, selector, data } = message;
  if (opcode === "delegatecall") return { ...harm, doubtful: isTrusted(receiver) };
  if (selector === undefined) return { ...harm, doubtful: isTrusted(data) && isTrusted(receiver) };
  if (books.movesOwnFunds || receiver.name === "caller" || selector === SELECTORS.createExecutionEnvironment) {
    return undefined;
  }
  return { ...harm, doubtful: isTrusted(receiver) && argumentsIn(data).length === 0 && !data.from.includes("caller") };
}

function ofWrite(write: LastingEffect<Write>, books: Accounting, roles: TableRoles): Omit<Harm, "at"> | undefined {
  const { location, change, value, facts } = write;
  const { keys } = location;
  if (isLock(write, books) || isProven([value, ...keys], write)) return undefined;
  if (books.payments.some((payment) => books.settles(write, payment)) || books.isAccrual(write)) return undefined;
  if (change === "append" || keys.some((key) => isNextId(key, books))) {
    if (books.movesOwnFunds) return undefined;
    return { action: "add to a list", doubtful: value.from.includes("caller") && !has(roles.administered, write) };
  }
  if (change === "add" && books.isPaidFor(value, facts)) {
    // A deposit of any token must not count as one of the module's token.
    const isCounted = ({ token, facts }: LastingEffect<FundsTransfer>): boolean =>
      !token || isApproved(token, facts) || keys.some((key) => same(key, token));
    return books.receipts.every(isCounted) ? undefined : CREDIT;
  }
  if (keys.some((key) => books.isOwn(key, facts))) return ofOwnEntry(write, books, roles);
  if (keys.every(isTrusted)) return ofSharedValue(write, books, roles);

  // A claim or a deposit for another account, or in a token, may keep the totals under that key.
  const parties = [...books.payments, ...books.receipts].flatMap(({ to, token }) => (token ? [to, token] : [to]));
  const credited = books.writes.filter((other) => other.change === "add" && books.isPaidFor(other.value, other.facts));
  const accrued = books.writes.filter((other) => books.isAccrual(other));
  const involved = [...parties, ...[...credited, ...accrued].flatMap((other) => other.location.keys)];
  const isInvolved = keys.every((key) => isTrusted(key) || involved.some((other) => same(key, other)));
  if (isInvolved && isBookkeeping(write, books, roles)) return undefined;
  if (change === "add") return CREDIT;
  return change === "subtract" || has(roles.owed, write) ? DEBIT : SETTING;
}

function ofOwnEntry(write: LastingEffect<Write>, books: Accounting, roles: TableRoles): Omit<Harm, "at"> | undefined {
  const { change, value, facts } = write;
  if (change === "subtract") return undefined;
  if (value.constant === 0n) {
    const isOwnToGiveUp = [roles.allowLists, roles.owed, roles.ledgers].some((tables) => has(tables, write));
    return has(roles.denyLists, write) && has(roles.administered, write) && !isOwnToGiveUp ? SETTING : undefined;
  }
  const hasStake = facts.includes("callerPaid") || roles.ledgers.some((table) => facts.includes(`nonzero:${table}`));
  if (has(roles.owed, write) || (change === "add" && value.constant === undefined)) {
    const isDeposit = change === "set" && (value.from.includes("callValue") || books.isPaidFor(value, facts));
    // A total or a checkpoint follows from the amounts that moved. A constant would be a gift.
    const follows = value.constant === undefined && isBookkeeping(write, books, roles);
    return isDeposit || follows ? undefined : CREDIT;
  }
  const isRight = has(roles.administered, write) || (value.constant !== undefined && has(roles.allowLists, write));
  if (!isRight || (hasStake && argumentsIn(value).length === 0)) return undefined;
  return change === "add" ? CREDIT : SETTING;
}

function ofSharedValue(
  write: LastingEffect<Write>,
  books: Accounting,
  roles: TableRoles,
): Omit<Harm, "at"> | undefined {
  const { location, change, value } = write;
  const harm = change === "add" && location.keys.length > 0 ? CREDIT : SETTING;
  if (isBookkeeping(write, books, roles)) return undefined;
  if (isChosen(value)) return harm;

  const isSetting = has(roles.administered, write) || has(roles.readByHooks, write);
  if (value.constant !== undefined) {
    const isCounter = change === "add" && location.keys.length === 0;
    // A pending value is cleared once it has been applied.
    const isApplied = value.constant === 0n && books.writes.some((other) => tablesIn(other.value).length > 0);
    return (isCounter && !isSetting) || isApplied ? undefined : harm;
  }
  // What follows from the contract's own state is upkeep, unless it only turns a switch or starts a timer.
  const sources = tablesIn(value);
  const isSwitch = change === "set" && sources.length === 1 && sources[0] === location.table && isTrusted(value);
  return isSwitch || (isSetting && sources.length === 0 && !isTrusted(value)) ? harm : undefined;
}

/** Whether a write only follows from the funds that the call moves. */
function isBookkeeping(write: LastingEffect<Write>, books: Accounting, roles: TableRoles): boolean {
  const { change, value, facts } = write;
  if (!books.movesOwnFunds || !books.isCovered(value, facts) || value.name === "caller") return false;
  return change !== "set" || value.constant === undefined || !has(roles.administered, write);
}

/** Whether the caller picks a value: it comes of an argument, an account, or a stranger's contract. */
function isChosen(value: Value): boolean {
  return !isTrusted(value) && (!value.from.includes("block") || argumentsIn(value).length > 0);
}

/** Whether a write gives the caller a name or an id that nobody had. An account is not free to take. */
function takesFreeName({ location, value, facts }: LastingEffect<Write>, code: FunctionDefinition): boolean {
  const names = code.parameters.parameters.flatMap((each, index) => (isAddress(each) ? [] : [`argument:${index}`]));
  const isName = (key: Value): boolean =>
    argumentsIn(key).length > 0 && argumentsIn(key).every((a) => names.includes(a));
  return value.name === "caller" && location.keys.some(isName) && facts.includes(`zero:${location.table}`);
}

/** Whether a write is to a variable that the call sets and then resets, as a reentrancy guard does. */
function isLock({ location }: LastingEffect<Write>, { writes }: Accounting): boolean {
  const all = writes.filter((other) => other.location.table === location.table);
  const isFlag = ({ change, value }: LastingEffect<Write>): boolean => change === "set" && value.constant !== undefined;
  return location.keys.length === 0 && all.every(isFlag) && all.some(({ repeated }) => repeated);
}

/** Whether a key is the value of a counter that the call raises, so that its entry is a new one. */
function isNextId(key: Value, { writes }: Accounting): boolean {
  const counters = writes.filter(({ change, value }) => change === "add" && value.constant === 1n);
  return argumentsIn(key).length === 0 && counters.some(({ location }) => tablesIn(key).includes(location.table));
}

/** Whether a Merkle proof covers all that the caller chose of these values. */
function isProven(values: Value[], { facts }: LastingEffect): boolean {
  if (!facts.some((fact) => fact.startsWith("proven:"))) return false;
  return values.flatMap(argumentsIn).every((part) => facts.includes(`proven:${part}`));
}

function has(tables: readonly string[], { location }: Write): boolean {
  return tables.some((table) => overlaps(table, location.table));
}
