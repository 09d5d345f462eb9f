import { brief } from "../figures";
import type { MetacallReport } from "../types";
import { type Markup, markup } from "./markup";
import { transferPhrases } from "./phrases";

// In pixels. A page without scripts cannot measure text, so it is cut to fit at the width of a broad font's letters.
const WIDE = { head: 46, row: 36, width: 950, minLane: 140, maxLane: 260 };
const NARROW = { row: 54, width: 335 };
const LETTER = 8.2;
const BOLD_LETTER = 9.2;
/** Below this scale, the wide diagram scrolls and keeps its text legible. */
const MIN_SCALE = 0.7;

interface Arrow {
  from: string;
  to: string;
  exact: string;
  rounded: string;
}

/** The transfers as two diagrams, of which the page's style shows the one that fits the screen. */
export function flowDiagram(report: MetacallReport): Markup {
  const arrows = report.money.transfers.map((transfer): Arrow => {
    const [from, to, exact] = transferPhrases(report, transfer);
    return { from, to, exact, rounded: brief(transfer.amount, report.tokens[transfer.token]) };
  });
  const label = arrows.map(({ from, to, exact }) => `${exact} from ${from} to ${to}`).join("; ");
  return markup`<div class="flow">${wideDiagram(arrows, label)}${narrowDiagram(arrows, label)}</div>`;
}

/** A column for each account, and an arrow for each transfer. */
function wideDiagram(arrows: Arrow[], label: string): Markup {
  const parties = [...new Set(arrows.flatMap(({ from, to }) => [from, to]))];
  const lane = Math.max(WIDE.minLane, Math.min(WIDE.maxLane, Math.floor(WIDE.width / parties.length)));
  const centre = (party: string): number => lane * (parties.indexOf(party) + 0.5);
  const width = lane * parties.length;
  const height = WIDE.head + WIDE.row * arrows.length + 6;

  const columns = parties.map((party) => {
    const [name, address] = splitAddress(party);
    const x = centre(party);
    return markup`<text class="party" x="${x}" y="14">${fit(name, lane / BOLD_LETTER)}<title>${party}</title></text>
      <text class="address" x="${x}" y="30">${address}</text><path class="lane" d="M${x} 36V${height}"/>`;
  });
  const rows = arrows.map((arrow, index) =>
    arrowOf(arrow, centre(arrow.from), centre(arrow.to), WIDE.head + WIDE.row * (index + 0.7)),
  );
  return markup`<svg role="img" class="wide" aria-label="${label}" viewBox="0 0 ${width} ${height}"
    style="max-width: ${width}px; min-width: ${Math.floor(width * MIN_SCALE)}px" text-anchor="middle">${columns}${rows}</svg>`;
}

/** For a phone: each transfer by itself, with its two accounts under the ends of its arrow. */
function narrowDiagram(arrows: Arrow[], label: string): Markup {
  const { row, width } = NARROW;
  const room = width / 2 / BOLD_LETTER;
  const parties = [...new Set(arrows.flatMap(({ from, to }) => [from, to]))];
  const shortName = (party: string): string => fit(splitAddress(party)[0], room);
  // Two accounts of one name are told apart by the ends of their addresses.
  const nameOf = (party: string): string => {
    const isShared = parties.some((other) => other !== party && shortName(other) === shortName(party));
    return isShared ? `${fit(splitAddress(party)[0], room - 6)} ${party.slice(-5)}` : shortName(party);
  };
  const rows = arrows.map((arrow, index) => {
    const y = row * index + 22;
    const [from, to] = [arrow.from, arrow.to].map(nameOf);
    return markup`${arrowOf(arrow, 2, width - 2, y)}<text class="party" x="2" y="${y + 18}" text-anchor="start">${from}</text>
      <text class="party" x="${width - 2}" y="${y + 18}" text-anchor="end">${to}</text>`;
  });
  return markup`<svg role="img" class="narrow" aria-label="${label}" viewBox="0 0 ${width} ${row * arrows.length}"
    text-anchor="middle">${rows}</svg>`;
}

function arrowOf({ exact, rounded }: Arrow, start: number, end: number, y: number): Markup {
  const back = end > start ? -8 : 8;
  const amount = fit(rounded, Math.abs(end - start) / LETTER);
  return markup`<path class="arrow" d="M${start} ${y}H${end + back}"/><path class="arrow" d="M${end + back / 8} ${y}l${back} -4v8z"/>
    <text class="amount" x="${(start + end) / 2}" y="${y - 7}">${amount}<title>${exact}</title></text>`;
}

function splitAddress(party: string): [name: string, address?: string] {
  const [, name = party, address] = /^(.+) (0x\S+)$/.exec(party) ?? [];
  return [name, address];
}

function fit(text: string, room: number): string {
  const letters = Array.from(text);
  return letters.length <= room ? text : `${letters.slice(0, Math.floor(room) - 1).join("")}…`;
}
