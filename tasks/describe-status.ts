import { formatAmount, formatCount } from "../src/base/amounts";
import type { ChainStatus, ModuleStatus, SolverStatus, Status } from "../src/operate";
import type { Bond } from "../src/sdk";
import { guardRows, SOURCES } from "./describe-deployment";
import { type NetworkSummary, table, where } from "./printing";

type Rows = Parameters<typeof table>[0];

/** A chain's Atlas and each recorded contract, as lines for a person. */
export function describeChain(status: ChainStatus, network: NetworkSummary): string[] {
  const entries = status.contracts.flatMap((entry) => {
    const replaced = entry.replaced.join(", ") || undefined;
    if (entry.kind !== "unreadable") return ["", title(entry), ...table({ ...rowsOf(entry, network), replaced })];
    return ["", entry.id, ...table({ address: entry.address, problem: entry.problem, replaced })];
  });
  return [
    `Atlas on ${where(network)}, ${SOURCES[status.atlasSource]}`,
    ...table({
      ...status.atlas,
      release: status.release,
      surcharge: percent(status.atlasSurchargeRate),
      "unbonding takes": blocks(status.escrowDuration),
    }),
    ...(entries.length > 0 ? entries : ["", "This project has recorded nothing on this chain."]),
  ];
}

/** A module, a solver or an account, as lines for a person. */
export function describeStatus(status: Status, network: NetworkSummary): string[] {
  return [
    `${title(status)} on ${where(network)}`,
    ...table({ ...rowsOf(status, network), atlas: status.atlas.atlas, release: status.release }),
  ];
}

/** Who holds a module. */
export function governanceRows(module: ModuleStatus): Rows {
  const { enabled, governance, pendingGovernance, signatories } = module;
  return {
    enabled: enabled ? "yes" : `no${signatories.length > 0 ? ", but its signatories can still run auctions" : ""}`,
    governance,
    "offered to": pendingGovernance,
    signatories: signatories.join(", ") || "none",
    ...guardRows(module),
  };
}

/** Who holds a solver and who bids for it, with the atlETH of each. */
export function solverRows(solver: SolverStatus, network: NetworkSummary): Rows {
  const keys = solver.bidders?.map(({ address, wins, fails, ...bond }, index): [string, string] => {
    const figures = Object.entries({ ...bondRows(bond, network), wins, fails }).map((pair) => pair.join(" "));
    return [`bidding key ${index + 1}`, `${address}: ${figures.join("; ")}`];
  });
  return {
    owner: solver.owner ?? "unknown. Give atlas:status the account that signs its operations.",
    "offered to": solver.pendingOwner,
    ...bondRows(solver, network),
    wins: solver.wins,
    fails: solver.fails,
    "daily top-up": solver.dailyTopUp === undefined ? undefined : formatAmount(solver.dailyTopUp, network.symbol),
    ...(keys?.length === 0 ? { "bidding keys": "none; the owner may bid" } : Object.fromEntries(keys ?? [])),
  };
}

/** An account's atlETH, if it was read. */
export function bondRows(
  { free, bonded, unbonding = 0n, blocksToWait }: Partial<Bond>,
  { symbol }: NetworkSummary,
): Rows {
  const tokens = (wei: bigint): string => formatAmount(wei, symbol);
  if (free === undefined || bonded === undefined) return {};
  const wait = blocksToWait ? `, ${blocks(blocksToWait)} left to wait` : ", ready to redeem or withdraw";
  return { bonded: tokens(bonded), unbonding: `${tokens(unbonding)}${unbonding > 0n ? wait : ""}`, free: tokens(free) };
}

function title(status: Status): string {
  const kind = { module: "Module", solver: "Solver", account: "Account" }[status.kind];
  return status.kind !== "account" && status.id ? `${kind} ${status.id}` : kind;
}

function rowsOf(status: Status, network: NetworkSummary): Rows {
  const { address } = status;
  if (status.kind === "solver") return { address, ...solverRows(status, network) };
  if (status.kind === "account") {
    const { bidsFor, wins, fails } = status;
    return { address, "bids for": bidsFor.join(", ") || undefined, ...bondRows(status, network), wins, fails };
  }
  const pairs = status.illegalPairs.map(({ flags, reason }) => `${flags.join(" with ")}: ${reason}.`).join(" ");
  return {
    address,
    ...governanceRows(status),
    flags: status.flags.join(", ") || "none",
    "illegal flags": pairs ? `${pairs} Atlas rejects every metacall.` : undefined,
    "bid token": bidToken(status),
    "solver gas limit": formatCount(status.solverGasLimit),
    "dapp gas limit": formatCount(status.dappGasLimit),
    "bundler surcharge": percent(status.bundlerSurchargeRate),
  };
}

function bidToken({ bidToken: token, bidTokenSymbol: symbol }: ModuleStatus): string {
  if (token === undefined) return "depends on the user's operation";
  if (BigInt(token) === 0n) return "native";
  return symbol ? `${token}, which calls itself ${JSON.stringify(symbol)}` : token;
}

function percent(rate: bigint): string {
  return `${Number(rate) / 100}%`;
}

function blocks(count: bigint): string {
  return `${count} block${count === 1n ? "" : "s"}`;
}
