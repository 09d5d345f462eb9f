import { formatCount } from "../../../base/amounts";
import { brief, definitionList, Markup, markup, pageShell, short } from "../../../explain";
import { isoTime } from "../timeline";
import type { HistoryReport, ListedMetacall } from "../types";
import { solverChart, spreadChart, timeChart } from "./charts";
import { coverageOf, headlinesOf, minuteOf, type Section, sectionsOf, titleOf, unitsOf } from "./sections";
import { tradeHeadlines, whatIfSections } from "./trades";

/** The page lists this many of the latest metacalls. */
export const MAX_PAGE_METACALLS = 1_000;

const STYLE = new Markup(`
.reverted { --tone: var(--failed); } .unclear { --tone: var(--skipped); }
h1 { color: var(--text); } dl { margin-top: 1rem; }
.columns { display: flex; gap: 2px; height: 9rem; border-bottom: 1px solid var(--line); justify-content: space-around; }
.columns div { flex: 1; max-width: 5rem; display: flex; flex-direction: column; justify-content: flex-end; }
.columns i, .bars i { background: var(--tone); }
.axis { display: flex; justify-content: space-between; gap: 1rem; color: var(--soft); font-size: .8rem; }
.bars { display: grid; grid-template-columns: max-content 1fr max-content; gap: .3rem .8rem; align-items: center; }
.bars div { display: flex; height: 1.1rem; } .bars span { text-align: right; }
.box { position: relative; height: 1.3rem; margin-top: .6rem;
  background: linear-gradient(var(--soft), var(--soft)) center / 100% 2px no-repeat; }
.box i, .box b { position: absolute; height: 100%; } .box i { border-radius: 3px; background: var(--accent); }
.box b { width: 3px; margin-left: -1.5px; background: var(--text); }
table { width: 100%; margin-top: .8rem; border-collapse: collapse; font-size: .87rem; }
th { color: var(--soft); font-weight: 400; }
th, td { padding: .3rem 0 .3rem .8rem; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; }
tr > :first-child, .text tr > :last-child { padding-left: 0; text-align: left; }
td:first-child { font-family: ui-monospace, monospace; font-size: .92em; unicode-bidi: isolate; }
.text td:last-child { white-space: normal; } .text td:first-child { width: 1%; padding-right: 1rem; }
li { grid-template-columns: 8.5rem 5rem 1fr max-content; gap: 0 1rem; padding: .4rem 0; font-size: .87rem; }
li code { grid-column: 1 / -1; color: var(--soft); }
@media (max-width: 40rem) {
  h1 { font-size: 1.1rem; } dl { display: block; } dd { margin-bottom: .3rem; }
  thead { display: none; } tr { display: block; padding: .4rem 0; border-bottom: 1px solid var(--line); }
  td, .text td:first-child { display: inline-block; width: auto; padding: 0 .9rem 0 0; border: 0; white-space: normal; text-align: left; }
  td:first-child, .text td:first-child { display: block; padding: 0; } td:empty { display: none; }
  td + td::before { content: attr(data-label) " "; color: var(--soft); }
  li { grid-template-columns: max-content 1fr; } li > span:nth-child(n + 3) { grid-column: 1 / -1; }
}
`);

/** A report as one page, which runs no script and loads nothing. */
export function renderReportPage(report: HistoryReport, listed: ListedMetacall[]): string {
  const { tokens, solvers, failures, bundlers } = sectionsOf(report);
  const { trades } = report;
  const latest = listed.slice(-MAX_PAGE_METACALLS).reverse();
  const body = markup`<h1>${titleOf(report)}</h1>
<p class="soft">${coverageOf(report)}</p>
${definitionList(headlinesOf(report))}
${report.auctions.total > 0 && markup`<h2>Auctions over time</h2>${timeChart(report)}`}
${table(tokens, spreadChart(report))}
${table(solvers, solverChart(report))}
${table(failures)}
${table(bundlers)}
${trades && markup`<h2>From the bot's books</h2>${definitionList(tradeHeadlines(report, trades))}${whatIfSections(trades).map((each) => table(each))}`}
<h2>What this report cannot see</h2>
${report.notes.map((note) => markup`<p class="soft">${note}</p>`)}
${latest.length > 0 && markup`<h2>The latest ${latest.length === 1 ? "metacall" : `${formatCount(latest.length)} metacalls`}</h2><ol>${items(report, latest)}</ol>`}
<footer>Atlas <code>${report.atlas}</code>. Times are in UTC. <code>atlas:explain HASH</code> tells more of a metacall.</footer>`;
  return pageShell(titleOf(report), body, STYLE);
}

function table({ title, columns, rows, text, more }: Section, chart?: Markup): Markup | undefined {
  if (rows.length === 0) return undefined;
  const cells = (row: string[]): Markup[] =>
    row.map((cell, column) => markup`<td data-label="${columns[column]}">${cell}</td>`);
  return markup`<h2>${title}</h2>${chart}
<div class="flow"><table class="${text && "text"}"><thead><tr>${columns.map((name) => markup`<th>${name}</th>`)}</tr></thead>
${rows.map((row) => markup`<tr>${cells(row)}</tr>\n`)}</table></div>
${more > 0 && markup`<p class="soft">And ${formatCount(more)} more, which --json lists.</p>`}`;
}

function items(report: HistoryReport, listed: ListedMetacall[]): Markup[] {
  const unitOf = unitsOf(report);
  return listed.map(({ time, block, hash, status, bids, winners, token, amount }) => {
    const win = token && `${brief(amount!, unitOf(token))} by ${winners.map(short).join(", ")}, of `;
    return markup`<li class="${status}"><span>${minuteOf(isoTime(time))}</span><b>${status}</b><span>${win}${bids} ${bids === 1 ? "bid" : "bids"}</span><span class="soft">block ${formatCount(block)}</span><code>${hash}</code></li>\n`;
  });
}
