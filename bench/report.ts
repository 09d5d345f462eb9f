// A report from a warm index of synthetic metacalls, each with one to three bids.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { SEGMENT_METACALLS } from "../src/history/metacalls/scan";
import { Segments } from "../src/history/metacalls/segments";
import type { IndexedBid, IndexedMetacall } from "../src/history/metacalls/types";
import { indexFolder } from "../src/history/report";
import { checksummed, hashText, word } from "../src/protocol/encoding";
import { ZERO_ADDRESS } from "../src/protocol/operations";
import type { Row } from "./measure";

const CHAIN = { id: 8453, kind: "public", symbol: "ETH" } as const;
const START = 1_780_000_000;
const PARTIES = Array.from({ length: 40 }, (_, index) => checksummed(`0x${hashText(String(index)).slice(0, 40)}`));
const [ATLAS, MODULE, AUCTIONEER] = PARTIES;

// It runs the built package in a process of its own, since ts-node takes more memory than the report does.
const RUN = `
const [, root, request] = process.argv;
const { buildReport, renderReportPage, renderTables } = require(root + "/dist/src/history/report");
const { last, atlas, start, page, ...rest } = JSON.parse(request);
const header = (at) => ({ number: at, hash: "0x" + at.toString(16).padEnd(64, "f"), timestamp: start + 6 * at, gasLimit: 1 });
const rpc = { inProcess: true, clock: Date, request: async (_, [at]) => header(at === "latest" ? last : Number(at)) };
buildReport({ rpc, addresses: { atlas } }, { ...rest, books: [], maxListed: 1000, report() {} }).then(({ report, listed }) => {
  renderTables(report);
  require("fs").writeFileSync(page, renderReportPage(report, listed));
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.log(JSON.stringify([report.auctions.total, (userCPUTime + systemCPUTime) / 1e6, maxRSS / 1e3]));
});`;

/** Time and memory at 100,000 metacalls, and at ten times as many. */
export function reportRows(): Row[] {
  const [small, large] = [100_000, 1_000_000].map((count) => measureReport(count));
  const name = "at 100,000";
  const tenTimes = (value: number): Partial<Row> => ({ baseline: { name, value }, target: { times: 10 } });
  return [
    { figure: "A report of 100,000 metacalls", unit: "s", value: small.seconds, target: { max: 3 } },
    { figure: "Its peak memory", unit: "MB", value: small.megabytes, target: { max: 300 } },
    { figure: "A report of 1,000,000 metacalls", unit: "s", value: large.seconds, ...tenTimes(small.seconds) },
    { figure: "Its peak memory", unit: "MB", value: large.megabytes, ...tenTimes(small.megabytes) },
  ];
}

/** The processor time and peak memory of one report. Its page goes to `page`, if that is given. */
export function measureReport(count: number, page?: string): { seconds: number; megabytes: number } {
  const cacheFolder = mkdtempSync(path.join(os.tmpdir(), "report-"));
  try {
    const segments = new Segments(indexFolder({ cacheFolder, chain: CHAIN }, ATLAS));
    for (let from = 0; from < count; from += SEGMENT_METACALLS) {
      const metacalls = Array.from({ length: SEGMENT_METACALLS }, (_, index) => synthetic(from + index));
      const number = from + SEGMENT_METACALLS - 1;
      segments.write(from, { metacalls, anchors: [{ number, hash: `0x${number.toString(16).padEnd(64, "f")}` }] });
    }
    const request = {
      ...{ target: { kind: "module", address: MODULE }, range: { fromBlock: 0 }, chain: CHAIN, cacheFolder },
      ...{ last: count - 1, atlas: ATLAS, start: START, page: page ?? path.join(cacheFolder, "report.html") },
    };
    const output = execFileSync(process.execPath, ["-e", RUN, path.join(__dirname, ".."), JSON.stringify(request)]);
    const [total, seconds, megabytes] = JSON.parse(output.toString()) as number[];
    if (total !== count) throw new Error(`The report counted ${total} of ${count} metacalls.`);
    return { seconds, megabytes };
  } finally {
    rmSync(cacheFolder, { recursive: true });
  }
}

function synthetic(block: number): IndexedMetacall {
  const noise = Math.imul(block + 1, 2_654_435_761) >>> 8;
  const isWon = noise % 5 > 0;
  const bids = Array.from({ length: 1 + (noise % 3) }, (_, place): IndexedBid => {
    const solver = 4 + ((Math.floor(Math.sqrt(noise % 36)) + place) % 6);
    const amount = String(BigInt(Math.floor(1e13 * 2 ** ((noise % 997) / 100))) / BigInt(place + 1));
    const bid = { solver: PARTIES[solver], from: PARTIES[solver + 6], token: ZERO_ADDRESS, amount };
    if (!isWon) return { ...bid, status: "failed", cause: noise % 4 > 0 ? "SolverOpReverted" : "BidNotPaid" };
    return { ...bid, status: place === 0 ? "won" : "unreached" };
  });
  return {
    ...{ block, time: START + 6 * block, hash: `0x${word(BigInt(noise) ** 10n)}`, module: MODULE, callConfig: 0x4804 },
    userOpHash: `0x${word(BigInt(noise) ** 9n)}`,
    ...{ user: PARTIES[20 + (noise % 20)], auctioneer: AUCTIONEER, bundler: PARTIES[16 + (noise % 3)], bids },
    ...{ status: isWon ? "won" : "unsolved", gasUsed: 400_000 + (noise % 100_000), fee: String(4e12 + noise) },
    ...{ refund: String((isWon ? 44e11 : 2e12) + noise), surcharge: String(4e11 + noise) },
  };
}
