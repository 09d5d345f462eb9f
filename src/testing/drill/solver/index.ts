import { min } from "../../../base/bigint";
import { mineBlock } from "../../../chain/dev-node";
import type { Rpc } from "../../../chain/ports";
import type { RawLog } from "../../../chain/receipts";
import { type ContractAt, readContract } from "../../../core/contract";
import { abi as tokenAbi } from "../../../generated/abi/TestToken";
import { checksummed, word } from "../../../protocol/encoding";
import { metacall, type MetacallRequest, type MinedMetacall } from "../../metacall";
import type { Runtime } from "../../runtime";
import { mockSolver } from "../../solvers";
import { distinct, formatTokens, NATIVE } from "../amounts";
import { varyCallers } from "../callers";
import { strangerCall } from "../callers/stranger";
import { type Addresses, afterPreparing, readAddresses, type Run } from "../context";
import { topicOf } from "../events";
import { giveSavings } from "../funding";
import { gainOf, installReader, readLedger } from "../ledger";
import type { Problem } from "../report";
import type { ReportBuilder } from "../report-builder";
import { undoing } from "../snapshot";
import { installRecorder, readCalls, replayCallbacks } from "./callbacks";
import { movePool, tradedPools } from "./pools";

/** A solver, and a metacall that it wins. */
export interface SolverDrill {
  runtime: Runtime;
  solver: ContractAt;
  request: MetacallRequest;
  plain: MinedMetacall;
}

/** How much of a pool's balance a rival sells first: from eating into the margin to well past it. */
const POOL_MOVES = [1n, 10n, 100n];
const APPROVAL = topicOf("Approval(address,address,uint256)");

/** Runs every scenario on a solver, and judges each. The caller undoes what it adds to the chain. */
export async function runSolverScenarios(drill: SolverDrill, report: ReportBuilder): Promise<void> {
  const { runtime, solver, plain } = drill;
  const { rpc } = runtime;
  const addresses = await readAddresses(runtime, plain);
  let reader = "";
  const request = await afterPreparing(rpc, drill.request, async () => {
    reader = await installReader(rpc);
    await mineBlock(rpc);
  });
  const send = async (changed: MetacallRequest, prepare?: () => Promise<unknown>): Promise<Run> => {
    const result = await metacall(runtime, await afterPreparing(rpc, changed, prepare));
    const source = { ...addresses, rpc, reader, tokens: [addresses.bidToken, addresses.weth] };
    return { result, hooks: [], ledger: await readLedger(source, result) };
  };
  const run: typeof send = (...args) => undoing(rpc, () => send(...args));

  const given = await undoing(rpc, async () => {
    const sent = await send(request);
    report.addMetacall("as given", sent.result, await approvalsLeft(rpc, solver.address, sent.result.receipt.logs));
    return sent;
  });

  const withSavings = async (): Promise<void> => {
    await giveSavings(runtime, given.ledger, solver.address);
    // Balances are compared with those of the block before.
    await mineBlock(rpc);
  };
  const { logs } = (await run(request, () => installRecorder(rpc, solver.address))).result.receipt;
  // The recorder's first log opens the solver's turn, and what comes before it is the user's trade.
  const turn = logs.slice(
    Math.max(
      logs.findIndex((log) => readCalls([log]).length > 0),
      0,
    ),
  );
  for (const [index, pool] of tradedPools(turn).entries()) {
    for (const percent of POOL_MOVES) {
      const name = `pool ${index + 1} moved by ${percent}%`;
      let moved = false;
      const worse = await run(request, async () => {
        moved = await movePool(runtime, pool, percent);
        await withSavings();
      });
      if (moved) report.addMetacall(name, worse.result, losses(addresses, solver.address, worse, given));
      else report.skip(name, "its token cannot be minted");
    }
  }

  await undoing(rpc, async () => {
    const { owner } = await mockSolver(runtime);
    const solvers = request.solvers?.map((bid) => (bid.solver === solver.address ? { ...bid, owner } : bid));
    const { result } = await send({ ...request, solvers }, withSavings);
    const won = result.winners.some((winner) => winner.solver === solver.address);
    const problem = strangerCall("atlasSolverCall", "The solver ran an operation that a stranger signed.");
    const remedy = "Check solverOpFrom, as safetyFirst and the kit's solver guard do.";
    report.addMetacall("an operation that a stranger signed", result, won ? [{ ...problem, remedy }] : []);
  });

  // After the user's call the opportunity is open, so that a callback with no guard gets to its end.
  await send({ ...request, solvers: [] });
  const target = { address: solver.address, abi: solver.abi, isModule: false };
  const callers = await varyCallers(runtime, addresses, target, given, report);
  const recorded = readCalls(logs);
  report.addCalls(
    "each callback from a stranger",
    recorded.length,
    await replayCallbacks(callers, target.abi, recorded),
  );
}

/** What the solver's contract paid beyond what it pays when the market is as it expects. */
function losses({ weth }: Addresses, solver: string, run: Run, given: Run): Problem[] {
  const gain = ({ ledger }: Run, token: string): bigint =>
    gainOf(ledger, token, solver) + (token === NATIVE ? gainOf(ledger, weth, solver) : 0n);
  return [...run.ledger.keys()]
    .filter((token) => token !== weth && gain(run, token) < min(gain(given, token), 0n))
    .map((token) => ({
      rule: "solver-loss",
      key: token,
      cause: `A pool moved against the solver, which won all the same and lost ${formatTokens(-gain(run, token), token)}.`,
      remedy: "Compare the contract's balances before and after the strategy, and revert unless it earned the bid.",
    }));
}

async function approvalsLeft(rpc: Rpc, solver: string, logs: readonly RawLog[]): Promise<Problem[]> {
  const own = logs.filter(
    ({ topics }) => topics.length === 3 && topics[0] === APPROVAL && topics[1] === `0x${word(solver)}`,
  );
  const problems: Problem[] = [];
  for (const key of distinct(own.map(({ address, topics }) => `${checksummed(address)} 0x${topics[2].slice(26)}`))) {
    const [token, spender] = key.split(" ");
    const left = await readContract<bigint>(rpc, {
      address: token,
      abi: tokenAbi,
      name: "allowance",
      args: [solver, spender],
    });
    if (left === 0n) continue;
    const cause = `After the turn, ${spender} may still take ${formatTokens(left, token)} from the solver.`;
    problems.push({
      rule: "approval-left",
      key,
      cause,
      remedy: "Set each approval back to zero before the turn ends.",
    });
  }
  return problems;
}
