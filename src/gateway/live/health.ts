import { formatUnits } from "../../base/amounts";
import type { Operations } from "./operations";
import type { LiveParts } from "./parts";
import type { AuctioneerHealth } from "./types";

/** About the gas limit of a preset's metacall with no bids. Who cannot pay for that can send nothing. */
const SMALL_METACALL_GAS = 3_000_000n;

/** Tells whether the auctioneer can settle an operation now, and if not, why. */
export async function healthOf(parts: LiveParts, operations: Operations): Promise<AuctioneerHealth> {
  const { auctioneer, books, budget, journal, modules, monitor, settings, solvers } = parts;
  const { dryRun, bundling } = settings;
  if (!operations.isDraining) await monitor.refresh();
  const all = parts.bundlers.all.toSorted((a, b) => a.account.address.localeCompare(b.account.address));
  const bundlers = all.map(({ account: { address }, balance }) => ({
    address,
    balance,
    low: balance < bundling.lowBalance,
  }));
  const cost = SMALL_METACALL_GAS * monitor.gasPrice;
  const moduleProblems = [...monitor.moduleProblems.values()];
  const noModuleWorks = modules.every(({ address }) => monitor.moduleProblems.has(address));

  const stopping = [
    operations.isDraining && "The auctioneer is draining.",
    journal.failure && "The journal cannot be written.",
    monitor.outage,
    !dryRun && bundlers.every(({ balance }) => balance < cost) && "No bundler can pay for a metacall.",
    all.every(({ overdue }) => overdue > 0) && "Every bundler has a transaction that is stuck.",
    budget.left([]) < cost && "The gas budget has no room for a metacall.",
    ...(noModuleWorks ? moduleProblems : []),
  ].filter((reason) => typeof reason === "string");
  const hindering = [
    books.failure && "The books cannot be written.",
    ...bundlers.map(
      ({ address, balance, low }) => low && `The bundler ${address} has a low balance, ${formatUnits(balance)}.`,
    ),
    ...all.map(
      ({ account, overdue }) => overdue > 0 && `A transaction of ${account.address} is neither mined nor cancelled.`,
    ),
    ...(noModuleWorks ? [] : moduleProblems),
  ].filter((reason) => typeof reason === "string");

  const ifWorking = hindering.length > 0 ? "degraded" : "ok";
  return {
    status: stopping.length > 0 ? "down" : ifWorking,
    reasons: [...stopping, ...hindering],
    dryRun,
    block: monitor.block,
    openAuctions: auctioneer.size,
    pendingTransactions: operations.pending,
    solvers: solvers.subscribers,
    bundlers,
    gasBudget: { limit: budget.limit, used: budget.used },
  };
}
