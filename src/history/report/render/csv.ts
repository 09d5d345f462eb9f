import { isoTime } from "../timeline";
import type { HistoryReport, ListedMetacall } from "../types";
import { unitsOf } from "./sections";

const HEADER =
  "time,block,hash,module,user,bundler,status,bids,winners,token,symbol,decimals,amount,gasUsed,fee,refund,surcharge";

/** One line for each metacall, after a header. Amounts are in a token's smallest unit. */
export function renderCsv(report: HistoryReport, listed: ListedMetacall[]): string[] {
  const unitOf = unitsOf(report);
  const lines = listed.map((each) => {
    const unit = each.token === undefined ? undefined : unitOf(each.token);
    const { time, block, hash, module, user, bundler, status, bids, winners, token, amount } = each;
    return [
      ...[isoTime(time), block, textCell(hash), module && textCell(module), textCell(user), textCell(bundler)],
      ...[status, bids, winners.join(" "), token, unit && textCell(unit.symbol), unit?.decimals, amount],
      ...[each.gasUsed, each.fee, each.refund, each.surcharge],
    ].join(",");
  });
  return [HEADER].concat(lines);
}

/** Text from a contract or a file as a cell that a spreadsheet will neither run nor take for a number. */
export function textCell(text: string): string {
  if (/^(0x[\da-f]{40,}|[a-z][\w.]*)$/i.test(text) && !/^(true|false)$/i.test(text)) return text;
  // Where the separator is a semicolon, a cell can also start after one.
  return `"'${text.replace(/[;,]/g, "$&'").replaceAll('"', '""')}"`;
}
