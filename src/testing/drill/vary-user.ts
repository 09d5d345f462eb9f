// Scenarios in which the user differs, where the others change the solvers or the bundler.
import { mineBlock, setCode, skipAhead } from "../../chain/dev-node";
import { getCode } from "../../chain/reads";
import { hasFlag } from "../../protocol/flags";
import { accountOf } from "../library";
import type { MetacallRequest } from "../metacall";
import { formatTokens, NATIVE } from "./amounts";
import { type DrillContext, endsAlike, type Run } from "./context";
import { give } from "./funding";
import { gainOf } from "./ledger";
import { leftNative } from "./left-behind";
import type { Problem } from "./report";
import type { ReportBuilder } from "./report-builder";
import { type Baseline, bidsInOrder, withSolvers } from "./scenarios";
import { gainedTokens, lostTokens, userGain, winnersOf } from "./user-loss";

/** A scenario's last metacall with what it showed, or why it does not apply. */
type ScenarioResult = { run: Run; problems: Problem[] } | string;

const EXTRA_VALUE = 10n ** 18n;
const LATE_BLOCKS = 5_000_000;
const BLOCK_SECONDS = 2;
/** Code that reverts whatever it is sent. */
const NO_RECEIVE = "0x60006000fd";

const SCENARIOS: Record<string, (context: DrillContext, baseline: Baseline) => Promise<ScenarioResult>> = {
  "a value from the bundler": valueFromBundler,
  "a late replay": lateReplay,
  "a user with no receive": userWithNoReceive,
  "a winner that delivers nothing": emptyDelivery,
};

/** Runs those scenarios. Each has one rule of its own, since the others would misjudge its unusual balances. */
export async function varyUser(context: DrillContext, baseline: Baseline, report: ReportBuilder): Promise<void> {
  for (const [name, scenario] of Object.entries(SCENARIOS)) {
    const signed = baseline.request.userOp?.signature !== undefined;
    const ending = signed ? "the user operation is already signed" : await scenario(context, baseline);
    if (typeof ending === "string") report.skip(name, ending);
    else report.addMetacall(name, ending.run.result, ending.problems);
  }
}

async function valueFromBundler(context: DrillContext, { request, run: plain }: Baseline): Promise<ScenarioResult> {
  const { runtime, addresses, stranger } = context;
  const { accounts } = runtime;
  const { bundler, bundle } = plain.result;
  const sender = bundler === addresses.user ? accounts.bundler : (request.bundler ?? accounts.bundler);
  const value = bundle.userOp.value + EXTRA_VALUE;
  const fronted: MetacallRequest = {
    ...request,
    bundler: (await accountOf(runtime, sender)).address === addresses.user ? stranger : sender,
    userOp: { ...request.userOp, value },
    dAppOp: undefined,
    value,
  };
  // The request's call may refuse a value, or demand its own, and a user is free to choose another call.
  const attempts = [fronted, { ...fronted, call: { to: addresses.user, data: "0x" } }];
  if (bundle.userOp.value > 0n) attempts.push({ ...fronted, userOp: request.userOp, value: undefined });

  let run = plain;
  for (const attempt of attempts) {
    run = await context.run(attempt);
    const lost = bundlerLoss(context, run);
    if (lost <= 0n) continue;
    const cause = `The user signed a value and paid none, and the bundler lost ${formatTokens(lost, NATIVE)}.`;
    const remedy = "Refuse an operation with a value unless _bundler() is the user, as the kit's module guard does.";
    return { run, problems: [{ rule: "bundler-value", key: "", cause, remedy }] };
  }
  return { run, problems: [] };
}

// The ledger books the value as paid by the user. With no winner, Atlas's surplus goes back to the bundler.
function bundlerLoss({ addresses }: DrillContext, { result, ledger }: Run): bigint {
  if (!tookEffect(result)) return 0n;
  const repaid = gainOf(ledger, NATIVE, result.bundler) + gainOf(ledger, addresses.weth, result.bundler);
  const returned = result.winners.length === 0 ? gainOf(ledger, NATIVE, addresses.atlas) : 0n;
  return result.bundle.userOp.value - repaid - returned;
}

