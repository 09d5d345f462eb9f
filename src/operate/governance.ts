import { ZeroAddress } from "ethers";
import { typedAmount, typedInteger } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { check, type Rule, uint } from "../base/input";
import { call } from "../chain/call";
import { accountsOf, prepareCall, type PreparedCall, type SentTx, toAccount, wouldRevert } from "../deploy";
import { pickAction, usageError } from "./actions";
import type { OperationContext } from "./context";
import { acceptance, ATLAS_STEPS, type GovernanceStep } from "./governance-steps";
import { setBidder, setDailyTopUp, setMaxDeadline, setPaused } from "./guard-steps";
import { atlasOfModule, type ModuleStatus, moduleStatus, notAModule } from "./module-status";
import { readBack, sendOnce } from "./send";
import { findSolver, type SolverStatus, solverStatus } from "./solver-status";
import { findTarget } from "./target";

const ALIASES = {
  initialize: ["initialise", "init", "enable", "initializeGovernance"],
  "add-signatory": ["add", "add-signer"],
  "remove-signatory": ["remove", "remove-signer"],
  transfer: ["transferGovernance"],
  accept: ["acceptGovernance"],
  disable: ["disableDApp"],
  pause: [],
  unpause: ["resume"],
  "set-max-deadline": ["setMaxDeadlineBlocks", "set-deadline", "max-deadline"],
  "add-bidder": ["allow-bidder"],
  "remove-bidder": ["revoke-bidder"],
  "set-daily-top-up": ["setDailyTopUp", "top-up"],
};

type GovernanceAction = keyof typeof ALIASES;
type SolverAction = "add-bidder" | "remove-bidder" | "set-daily-top-up";

/** What follows the action, for those that take more than a module. */
const USAGES: Partial<Record<GovernanceAction, string>> = {
  "add-signatory": "MODULE ADDRESS",
  "remove-signatory": "MODULE ADDRESS",
  transfer: "MODULE ADDRESS",
  "set-max-deadline": "MODULE BLOCKS",
  "add-bidder": "SOLVER ADDRESS",
  "remove-bidder": "SOLVER ADDRESS",
  "set-daily-top-up": "SOLVER AMOUNT",
};

const deadlineBlocks: Rule<bigint> = {
  expected: "a number of blocks from 1 to 2^64 - 1",
  remedy: "Give the blocks that the chain makes in about five minutes, such as 150.",
  read(value) {
    const blocks = typedInteger.read(value);
    return blocks !== undefined && blocks > 0n && blocks < 2n ** 64n ? blocks : undefined;
  },
};

/** The arguments of `atlas:governance`, as they were typed. */
export interface GovernanceRequest {
  action: string;
  module: string;
  address: string[];
  from?: string;
  calldata: boolean;
}

/** What was sent, and what another account has yet to send. */
interface GovernanceOutcome {
  transaction?: SentTx;
  calls: PreparedCall[];
}

/** The module afterwards, or for a bidding key the solver, with what was done to it. */
export type GovernanceResult = (ModuleStatus | SolverStatus) & GovernanceOutcome & { action: GovernanceAction };

/** Checks an act of governance against the chain, and sends it or prepares it for a multisig. */
export async function govern(context: OperationContext, request: GovernanceRequest): Promise<GovernanceResult> {
  const action = pickAction<GovernanceAction>(request.action, ALIASES);
  const usage = USAGES[action];
  if (request.address.length !== (usage ? 1 : 0)) {
    const problem = `${action} takes ${usage ? "one value" : "no address"} after the contract.`;
    throw usageError(problem, `atlas:governance ${action} ${usage ?? "MODULE [--from ADDRESS]"}`);
  }
  const [value = ""] = request.address;
  const from = request.from === undefined ? undefined : toAccount(request.from, "--from");
  const how = { from, calldata: request.calldata };

  if (action === "add-bidder" || action === "remove-bidder" || action === "set-daily-top-up") {
    const plan = solverPlan(action, value);
    const solver = await findSolver(context, request.module);
    return { ...(await execute(context, how, () => solverStatus(context, solver), plan)), action };
  }

  const plan = modulePlan(action, value);
  const target = await findTarget(context, request.module);
  const client = await atlasOfModule(context, target);
  if (!client) throw notAModule(target);
  const result = await execute(context, how, () => moduleStatus(client, target), plan);
  if (action === "transfer" && result.transaction && result.pendingGovernance) {
    const accept = acceptance(result);
    result.calls.push(prepareCall(accept.action, result.pendingGovernance, accept));
  }
  return { ...result, action };
}

