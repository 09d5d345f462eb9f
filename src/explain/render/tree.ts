import { short } from "../figures";
import type { Explanation, MetacallReport, MetacallStep } from "../types";
import * as phrases from "./phrases";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
const STEP_COLOURS = { ok: "green", failed: "red", undone: "yellow", skipped: "dim" } as const;
const STATUS_COLOURS = { won: "green", unsolved: "yellow", failed: "red", rejected: "red" } as const;

type Paint = (colour: keyof typeof CODES, text: string) => string;
/** A branch: its own line, then the lines that hang from it. */
type Branch = string[];

/** Whether standard output should be coloured. `NO_COLOR` wins over `FORCE_COLOR`. */
export function wantsColour(env: NodeJS.ProcessEnv = process.env, isTerminal = process.stdout.isTTY): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR !== undefined) return !["0", "false"].includes(env.FORCE_COLOR);
  return isTerminal === true && env.TERM !== "dumb";
}

/** An explanation as lines for a terminal. */
export function renderTree(explanation: Explanation, colour: boolean): string {
  // Padding stays outside the codes, so that a line can be trimmed.
  const paint: Paint = (name, text) => (colour ? text.replace(/\S(.*\S)?/, `\x1b[${CODES[name]}m$&\x1b[0m`) : text);
  const { metacalls, hash, block } = explanation;
  const several = metacalls.length > 1;
  const reports = metacalls.map((report, index) => [
    ...(several ? [paint("bold", `Metacall ${index + 1} of ${metacalls.length}`)] : []),
    ...reportLines(explanation, report, paint),
  ]);
  const closing = [
    ...(several ? [`In all, the ${phrases.billOf(explanation).join(" ")}.`] : []),
    ...explanation.notes.map((note) => paint("yellow", `Note: ${note}`)),
    paint("dim", `Transaction ${hash}, block ${block}`),
  ];
  return [...reports, closing].map((lines) => lines.join("\n")).join("\n\n");
}

function reportLines(explanation: Explanation, report: MetacallReport, paint: Paint): string[] {
  const { steps, module, names, money } = report;
  const partyOf = (address: string, role: string): string =>
    [role, phrases.labelOf(report, address), short(address)].filter(Boolean).join(" ");
  const parties = [
    module && `module ${names[module]}`,
    partyOf(report.user, "user"),
    partyOf(report.bundler, "bundler"),
  ];
  const titleWidth = widest(steps.map(phrases.titleOf));
  const gas = steps.map(phrases.gasOf);
  const [usedWidth, restWidth] = [0, 1].map((side) => widest(gas.map((text) => splitGas(text)[side])));
  const timeline = steps.map((step, index): Branch => {
    const [used, rest] = splitGas(gas[index]);
    const figures = usedWidth === 0 ? "" : `${used.padStart(usedWidth)}${rest.padEnd(restWidth)}  `;
    const title = `${phrases.MARKS[step.status]} ${phrases.titleOf(step).padEnd(titleWidth)}`;
    const detail = phrases.detailOf(report, step);
    const head = `${paint(STEP_COLOURS[step.status], title)}  ${paint(phrases.isTight(step) ? "yellow" : "dim", figures)}${detail}`;
    return [head, ...stepLines(step, paint).map((line) => `  ${line}`)];
  });

  const transfers = money.transfers.map((transfer) => phrases.transferPhrases(report, transfer));
  const left = phrases.leftOf(report);
  const moved = columns(transfers.map(([from, to, amount]) => [`${from} → ${to}`, amount]));
  if (left) moved.push([paint(money.left?.length ? "yellow" : "dim", `left in the environment: ${left}`)]);
  const section = (title: string, branches: Branch[]): string[] =>
    branches.length > 0 ? [paint("bold", title), ...tree(branches)] : [];
  return [
    paint("bold", paint(report.reverted ? "red" : STATUS_COLOURS[report.status], report.summary)),
    paint("dim", parties.filter(Boolean).join(", ")),
    ...tree(timeline),
    ...section(
      "Events",
      report.events.map((event) => [phrases.textOf(event)]),
    ),
    ...section("Gas", columns(phrases.gasRows(explanation, report))),
    ...section("Transfers", report.status === "failed" && !money.left?.length ? [] : moved),
    ...report.notes.map((note) => paint("yellow", `Note: ${note}`)),
  ];
}

function stepLines(step: MetacallStep, paint: Paint): string[] {
  const labelled = (label: string, text: string): string => `${paint("dim", label.padEnd(6))} ${text}`;
  const parts = phrases.partsOf(step);
  return [
    ...step.reasons.map(({ code, cause }) => `${paint("red", code + phrases.faultOf(step))}: ${cause}`),
    ...(step.revert ? phrases.revertLines(step.revert) : []).map(([label, text], index) =>
      labelled(label, index === 0 ? paint("bold", text) : text),
    ),
    ...[...new Set(step.reasons.map(({ remedy }) => remedy))].map((remedy) => labelled("fix", paint("cyan", remedy))),
    ...(parts ? [labelled("gas", paint("dim", parts))] : []),
  ];
}

function tree(branches: Branch[]): string[] {
  return branches.flatMap(([head, ...rest], index) => {
    const last = index === branches.length - 1;
    return [`${last ? "└─" : "├─"} ${head}`, ...rest.map((line) => `${last ? "  " : "│ "} ${line}`)].map((line) =>
      line.trimEnd(),
    );
  });
}

function columns(rows: string[][]): Branch[] {
  const width = widest(rows.map(([first]) => first));
  return rows.map(([first, second]) => [`${first.padEnd(width)}  ${second}`]);
}

function splitGas(text: string): [used: string, rest: string] {
  const at = text.indexOf(" ");
  return at < 0 ? ["", ""] : [text.slice(0, at), text.slice(at)];
}

function widest(texts: string[]): number {
  return Math.max(0, ...texts.map(({ length }) => length));
}
