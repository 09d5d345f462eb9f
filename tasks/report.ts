import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { AtlasError } from "../src/base/errors";
import { check, integer } from "../src/base/input";
import type { HistoryReport } from "../src/history/report";
import { ATLAS_OPTION } from "./chain-parameters";
import { checkPageName, HTML_OPTION, writePage } from "./html-file";
import { operate } from "./operating";
import { defineTask, JSON_FLAG } from "./task";

const PERCENT = { ...integer(0, 100), remedy: "Give it as BID_PERCENT has it, such as 85." };

// `describe` cannot wait for an import, so `run` leaves the lines here.
const described = new WeakMap<HistoryReport, string[]>();

/** `atlas:report TARGET`: what a module, a solver or an account did over a time. */
export const report = defineTask({
  name: "atlas:report",
  description: "Adds up the auctions of a module, a solver or an account",
  parameters: {
    target: { kind: "positional", description: "A name from the record, or any address" },
    since: { kind: "option", description: "Start this long ago, as in 7d or 12h, or at a date in UTC" },
    fromBlock: { kind: "option", description: "The first block. Default: that of the deployment, or else a week ago" },
    toBlock: { kind: "option", description: "The last block. Default: the latest" },
    books: {
      kind: "option",
      description: "Books, separated by commas. Default: those of atlas:auctioneer and of bots/",
    },
    bidPercent: { kind: "option", description: "Also show what a bot would have won with this BID_PERCENT" },
    csv: { kind: "flag", description: "Print each metacall as a line of CSV, and nothing else" },
    html: HTML_OPTION,
    atlas: ATLAS_OPTION,
    json: JSON_FLAG,
  },

  async run(args, host) {
    const lib = await import("../src/history/report");
    const range = lib.readRangeRequest(args);
    const percent = /^\s*(\d+)\s*%?\s*$/.exec(args.bidPercent ?? "")?.[1];
    const bidPercent = args.bidPercent === undefined ? undefined : check(PERCENT, Number(percent), "--bid-percent");
    checkPageName(args.html, "report.html");
    if (args.csv && args.json) {
      throw new AtlasError("INVALID_ARGUMENT", "--csv and --json both print the report.", "Give one of them.");
    }
    const built = await operate(host, args, async ({ findReportTarget }, context) => {
      const { chain } = context;
      const { findDeployment } = await import("../src/core/connect/connect");
      const { atlas, ...found } = await findReportTarget(context, args.target);
      return lib.buildReport(
        { ...(await findDeployment(chain.rpc, atlas)), rpc: chain.rpc },
        {
          ...found,
          range,
          bidPercent,
          chain,
          cacheFolder: host.cacheFolder,
          books: booksOf(args.books, host.layout.root, chain.id),
          maxListed: args.csv ? Infinity : Number(args.html !== undefined) * lib.MAX_PAGE_METACALLS,
          report: (line) => host.report(line),
        },
      );
    });

    const { report: result, listed } = built;
    if (args.html !== undefined) host.report(`Wrote ${writePage(args.html, lib.renderReportPage(result, listed))}`);
    if (args.csv) for (const note of result.notes) host.report(note);
    described.set(result, args.csv ? lib.renderCsv(result, listed) : lib.renderTables(result));
    return result;
  },

  describe: (result) => described.get(result) ?? [],
});

function booksOf(given: string | undefined, root: string, chainId: number): string[] {
  if (given === undefined) {
    const bots = path.join(root, "bots");
    const ofBots = existsSync(bots) ? readdirSync(bots).filter((name) => name.endsWith(".books.jsonl")) : [];
    const ofAuctioneer = path.join(root, ".atlas", "auctioneer", String(chainId), "books.jsonl");
    return [ofAuctioneer, ...ofBots.map((name) => path.join(bots, name))].filter(existsSync);
  }
  const names = existsSync(given) ? [given] : given.split(",").map((name) => name.trim());
  return [...new Set(names.filter(Boolean).map((name) => path.resolve(name)))];
}
