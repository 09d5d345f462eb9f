import { encode } from "ox/AbiParameters";
import { encodeFunction } from "../../core/contract";
import { abi as aggregatorAbi } from "../../generated/abi/TestDualAggregator";
import { abi as forwarderAbi } from "../../generated/abi/TestForwarder";
import { hashWords, word } from "../../protocol/encoding";
import { hintsOfForwardData, REPORT, type SvrHints } from "../../protocol/svr";
import type { LocalAccount } from "../accounts";

const SIGNATURES = 2;
/** Each observation's distance from the median. They are uneven, so that a bot that takes an average is found out. */
const SPREAD = [-9n, -4n, 0n, 1n];
const OBSERVERS = `0x${"00010203".padEnd(64, "0")}` as const;

/** What the oracles agree on. */
export interface ReportFacts {
  aggregator: string;
  configDigest: string;
  epoch: number;
  observedAt: number;
  price: bigint;
}

/** A signed report. */
export interface SignedReport {
  /** Of the auctioned copy. */
  hints: SvrHints;
  /** A forwarder's calldata for the public copy. */
  publicData: string;
}

/** Has the oracles sign a report. */
export function signReport(oracles: readonly LocalAccount[], facts: ReportFacts): SignedReport {
  const { aggregator, configDigest, epoch, observedAt, price } = facts;
  const report = encode(REPORT, [observedAt, OBSERVERS, SPREAD.map((offset) => price + offset), 10n ** 18n]);
  const context = [configDigest.slice(2), word((BigInt(epoch) << 8n) | 1n), word(0)];
  const digest = `0x${hashWords(hashWords(report.slice(2)) + context.join(""))}`;
  const signatures = oracles.slice(0, SIGNATURES).map((oracle) => oracle.signDigest(digest).slice(2));
  const parities = signatures.map((signature) => (signature.endsWith("1b") ? "00" : "01"));
  const args = [
    context.map((part) => `0x${part}`),
    report,
    signatures.map((signature) => `0x${signature.slice(0, 64)}`),
    signatures.map((signature) => `0x${signature.slice(64, 128)}`),
    `0x${parities.join("").padEnd(64, "0")}`,
  ];
  const forward = (name: string): string =>
    encodeFunction(forwarderAbi, "forward", [aggregator, encodeFunction(aggregatorAbi, name, args)]);
  return { hints: hintsOfForwardData(forward("transmitSecondary"))!, publicData: forward("transmit") };
}