function solverPlan(action: SolverAction, value: string): (solver: SolverStatus) => GovernanceStep<SolverStatus> {
  if (action === "set-daily-top-up") {
    const amount = check(uint(112), check(typedAmount, value, "The daily top-up"), "The daily top-up");
    return (solver) => setDailyTopUp(solver, amount);
  }
  const key = toAccount(value, "The bidding key");
  return (solver) => setBidder(solver, key, action === "add-bidder");
}

function modulePlan(
  action: Exclude<GovernanceAction, SolverAction>,
  value: string,
): (module: ModuleStatus) => GovernanceStep<ModuleStatus> {
  if (action === "pause" || action === "unpause") return (module) => setPaused(module, action === "pause");
  if (action === "set-max-deadline") {
    const blocks = check(deadlineBlocks, value, "The longest deadline");
    return (module) => setMaxDeadline(module, blocks);
  }
  const account = USAGES[action] ? readAccount(action, value) : ZeroAddress;
  return (module) => ATLAS_STEPS[action](module, account);
}

function readAccount(action: GovernanceAction, value: string): string {
  const typed = value.trim().toLowerCase();
  if (action === "transfer" && typed === "none") return ZeroAddress;
  // Another tool may have added the zero address, and it must be possible to take that off the list.
  if (action !== "add-signatory" && typed === ZeroAddress) return ZeroAddress;
  return toAccount(value, action === "transfer" ? "The new governance" : "The signatory");
}

async function execute<State>(
  context: OperationContext,
  { from, calldata }: { from?: string; calldata: boolean },
  readState: () => Promise<State>,
  plan: (before: State) => GovernanceStep<State>,
): Promise<State & GovernanceOutcome> {
  const before = await readState();
  const step = plan(before);
  const actors = Object.values(step.actors);
  if (from && !actors.includes(from)) {
    throw new AtlasError("NOT_GOVERNANCE", `${whoMay(step)}, not ${from}.`, "Leave out --from, or name that account.");
  }
  const sender = calldata ? (from ?? actors[0]) : await firstWithKey(context, step, from ? [from] : actors);
  for (const warning of step.warnings ?? []) if (warning) context.warn(warning);

  const planned = { action: step.action, request: { to: step.to, data: step.data } };
  if (calldata) {
    const { reverted, data } = await call(context.chain.rpc, { ...planned.request, from: sender });
    if (reverted) throw wouldRevert(planned, data);
    return { ...before, calls: [prepareCall(step.action, sender, planned.request)] };
  }

  const transaction = await sendOnce(context, sender, planned);
  const after = await readBack(transaction, readState());
  if (step.isDone(after)) return { ...after, transaction, calls: [] };
  const summary = `${step.action} was mined in ${transaction.hash}, but the chain does not show its effect.`;
  throw new AtlasError("NODE_LAGGING", summary, "The chain may have dropped its block. Look with atlas:status.");
}

async function firstWithKey(
  { chain }: OperationContext,
  step: GovernanceStep<never>,
  wanted: string[],
): Promise<string> {
  const accounts = await accountsOf(chain);
  const found = wanted.find((account) => accounts.includes(account));
  if (found) return found;
  throw new AtlasError(
    "NO_ACCOUNT",
    `${whoMay(step)}, and network ${chain.name} has no key for ${wanted.join(" or ")}.`,
    `Add the key to networks.${chain.name}.accounts, or pass --calldata to print the transaction for a multisig.`,
  );
}

function whoMay({ action, actors }: GovernanceStep<never>): string {
  const roles = Object.entries(actors).map(([role, account]) => `the ${role} (${account})`);
  return `${action} is up to ${roles.join(" or ")}`;
}
