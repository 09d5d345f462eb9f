import { ZeroAddress } from "ethers";
import { count, exact, GWEI, rounded, short } from "../figures";
import type { Explanation, MetacallStory, Revert, Step, Transfer } from "../types";

// The sentences that the tree and the page share.

/** What each kind of step is called. */
export const STEP_NAMES: Record<Step["kind"], string> = {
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
export const MARKS: Record<Step["status"], string> = { ok: "✓", failed: "✗", undone: "↩", skipped: "·" };

/** A step's name. Solvers are numbered from 1. */
export function titleOf({ kind, bidder }: Step): string {
  return `${STEP_NAMES[kind]}${bidder ? ` ${bidder.index + 1}` : ""}`;
}

/** Who acted in a step, and with what result. */
export function detailOf({ names, tokens }: MetacallStory, { kind, status, bidder, detail }: Step): string {
  const parts = [detail, status === "undone" && "undone"];
  if (bidder) {
    const amount = exact(bidder.bid, tokens[bidder.bidToken]);
    const passed = status === "ok" || status === "undone";
    const found = bidder.bid === 0n ? "dropped, as it pays nothing" : `would pay ${amount}`;
    parts.unshift(names[bidder.solver], !passed ? `bid ${amount}` : kind === "bidFinding" ? found : `won at ${amount}`);
  }
  return parts.filter(Boolean).join(", ");
}

/** A step's gas against its limit, or nothing without a trace. */
export function gasOf({ gasUsed, gasLimit }: Step): string {
  return gasUsed === undefined ? "" : `${count(gasUsed)}${gasLimit === undefined ? "" : ` / ${count(gasLimit)}`} gas`;
}

/** Whether a step that passed came close to its limit. */
export function isTight({ status, gasUsed, gasLimit }: Step): boolean {
  return status !== "failed" && gasUsed !== undefined && gasLimit !== undefined && 10n * gasUsed > 9n * gasLimit;
}

/** How a solver's gas splits between its contract and the hooks around it. */
export function partsOf({ parts }: Step): string | undefined {
  return parts?.map(({ name, gasUsed }) => `${name} ${count(gasUsed)}`).join(", ");
}

/** Whose fault a failed turn was, in brackets. */
export function faultOf({ bidder }: Step): string {
  return bidder?.blame ? ` (${bidder.blame}'s fault)` : "";
}

/** A revert as labelled lines. */
export function revertLines({
  kind,
  text,
  path,
  caught,
  likely,
  droppedBy,
  planStep,
}: Revert): [label: string, text: string][] {
  const lines: [string, string][] = [
    ["revert", kind === "empty" ? `with no reason${likely ? `. ${likely.cause}` : ""}` : text],
    ["in", path.join(" › ")],
  ];
  if (planStep) {
    const whose = planStep.call === undefined ? "the solver's own" : `the user's call ${planStep.call}`;
    lines.unshift(["plan", `step ${planStep.index}, ${whose}`]);
  }
  if (caught) lines.push(["after", `it caught ${caught.text} from ${caught.path.at(-1)}`]);
  if (droppedBy) lines.push(["then", `${droppedBy} reverted with no reason. If it catches this error, look there.`]);
  return lines;
}

/** The transaction's own gas bill. */
export function billOf({ gasUsed, gasPrice, sender, metacalls: [story] }: Explanation): [who: string, what: string] {
  const cost = rounded(gasUsed * gasPrice, story.tokens[ZeroAddress]);
  const who = sender === story.bundler ? "bundler" : `sender ${short(sender)}`;
  return [who, `paid ${cost} for ${count(gasUsed)} gas at ${rounded(gasPrice, GWEI)}`];
}

/** Who paid for the gas, and who got what back. */
export function gasRows(whole: Explanation, story: MetacallStory): [who: string, what: string][] {
  const { money, names } = story;
  const native = (amount: bigint): string => rounded(amount, story.tokens[ZeroAddress]);
  const alone = whole.metacalls.length === 1;
  const rows = money.charges.map(({ solver, amount }): [string, string] => [
    `solver ${solver + 1}`,
    amount === undefined
      ? "paid from its bond; the node cannot tell how much"
      : amount < 0n
        ? `had ${native(-amount)} added to its bond`
        : `paid ${native(amount)} from its bond`,
  ]);
  const net = money.refund - whole.gasUsed * whole.gasPrice;
  const balance =
    alone && money.refundedTo === whole.sender
      ? `, a ${net < 0n ? `loss of ${native(-net)}` : `gain of ${native(net)}`}`
      : "";
  if (money.refund > 0n) rows.push([names[money.refundedTo], `got ${native(money.refund)} back${balance}`]);
  if (money.surcharge > 0n) rows.push(["Atlas", `kept ${native(money.surcharge)} as its surcharge`]);
  if (!alone) return rows;
  const [who, bill] = billOf(whole);
  return [[who, money.refund > 0n ? bill : `${bill}, with no refund`], ...rows];
}

/** A transfer as its sender, its receiver and its amount. */
export function transferWords(
  { names, tokens }: MetacallStory,
  { token, from, to, amount }: Transfer,
): [string, string, string] {
  const party = (address: string, nobody: string): string =>
    address === ZeroAddress && token !== ZeroAddress ? nobody : names[address];
  return [party(from, "minted"), party(to, "burnt"), exact(amount, tokens[token])];
}

/** What stayed in the environment, or undefined if that is not known. */
export function leftOf({ money: { left }, tokens }: MetacallStory): string | undefined {
  if (left?.length === 0) return "nothing";
  return (
    left && `${left.map(({ token, amount }) => exact(amount, tokens[token])).join(", ")}, which the user can withdraw`
  );
}
