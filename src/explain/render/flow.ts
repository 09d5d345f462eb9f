import type { MetacallReport } from "../types";
import { type Markup, markup } from "./markup";
import { transferPhrases } from "./phrases";

const [HEAD, ROW, WIDTH, NARROWEST_LANE] = [46, 36, 950, 135];
// Past this, the diagram scrolls and keeps its text legible.
const SMALLEST_SCALE = 0.7;

/** The transfers as a diagram: a lane for each account, and an arrow for each transfer. */
export function flowDiagram(report: MetacallReport): Markup {
  const rows = report.money.transfers.map((transfer) => transferPhrases(report, transfer));
  const parties = [...new Set(rows.flatMap(([from, to]) => [from, to]))];
  const lane = Math.max(NARROWEST_LANE, Math.min(260, Math.floor(WIDTH / parties.length)));
  const centre = (party: string): number => lane * (parties.indexOf(party) + 0.5);
  const width = lane * parties.length;
  const height = HEAD + ROW * rows.length + 6;

  const lanes = parties.map((party) => {
    const [, name = party, address] = /^(.+) (0x\S+)$/.exec(party) ?? [];
    const x = centre(party);
    return markup`<text class="party" x="${x}" y="14">${name}</text><text class="address" x="${x}" y="30">${address}</text>
      <path class="lane" d="M${x} 36V${height}"/>`;
  });
  const arrows = rows.map(([from, to, amount], index) => {
    const [start, end, y] = [centre(from), centre(to), HEAD + ROW * (index + 0.7)];
    const back = end > start ? -8 : 8;
    return markup`<path class="arrow" d="M${start} ${y}H${end + back}"/><path class="arrow" d="M${end + back / 8} ${y}l${back} -4v8z"/>
      <text class="amount" x="${(start + end) / 2}" y="${y - 7}">${amount}</text>`;
  });
  const spoken = rows.map(([from, to, amount]) => `${amount} from ${from} to ${to}`).join("; ");
  return markup`<div class="flow"><svg role="img" aria-label="${spoken}" viewBox="0 0 ${width} ${height}"
    style="max-width: ${width}px; min-width: ${Math.floor(width * SMALLEST_SCALE)}px"
    text-anchor="middle">${lanes}${arrows}</svg></div>`;
}
