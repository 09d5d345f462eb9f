// The acts of governance that belong to contracts/kit, not to Atlas: the pause, the deadline, keys and top-ups.
import { formatUnits } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { BIDDING_KEYS, MODULE_GUARDS } from "../deploy";
import { encodeCall } from "../protocol/encoding";
import type { GovernanceStep } from "./governance-steps";
import type { ModuleStatus } from "./module-status";
import type { SolverStatus } from "./solver-status";
import { nameOf } from "./target";

/** Stops a module, or lets it run again. */
export function setPaused(module: ModuleStatus, paused: boolean): GovernanceStep<ModuleStatus> {
  const name = nameOf(module);
  if (module.paused === undefined) {
    throw lacking(
      `${name} has no pause.`,
      "Modules from atlas:new-module have one. For this one, remove each signatory and disable it, which stops it unless its flags open the auction.",
    );
  }
  return {
    action: `${paused ? "Pausing" : "Unpausing"} ${name}`,
    to: module.address,
    data: MODULE_GUARDS.encodeFunctionData(paused ? "pause" : "unpause"),
    actors: { governance: module.governance },
    warnings: [
      module.paused === paused && `${name} is ${paused ? "already" : "not"} paused, so this changes nothing.`,
      module.paused && !paused && "Operations that were signed earlier are valid again until their deadlines.",
    ],
    isDone: (after) => after.paused === paused,
  };
}

/** Sets how many blocks ahead an operation's deadline may be. */
export function setMaxDeadline(module: ModuleStatus, blocks: bigint): GovernanceStep<ModuleStatus> {
  const name = nameOf(module);
  if (module.maxDeadlineBlocks === undefined) {
    throw lacking(`${name} has no longest deadline.`, "Modules from atlas:new-module have one.");
  }
  return {
    action: `Setting the longest deadline of ${name} to ${blocks} blocks`,
    to: module.address,
    data: MODULE_GUARDS.encodeFunctionData("setMaxDeadlineBlocks", [blocks]),
    actors: { governance: module.governance },
    warnings: [
      blocks > module.maxDeadlineBlocks &&
        `It was ${module.maxDeadlineBlocks}. The signature of an operation that fails can be used by anyone until its deadline.`,
    ],
    isDone: (after) => after.maxDeadlineBlocks === blocks,
  };
}

/** Allows or revokes one of a solver's bidding keys. */
export function setBidder(solver: SolverStatus, key: string, allowed: boolean): GovernanceStep<SolverStatus> {
  const name = nameOf(solver);
  const { owner } = solver;
  if (!solver.bidders || !owner) {
    throw lacking(`${name} has no bidding keys: only its owner can bid.`, "Solvers from atlas:new-solver have them.");
  }
  const isListed = ({ bidders = [] }: SolverStatus): boolean => bidders.some(({ address }) => address === key);
  return {
    action: `${allowed ? "Allowing" : "Revoking"} the bidding key ${key} of ${name}`,
    to: solver.address,
    data: BIDDING_KEYS.encodeFunctionData("setBidder", [key, allowed]),
    actors: { owner },
    warnings: [
      isListed(solver) === allowed &&
        `${key} is ${allowed ? "already" : "not"} a bidding key, so this changes nothing.`,
      key === owner && `${key} is the owner, which may always bid.`,
      isListed(solver) &&
        !allowed &&
        "The key keeps its bond. Take that out with atlas:bond unbond all --from the key.",
    ],
    isDone: (after) => isListed(after) === allowed,
  };
}

/** Sets what a solver's bidding keys may draw a day for their bonds. */
export function setDailyTopUp(solver: SolverStatus, amount: bigint): GovernanceStep<SolverStatus> {
  const name = nameOf(solver);
  const { owner } = solver;
  if (solver.dailyTopUp === undefined || !owner) {
    throw lacking(`${name} has no top-up.`, "Have it inherit hardhat-atlas/contracts/kit/SolverUpkeep.sol.");
  }
  return {
    action: `Setting the daily top-up of ${name} to ${formatUnits(amount)}`,
    to: solver.address,
    data: encodeCall("setDailyTopUp(uint112)", amount),
    actors: { owner },
    warnings: [
      amount > solver.dailyTopUp && "Whoever steals a bidding key can take that much a day, until it is revoked.",
    ],
    isDone: (after) => after.dailyTopUp === amount,
  };
}

function lacking(summary: string, remedy: string): AtlasError {
  return new AtlasError("GOVERNANCE_CONFLICT", summary, remedy);
}
