import path from "node:path";
import { formatAmount, formatCount } from "../src/base/amounts";
import type { DeployResult, GuardState, SentTx } from "../src/deploy";
import type { Host } from "./host";
import { describeCall, type NetworkSummary, table, where } from "./printing";

/** What `atlas:deploy` returns, and prints under `--json`. */
export type DeployReport = DeployResult & {
  network: NetworkSummary;
  warnings: string[];
  /** The record's path. A chain that ends with the command has none, and no `verify` command. */
  record?: string;
  transactions: SentTx[];
  gasUsed: bigint;
  cost: bigint;
  verify?: string;
};

/** Where an Atlas came from, in words. */
export const SOURCES = {
  "--atlas": "from --atlas",
  config: "from the config",
  module: "from the module",
  record: "from the record",
  book: "from the address book",
  deployed: "a new runtime",
};

const LEFT = {
  module: "left as it was; atlas:governance pauses or disables it",
  solver: "left as it was, with its funds",
};

/** The report as lines for a person. */
export function describeDeployment(report: DeployReport, { layout }: Host): string[] {
  const { address, atlas, transactions, record, verify } = report;
  const replaced = report.replaced.at(-1);
  const spent = `${formatCount(report.gasUsed)} gas in ${transactions.length} transactions, cost ${formatAmount(report.cost, report.network.symbol)}`;
  return [
    ...(transactions.length > 0 ? [""] : []),
    headline(report),
    "",
    ...table({
      address,
      replaced: replaced && report.created ? `${replaced} (${LEFT[report.kind]})` : replaced,
      ...details(report),
      ...atlas,
      atlas: `${atlas.atlas} (${SOURCES[report.atlasSource]})`,
      release: report.release,
      weth: report.weth,
      spent: transactions.length > 0 ? spent : undefined,
      record: record && path.relative(layout.root, record),
    }),
    ...report.calls.flatMap((call) => ["", ...describeCall(call)]),
    "",
    ...(verify ? ["To publish its source:", `  ${verify}`] : [ending(report)]),
  ];
}

function headline(report: DeployReport): string {
  const { id, network, created, transactions } = report;
  if (created)
    return `Deployed ${report.kind === "module" && report.enabled ? "and enabled " : ""}${id} on ${where(network)}.`;
  return `${id} is already deployed on ${where(network)}. ${transactions.length > 0 ? "Its setup is complete" : "Nothing was sent"}.`;
}

function details(report: DeployReport): Record<string, string | undefined> {
  if (report.kind === "solver") {
    const { symbol } = report.network;
    const keys = report.bidders?.map(({ address, bonded }) => `${address} (bonded ${formatAmount(bonded, symbol)})`);
    return {
      owner: report.owner,
      bonded: formatAmount(report.bonded, symbol),
      "bidding keys": keys && (keys.join(", ") || "none; the owner may bid"),
    };
  }
  return {
    enabled: report.enabled ? "yes" : "no: its governance has to initialize it",
    governance: report.governance,
    "offered to": report.pendingGovernance,
    signatories: report.signatories.join(", ") || "none",
    ...guardRows(report),
    flags: report.flags.join(", ") || "none",
  };
}

/** A module's pause and longest deadline, if it has them. */
export function guardRows({ paused, maxDeadlineBlocks }: GuardState): Record<string, string | undefined> {
  const pause = paused ? "yes: it refuses every operation" : "no";
  return {
    paused: paused === undefined ? undefined : pause,
    "longest deadline": maxDeadlineBlocks === undefined ? undefined : `${maxDeadlineBlocks} blocks`,
  };
}

function ending({ network, record }: DeployReport): string {
  if (record) return "This is a fork: nothing was sent to the real chain, whose record is unchanged.";
  return network.kind === "fork"
    ? "This was a rehearsal: nothing was sent to the real chain, and nothing was recorded."
    : "This chain ended with the command. To keep one, run npx hardhat atlas:node and add --network localhost.";
}
