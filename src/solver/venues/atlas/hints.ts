// The hints of an oracle's update. SVR gives four, which must agree. Other modules may give only an aggregator and a price.
import { addressText, bytes } from "../../../base/input";
import { byteLength, hashWords } from "../../../protocol/encoding";
import { paddedQuantity } from "../../../protocol/gateway-wire";
import { sameAddress } from "../../../protocol/operations";
import { hintsOfForwardData, medianOfReport, type SvrHints } from "../../../protocol/svr";
import type { Skip } from "../../intent";

/** What an auction's update will do. */
export interface HintedUpdate {
  aggregator: string;
  price: bigint;
  /** The same for all auctions of one aggregator and report. Missing if the hints hold no report. */
  twins?: string;
}

/** The update that hints tell of, nothing if they tell of none, or a skip if they are malformed or disagree. */
export function readUpdate(hints: Record<string, unknown> = {}): HintedUpdate | Skip | undefined {
  const { aggregator, medianPrice, rawReport, forwardData } = hints;
  if (aggregator == null && forwardData == null) return undefined;
  const forwarded = typeof forwardData === "string" ? hintsOfForwardData(forwardData) : undefined;
  if (forwardData != null && !forwarded) return bad("forwardData is no SVR update.");

  const named = aggregator ?? forwarded?.aggregator;
  const address = typeof named === "string" ? addressText.read(named.toLowerCase()) : undefined;
  if (!address) return bad("aggregator is no address.");
  if (forwarded && !sameAddress(forwarded.aggregator, address)) return bad("aggregator disagrees with forwardData.");

  const given = rawReport == null ? undefined : bytes.read(rawReport)?.toLowerCase();
  if (rawReport != null && given === undefined) return bad("rawReport is not bytes.");
  if (forwarded && given !== undefined && given !== forwarded.rawReport) {
    return bad("rawReport disagrees with forwardData.");
  }
  const report = forwarded?.rawReport ?? (given === undefined || isCall(given) ? undefined : given);
  const median = report === undefined ? undefined : medianOfReport(report);
  if (report !== undefined && median === undefined) return bad("rawReport is no report.");

  const price = medianPrice == null ? median : (paddedQuantity.safeParse(medianPrice).data ?? 0n);
  if (price === undefined) return undefined;
  if (price <= 0n || price >= 2n ** 255n) return bad("medianPrice is no price above zero, in 0x-hex.");
  if (median !== undefined && median !== price) return bad(`medianPrice is ${price}, and the report's is ${median}.`);
  return { aggregator: address, price, twins: report && twinsOf({ aggregator: address, rawReport: report }) };
}

/** What the auctions of one aggregator and report have in common. */
export function twinsOf({ aggregator, rawReport }: Pick<SvrHints, "aggregator" | "rawReport">): string {
  return hashWords(aggregator.slice(2) + rawReport.slice(2)).slice(0, 32);
}

/** In the `oev` preset, a report is the call to the oracle. SVR's is whole words. */
function isCall(report: string): boolean {
  return report === "0x" || byteLength(report) % 32 === 4;
}

function bad(problem: string): Skip {
  return { skip: "bad-hint", detail: `The hint ${problem}` };
}
