import { formatCount } from "../../base/amounts";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { exact, GWEI, rounded, short } from "../figures";
import { formatCall } from "../names/revert-data";
import type { Explanation, ModuleEvent, MetacallReport, Revert, MetacallStep, NetTransfer } from "../types";

// The sentences that the tree and the page share.

/** What each kind of step is called. */
export const STEP_NAMES: Record<MetacallStep["kind"], string> = {
  validation: "validation",
  preOps: "preOps",
  userCall: "user call",
  bidFinding: "find bid",
  solver: "solver",
  auction: "auction",
  allocateValue: "allocateValue",
  settlement: "settlement",
  execution: "execution",
};

/** A mark for each status, so that colour is never the only sign. */
export const MARKS: Record<MetacallStep["status"], string> = { ok: "✓", failed: "✗", undone: "↩", skipped: "·" };

/** A step's name. Solvers are numbered from 1. */
export function titleOf({ kind, bidder }: MetacallStep): string {
  return `${STEP_NAMES[kind]}${bidder ? ` ${bidder.index + 1}` : ""}`;
}

/** Who acted in a step, and with what result. */
export function detailOf({ names, tokens }: MetacallReport, { kind, status, bidder, detail }: MetacallStep): string {
  const parts = [detail, status === "undone" && "undone"];
  if (bidder) {
    const amount = exact(bidder.bid, tokens[bidder.bidToken]);
    const passed = status === "ok" || status === "undone";
    const found = bidder.bid === 0n ? "dropped, as it pays nothing" : `would pay ${amount}`;
    const success = kind === "bidFinding" ? found : `won at ${amount}`;
    parts.unshift(names[bidder.solver], passed ? success : `bid ${amount}`);
  }
  return parts.filter(Boolean).join(", ");
}

/** A step's gas against its limit, or nothing without a trace. */
export function gasOf({ gasUsed, gasLimit }: MetacallStep): string {
  return gasUsed === undefined
    ? ""
    : `${formatCount(gasUsed)}${gasLimit === undefined ? "" : ` / ${formatCount(gasLimit)}`} gas`;
}

/** Whether a step that passed came close to its limit. */
export function isTight({ status, gasUsed, gasLimit }: MetacallStep): boolean {
  return status !== "failed" && gasUsed !== undefined && gasLimit !== undefined && 10n * gasUsed > 9n * gasLimit;
}

/** How a solver's gas splits between its contract and the hooks around it. */
export function partsOf({ parts }: MetacallStep): string | undefined {
  return parts?.map(({ name, gasUsed }) => `${name} ${formatCount(gasUsed)}`).join(", ");
}

/** Whose fault a failed turn was, in brackets. */
export function faultOf({ bidder }: MetacallStep): string {
  return bidder?.blame ? ` (${bidder.blame}'s fault)` : "";
}

/** An error or an event, with units and names on the arguments that have them. */
export function textOf({ name, args, text }: Revert | ModuleEvent): string {
  return name && args.some(({ display }) => display) ? formatCall(name, args) : text;
}

/** A revert as labelled lines. */
export function revertLines(revert: Revert): [label: string, text: string][] {
  const { kind, path, caught, likely, droppedBy, planStep } = revert;
  const text = textOf(revert);
  const lines: [string, string][] = [
    ["revert", kind === "empty" ? `with no reason${likely ? `. ${likely.cause}` : ""}` : text],
    ["in", path.join(" › ")],
  ];
  if (planStep) {
    const whose = planStep.call === undefined ? "the solver's own" : `the user's call ${planStep.call}`;
    lines.unshift(["plan", `step ${planStep.index}, ${whose}`]);
  }
  if (caught) lines.push(["after", `it caught ${textOf(caught)} from ${caught.path.at(-1)}`]);
  if (droppedBy) lines.push(["then", `${droppedBy} reverted with no reason. If it catches this error, look there.`]);
  return lines;
}

/** The transaction's own gas bill. */
export function billOf(whole: Explanation): [who: string, what: string] {
  const { gasUsed, gasPrice, l1Fee, sender, metacalls } = whole;
  const native = (amount: bigint): string => rounded(amount, metacalls[0].tokens[ZERO_ADDRESS]);
  const who = sender === metacalls[0].bundler ? "bundler" : `sender ${short(sender)}`;
  const gas = `paid ${native(gasUsed * gasPrice)} for ${formatCount(gasUsed)} gas at ${rounded(gasPrice, GWEI)}`;
  return [who, l1Fee ? `${gas}, and an L1 fee of ${native(l1Fee)}` : gas];
}

/** Who paid for the gas, who got what back, and the bundler's net result. */
export function gasRows(whole: Explanation, report: MetacallReport): [who: string, what: string][] {
  const { money, names, bundler, bundlerResult } = report;
  const native = (amount: bigint): string => rounded(amount, report.tokens[ZERO_ADDRESS]);
  const alone = whole.metacalls.length === 1;
  const rows: [who: string, what: string][] = [];
  if (alone) {
    const [who, bill] = billOf(whole);
    rows.push([who, money.refund > 0n ? bill : `${bill}, with no refund`]);
  }
  if (bundlerResult.value > 0n) rows.push(["bundler", `put up a value of ${native(bundlerResult.value)}`]);
  for (const { solver, amount } of money.charges) rows.push([`solver ${solver + 1}`, chargeOf(amount, native)]);

  const net =
    bundlerResult.net < 0n ? `a loss of ${native(-bundlerResult.net)}` : `a gain of ${native(bundlerResult.net)}`;
  const result = `${net} ${alone && bundler === whole.sender ? "in all" : "before the transaction's gas"}`;
  const refund = `got ${native(money.refund)} back`;
  if (money.refund > 0n && money.refundedTo === bundler) rows.push(["bundler", `${refund}, ${result}`]);
  else {
    if (money.refund > 0n) rows.push([names[money.refundedTo], refund]);
    if (bundlerResult.net !== 0n) rows.push(["bundler", `had ${result}`]);
  }
  if (money.surcharge > 0n) rows.push(["Atlas", `kept ${native(money.surcharge)} as its surcharge`]);
  return rows;
}

function chargeOf(amount: bigint | undefined, native: (amount: bigint) => string): string {
  if (amount === undefined) return "paid from its bond; the node cannot tell how much";
  return amount < 0n ? `had ${native(-amount)} added to its bond` : `paid ${native(amount)} from its bond`;
}

/** The label that the user gave to the account of the user or the bundler. */
export function labelOf({ names }: MetacallReport, address: string): string | undefined {
  return /^(.*) \((user|bundler)\)$/.exec(names[address] ?? "")?.[1];
}

/** A transfer as its sender, its receiver and its amount. */
export function transferPhrases(
  { names, tokens }: MetacallReport,
  { token, from, to, amount }: NetTransfer,
): [string, string, string] {
  const party = (address: string, nobody: string): string =>
    address === ZERO_ADDRESS && token !== ZERO_ADDRESS ? nobody : names[address];
  return [party(from, "minted"), party(to, "burnt"), exact(amount, tokens[token])];
}

/** What stayed in the environment, or undefined if that is not known. */
export function leftOf({ money: { left }, tokens }: MetacallReport): string | undefined {
  if (left?.length === 0) return "nothing";
  return (
    left && `${left.map(({ token, amount }) => exact(amount, tokens[token])).join(", ")}, which the user can withdraw`
  );
}
