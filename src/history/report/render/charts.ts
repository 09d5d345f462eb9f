// The charts are HTML, so that their labels keep their size at any width.
import { formatCount } from "../../../base/amounts";
import { brief, type Markup, markup, short } from "../../../explain";
import { totalOf } from "../counts";
import type { HistoryReport, TokenSummary } from "../types";
import { bucketLabel, percentOf } from "./sections";

const MAX_BARS = 10;

/** A column for each bucket, with the won auctions at its foot. */
export function timeChart({ overTime: { buckets, bucketSeconds } }: HistoryReport): Markup {
  const most = Math.max(...buckets.map(({ auctions }) => auctions));
  const labels = buckets.map(({ start }) => bucketLabel(start, bucketSeconds));
  const columns = buckets.map(
    ({ auctions, won }, index) =>
      markup`<div title="${labels[index]}: ${formatCount(won)} won of ${formatCount(auctions)}"><i class="unsolved" style="height: ${percentOf((auctions - won) / most)}"></i><i class="won" style="height: ${percentOf(won / most)}"></i></div>`,
  );
  return markup`<p class="key"><span class="won">Won</span><span class="unsolved">No winner</span>The tallest column is ${formatCount(most)}.</p>
<div class="columns" role="img" aria-label="Auctions over time">${columns}</div>
<div class="axis"><span>${labels[0]}</span><span>${labels.length > 1 && labels.at(-1)}</span></div>`;
}

/** A bar for each of the busiest solvers, split by what became of its bids. */
export function solverChart({ solvers }: HistoryReport): Markup {
  const shown = solvers.slice(0, MAX_BARS);
  const most = Math.max(...shown.map(({ bids }) => bids));
  const bars = shown.map(({ solver, wins, failures, unreached, dropped, share }) => {
    const parts = { won: wins, failed: totalOf(failures), undone: totalOf(dropped), skipped: unreached };
    const spans = Object.entries(parts).map(
      ([tone, count]) => count > 0 && markup`<i class="${tone}" style="width: ${percentOf(count / most)}"></i>`,
    );
    return markup`<code>${short(solver)}</code><div>${spans}</div><span>${percentOf(share)}</span>`;
  });
  const drops = shown.some(({ dropped }) => totalOf(dropped) > 0) && markup`<span class="undone">Dropped</span>`;
  return markup`<p class="key"><span class="won">Won</span><span class="failed">Failed</span>${drops}<span class="skipped">Unreached</span>The figure is the share of all wins.</p>
<div class="bars" role="img" aria-label="Bids by solver">${bars}</div>`;
}

/** For each token, a line from the least winning bid to the greatest, with a box around the middle half. */
export function spreadChart({ tokens }: HistoryReport): Markup {
  const plots = tokens.slice(0, MAX_BARS).flatMap((token) => boxPlot(token) ?? []);
  return markup`${plots.length > 0 && markup`<p class="key">Winning bids, on a logarithmic scale. The box holds the middle half, and the mark is the median.</p>`}${plots}`;
}

function boxPlot(token: TokenSummary): Markup | undefined {
  const { spread } = token;
  if (!spread || spread.min === spread.max) return undefined;
  const log = (amount: bigint): number => Math.log(Number(amount) + 1);
  const place = (amount: bigint): number => (log(amount) - log(spread.min)) / (log(spread.max) - log(spread.min)) || 0;
  const box = `left: ${percentOf(place(spread.p25))}; width: ${percentOf(place(spread.p75) - place(spread.p25))}`;
  return markup`<div class="box" role="img" aria-label="Winning bids in ${token.symbol}"><i style="${box}"></i><b style="left: ${percentOf(place(spread.median))}"></b></div>
<div class="axis"><span>${brief(spread.min, token)}</span><span>${brief(spread.max, token)}</span></div>`;
}