async function lateReplay(context: DrillContext, { request }: Baseline): Promise<ScenarioResult> {
  const wait = (): Promise<void> => skipAhead(context.runtime.rpc, LATE_BLOCKS * BLOCK_SECONDS, LATE_BLOCKS);
  // An operation with no deadline is the same whenever it is signed.
  const run = await context.run({ ...request, userOp: { ...request.userOp, deadline: 0n } }, wait);
  if (!tookEffect(run.result)) return { run, problems: [] };
  const cause = "An operation with no deadline ran months later. A metacall that reverts publishes its signature.";
  const remedy = "Refuse an operation whose deadline is zero or far ahead, as the kit's module guard does.";
  return { run, problems: [{ rule: "no-deadline", key: "", cause, remedy }] };
}

async function userWithNoReceive(context: DrillContext, { request, run: plain }: Baseline): Promise<ScenarioResult> {
  const { runtime, addresses } = context;
  const { rpc } = runtime;
  if ((await getCode(rpc, addresses.user)) !== "0x") return "the user is a contract";
  const run = await context.run(request, async () => {
    await setCode(rpc, addresses.user, NO_RECEIVE);
    await give(runtime, NATIVE, addresses.environment, 1n);
    // Balances are compared with those of the block before.
    await mineBlock(rpc);
  });

  // The user's own call to another contract may pay the user, which the module cannot help.
  const inOwnCall = run.result.phase === "UserOperation" && run.result.bundle.userOp.dapp !== addresses.module;
  const blocked = !endsAlike(run.result, plain.result) && !inOwnCall;
  const forfeited = leftNative(addresses, run) - leftNative(addresses, plain);
  if (!blocked && forfeited <= 1n) return { run, problems: [] };
  const cause = blocked
    ? "With 1 wei in its environment, a user that takes no native token cannot use the module."
    : `A user that takes no native token forfeited ${formatTokens(forfeited, NATIVE)} to Atlas.`;
  const remedy = "When sending to the user fails, keep the amount for the user to claim, or send it as WETH.";
  return { run, problems: [{ rule: "no-receive", key: "", cause, remedy }] };
}

async function emptyDelivery(context: DrillContext, baseline: Baseline): Promise<ScenarioResult> {
  const { runtime, addresses } = context;
  const { result } = baseline.run;
  const winner = bidsInOrder(baseline)[result.solvers.findIndex(({ status }) => status === "won")];
  const gained = gainedTokens(addresses, baseline.run);
  if (!winner || gained.length === 0) return "the user gets nothing from a winner";

  const inverted = hasFlag(result.bundle.userOp.callConfig, "invertBidValue");
  const others = gained.filter((token) => inverted || token !== addresses.bidToken);
  // If the user gets only the bid's token, a full bid could pass for the delivery.
  const [due, amount] = others.length > 0 ? [others, winner.bidAmount] : [gained, 1n];
  const idle = winner.mock ? { ...winner, bidAmount: amount, options: {} } : context.faulty.bid(amount);
  const request = withSolvers(baseline.request, [idle]);
  const run = await context.run(request, async () => {
    for (const token of due) await give(runtime, token, addresses.user, 2n * userGain(addresses, baseline.run, token));
    await mineBlock(runtime.rpc);
  });

  const gotNothing = due.every((token) => userGain(addresses, run, token) <= 1n);
  const lost = lostTokens(addresses, run);
  if (run.result.status !== "won" || !gotNothing || lost.length === 0) return { run, problems: [] };
  const paidWinner = lost.find(([token]) => gainOf(run.ledger, token, ...winnersOf(run)) > 0n);
  // A payment to a shop is no loss, unless it went through only because of what the user held.
  if (!paidWinner && (await context.run(request)).result.status === "won") return { run, problems: [] };
  const [token, paid] = paidWinner ?? lost[0];
  const cause = `A solver that delivered nothing won, and the user paid ${formatTokens(paid, token)}.`;
  const remedy = "Note the balance before the solver runs, and demand that it grew by the user's minimum.";
  return { run, problems: [{ rule: "user-loss", key: "no delivery", cause, remedy }] };
}

function tookEffect({ status, reverted }: Run["result"]): boolean {
  return !reverted && (status === "won" || status === "unsolved");
}
