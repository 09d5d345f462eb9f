import type { ModuleStatus } from "../src/operate/module-status";
import type { ChainStatus, Status } from "../src/operate/status";
import type { Bond } from "../src/sdk/actions/bonds";
import { SOURCES } from "./describe-deployment";
import { table, tokens } from "./printing";

type Rows = Parameters<typeof table>[0];

/** A chain's Atlas and each recorded contract, as lines for a person. */
export function describeChain(status: ChainStatus, place: string): string[] {
  const entries = status.contracts.flatMap((entry) => {
    const replaced = entry.replaced.join(", ") || undefined;
    if (entry.kind !== "unreadable") return ["", title(entry), ...table({ ...rowsOf(entry), replaced })];
    return ["", entry.id, ...table({ address: entry.address, problem: entry.problem, replaced })];
  });
  return [
    `Atlas on ${place}, ${SOURCES[status.atlasSource]}`,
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
export function describeStatus(status: Status, place: string): string[] {
  return [
    `${title(status)} on ${place}`,
    ...table({ ...rowsOf(status), atlas: status.atlas.atlas, release: status.release }),
  ];
}

/** Who holds a module. */
export function governanceRows({ enabled, governance, pendingGovernance, signatories }: ModuleStatus): Rows {
  return {
    enabled: enabled ? "yes" : `no${signatories.length > 0 ? ", but its signatories can still run auctions" : ""}`,
    governance,
    "offered to": pendingGovernance,
    signatories: signatories.join(", ") || "none",
  };
}

/** An account's atlETH, if it was read. */
export function bondRows({ free, bonded, unbonding = 0n, blocksToWait }: Partial<Bond>): Rows {
  if (free === undefined || bonded === undefined) return {};
  const wait = blocksToWait ? `, ${blocks(blocksToWait)} left to wait` : ", ready to redeem or withdraw";
  return { bonded: tokens(bonded), unbonding: `${tokens(unbonding)}${unbonding > 0n ? wait : ""}`, free: tokens(free) };
}

function title(status: Status): string {
  const kind = { module: "Module", solver: "Solver", account: "Account" }[status.kind];
  return status.kind !== "account" && status.id ? `${kind} ${status.id}` : kind;
}

function rowsOf(status: Status): Rows {
  const { address } = status;
  if (status.kind !== "module") {
    const unknown = "unknown. Give atlas:status the account that signs its operations.";
    const owner = status.kind === "solver" ? (status.owner ?? unknown) : undefined;
    return { address, owner, ...bondRows(status), wins: status.wins, fails: status.fails };
  }
  const pairs = status.illegalPairs.map(({ flags, reason }) => `${flags.join(" with ")}: ${reason}.`).join(" ");
  return {
    address,
    ...governanceRows(status),
    flags: status.flags.join(", ") || "none",
    "illegal flags": pairs ? `${pairs} Atlas rejects every metacall.` : undefined,
    "bid token": bidToken(status),
    "solver gas limit": status.solverGasLimit.toLocaleString("en-US"),
    "dapp gas limit": status.dappGasLimit.toLocaleString("en-US"),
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
