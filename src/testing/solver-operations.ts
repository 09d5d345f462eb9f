import { max } from "../base/bigint";
import { buildSolverOperation } from "../core/actions/build-solver-operation";
import { estimateGasLimit } from "../core/actions/estimate";
import { atlasBlockNumber } from "../core/chain-facts";
import type { CoreContext } from "../core/context";
import type { BytesLike } from "../core/input";
import { hasFlag } from "../protocol/flags";
import { metacallGasLimit, TRANSACTION_GAS_CAP } from "../protocol/gas";
import { type SolverOperation, type UserOperation, ZERO_ADDRESS } from "../protocol/operations";
import { newAccount } from "./accounts";
import type { Bid } from "./bid";
import { accountOf } from "./library";
import { encodeMockPlan } from "./mock-plan";
import { readOverrides, signWithOverrides } from "./overrides";
import type { Runtime } from "./runtime";

const DEFAULT_LOAN = 10n ** 15n;
const TRUSTED_LIFETIME = 1_000n;
const MIN_MOCK_GAS = 150_000n;
/** Enough to pay a native bid, with nothing else in the turn. */
const MIN_PLAIN_MOCK_GAS = 60_000n;
// Leaves the Simulator its margin, so that a bundle that can be sent can be simulated too.
const GAS_TARGET = (TRANSACTION_GAS_CAP * 94n) / 100n;

/** Turns bids into signed solver operations, in the same order. */
export async function signBids(
  runtime: Runtime,
  userOp: UserOperation,
  bids: readonly Bid[],
  { bidToken, gasPrice }: { bidToken: string; gasPrice: bigint },
): Promise<SolverOperation[]> {
  const { context } = runtime;
  const trusted = hasFlag(userOp.callConfig, "trustedOpHash");
  const inverted = hasFlag(userOp.callConfig, "invertBidValue");
  const needsBlock = trusted || bids.some(({ options }) => options.fault === "expired");
  const now = needsBlock ? await atlasBlockNumber(context) : 0n;
  // A trusted hash is the same for every metacall of a user, and Atlas takes one bid per hash, account and deadline.
  const deadline = userOp.deadline || (trusted ? now + TRUSTED_LIFETIME : 0n);

  const drafts = await Promise.all(
    bids.map(async (bid) => {
      const { fault, value, gas, data } = bid.options;
      const account = fault === "noBond" ? newAccount() : await accountOf(runtime, bid.owner);
      const solverOp = await buildSolverOperation(context, {
        userOp,
        from: account.address,
        solver: bid.solver,
        bidToken,
        bidAmount: bid.bidAmount,
        gas,
        value: value ?? (fault === "keepLoan" ? DEFAULT_LOAN : 0n),
        deadline: fault === "expired" ? now : deadline,
        data: bid.mock ? await encodeMockPlan(bid, inverted) : calldataOf(data),
      });
      const overrides = await readOverrides("SolverOperation", bid.options.solverOp);
      const elastic = bid.mock && gas === undefined && overrides.gas === undefined;
      return {
        solverOp: { ...solverOp, ...overrides },
        overrides,
        elastic,
        signer: fault === "badSignature" ? newAccount() : account,
      };
    }),
  );

  const plain =
    bidToken === ZERO_ADDRESS &&
    !hasFlag(userOp.callConfig, "requirePreSolver") &&
    !hasFlag(userOp.callConfig, "requirePostSolver") &&
    bids.every(({ options }) => !options.deliver && !options.calls && !options.value && options.fault !== "keepLoan");
  const share = max(await mockGasShare(context, userOp, drafts, gasPrice), plain ? MIN_PLAIN_MOCK_GAS : MIN_MOCK_GAS);
  return Promise.all(
    drafts.map(({ solverOp, overrides, elastic, signer }) =>
      signWithOverrides(
        context,
        "SolverOperation",
        elastic && share < solverOp.gas ? { ...solverOp, gas: share } : solverOp,
        overrides,
        signer,
      ),
    ),
  );
}

function calldataOf(data: Bid["options"]["data"]): BytesLike | undefined {
  return typeof data === "object" && "data" in data ? data.data : data;
}

/** The gas that each mock with no gas of its own can have under the cap. A real solver's is never cut. */
async function mockGasShare(
  context: CoreContext,
  userOp: UserOperation,
  drafts: { solverOp: SolverOperation; elastic: boolean }[],
  gasPrice: bigint,
): Promise<bigint> {
  if (!drafts.some(({ elastic }) => elastic)) return 0n;
  const withGas = (gas: bigint): SolverOperation[] =>
    drafts.map(({ solverOp, elastic }) => (elastic ? { ...solverOp, gas } : solverOp));
  const step = metacallGasLimit(userOp, withGas(1n)) - metacallGasLimit(userOp, withGas(0n));
  if (step === 0n) return 0n;
  // On a rollup the estimate includes the calldata's L1 gas. One that fails is the test's to see, when it sends the bundle.
  const fixed = await estimateGasLimit(context, { userOp, solverOps: withGas(0n) }, { gasPrice }).catch(() =>
    metacallGasLimit(userOp, withGas(0n)),
  );
  return (GAS_TARGET - fixed) / step;
}
