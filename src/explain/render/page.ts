import { formatCount } from "../../base/amounts";
import type { Explanation, MetacallReport, MetacallStep } from "../types";
import { flowDiagram } from "./flow";
import { type Markup, markup } from "./markup";
import { definitionList, noteBox, pageShell, type Row } from "./shell";
import * as phrases from "./phrases";

/** An explanation as one page, which runs no script and loads nothing. */
export function renderPage(explanation: Explanation): string {
  const { metacalls, hash, block, notes } = explanation;
  const body = markup`${metacalls.map((report) => article(explanation, report))}
${notes.map(noteBox)}
<footer>${metacalls.length > 1 && markup`<p>In all, the ${phrases.billOf(explanation).join(" ")}.</p>`}
Transaction <code>${hash}</code>, block ${block}</footer>`;
  return pageShell(metacalls[0].summary, body);
}

function article(explanation: Explanation, report: MetacallReport): Markup {
  const { module, user, bundler, environment, atlas, steps, events, money } = report;
  const name = module && report.names[module].replace(/ ?0x\S+$/, "");
  const parties = Object.entries({ module, user, bundler, environment, Atlas: atlas }).flatMap(
    ([role, address]): Row[] =>
      address
        ? [[role, markup`<code>${address}</code> ${role === "module" ? name : phrases.labelOf(report, address)}`]]
        : [],
  );
  const gas = phrases.gasRows(explanation, report);
  const left = phrases.leftOf(report);
  return markup`<article>
<h1 class="${report.reverted ? "failed" : report.status}">${report.summary}</h1>
${definitionList(parties)}
<h2>Timeline</h2>
${gasBar(explanation, steps)}
<ol>${steps.map((step) => item(report, step))}</ol>
${events.length > 0 && markup`<h2>The module's events</h2>${events.map((event) => markup`<p><code>${phrases.textOf(event)}</code></p>`)}`}
${gas.length > 0 && markup`<h2>Who paid for gas</h2>${definitionList(gas)}`}
<h2>Money flow</h2>
${money.transfers.length > 0 ? flowDiagram(report) : markup`<p>No ${!explanation.traced && "token "}transfers.</p>`}
${left && markup`<p class="${money.left?.length ? "note" : "soft"}">Left in the environment: ${left}.</p>`}
${report.notes.map(noteBox)}
</article>`;
}

function gasBar({ gasUsed, metacalls }: Explanation, steps: MetacallStep[]): Markup | undefined {
  const shares = steps.flatMap((step) =>
    step.gasUsed ? [{ name: phrases.titleOf(step), status: step.status, gas: step.gasUsed }] : [],
  );
  if (shares.length === 0) return undefined;
  const inSteps = shares.reduce((sum, { gas }) => sum + gas, 0n);
  const rest = metacalls.length === 1 && gasUsed > inSteps ? gasUsed - inSteps : 0n;
  if (rest > 0n) shares.push({ name: "Atlas and calldata", status: "skipped", gas: rest });
  const spans = shares.map(({ name, status, gas }) => {
    const share = percent(gas, inSteps + rest);
    return markup`<span class="${status}" style="flex: ${share} 0 0" title="${name}: ${formatCount(gas)} gas">${share > 0.75 * name.length && name}</span>`;
  });
  const key = shares.map(
    ({ name, status, gas }) =>
      markup`<span class="${status}">${name}: ${percent(gas, inSteps + rest).toFixed(1)}%</span>`,
  );
  return markup`<div class="bar">${spans}</div><p class="key">${key}</p>`;
}

function item(report: MetacallReport, step: MetacallStep): Markup {
  const { status, gasUsed, gasLimit, reasons, revert } = step;
  const meter =
    gasUsed !== undefined &&
    gasLimit !== undefined &&
    markup`<div class="meter ${phrases.isTight(step) && "undone"}"><div style="width: ${percent(gasUsed, gasLimit)}%"></div></div>`;
  const parts = phrases.partsOf(step);
  const rows = [
    ...(revert ? phrases.revertLines(revert) : []).map(([label, text]): Row => [label, markup`<code>${text}</code>`]),
    ...[...new Set(reasons.map(({ remedy }) => remedy))].map((remedy): Row => ["fix", remedy]),
  ];
  const causes = reasons.map(({ code, cause }) => markup`<p><b>${code}</b>${phrases.faultOf(step)}: ${cause}</p>`);
  return markup`<li class="${status}"><b>${phrases.MARKS[status]} ${phrases.titleOf(step)}</b>
<div>${phrases.detailOf(report, step)}${parts && markup`<div class="soft">gas: ${parts}</div>`}</div>
<div class="gas">${phrases.gasOf(step)}${meter}</div>
${reasons.length > 0 && markup`<div class="why">${causes}${definitionList(rows)}</div>`}</li>`;
}

function percent(part: bigint, whole: bigint): number {
  return part >= whole ? 100 : Number((part * 10_000n) / whole) / 100;
}
