import { parseEther, ZeroAddress } from "ethers";
import { hasFlag } from "../protocol/flags";
import { metacallGasLimit, TRANSACTION_GAS_CAP } from "../protocol/gas";
import type { AtlasClient, SolverOperation, UserOperation } from "../sdk";
import { latestBlock } from "../sdk/chain";
import { newAccount } from "./accounts";
import type { Bid } from "./bid";
import { encodeMockPlan } from "./mock-plan";
import { readOverrides, signWithOverrides } from "./overrides";

const DEFAULT_LOAN = parseEther("0.001");
const TRUSTED_LIFETIME = 1_000n;
const LEAST_MOCK_GAS = 150_000n;
/** Enough to pay a native bid, with nothing else in the turn. */
const LEAST_PLAIN_MOCK_GAS = 60_000n;
// Leaves the Simulator its margin, so that a bundle that can be sent can be simulated too.
const GAS_TARGET = (TRANSACTION_GAS_CAP * 94n) / 100n;

/** Turns bids into signed solver operations, in the same order. */
export async function signBids(
  client: AtlasClient,
  userOp: UserOperation,
  bidToken: string,
  bids: readonly Bid[],
): Promise<SolverOperation[]> {
  const trusted = hasFlag(userOp.callConfig, "trustedOpHash");
  const inverted = hasFlag(userOp.callConfig, "invertBidValue");
  const needsBlock = trusted || bids.some(({ options }) => options.fault === "expired");
  const now = needsBlock ? await latestBlock(client.provider) : 0n;
  // A trusted hash is the same for every metacall of a user, and Atlas takes one bid per hash, account and deadline.
  const deadline = userOp.deadline || (trusted ? now + TRUSTED_LIFETIME : 0n);

  const drafts = await Promise.all(
    bids.map(async (bid) => {
      const { fault, value, gas, data } = bid.options;
      const account = fault === "noBond" ? newAccount() : bid.owner;
      const solverOp = await client.buildSolverOperation({
        userOp,
        from: account,
        solver: bid.solver,
        bidToken,
        bidAmount: bid.bidAmount,
        gas,
        value: value ?? (fault === "keepLoan" ? DEFAULT_LOAN : 0n),
        deadline: fault === "expired" ? now : deadline,
        data: bid.mock
          ? await encodeMockPlan(bid, inverted)
          : typeof data === "object" && "data" in data
            ? data.data
            : data,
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
    bidToken === ZeroAddress &&
    !hasFlag(userOp.callConfig, "requirePreSolver") &&
    !hasFlag(userOp.callConfig, "requirePostSolver") &&
    bids.every(({ options }) => !options.deliver && !options.calls && !options.value && options.fault !== "keepLoan");
  const share = mockGasShare(userOp, drafts, plain ? LEAST_PLAIN_MOCK_GAS : LEAST_MOCK_GAS);
  return Promise.all(
    drafts.map(({ solverOp, overrides, elastic, signer }) =>
      signWithOverrides(
        client,
        "SolverOperation",
        elastic && share < solverOp.gas ? { ...solverOp, gas: share } : solverOp,
        overrides,
        signer,
      ),
    ),
  );
}

/** The gas that each mock with no gas of its own can have under the cap. A real solver's is never cut. */
function mockGasShare(
  userOp: UserOperation,
  drafts: { solverOp: SolverOperation; elastic: boolean }[],
  least: bigint,
): bigint {
  const limitAt = (gas: bigint): bigint =>
    metacallGasLimit(
      userOp,
      drafts.map(({ solverOp, elastic }) => (elastic ? { ...solverOp, gas } : solverOp)),
    );
  const [fixed, step] = [limitAt(0n), limitAt(1n) - limitAt(0n)];
  const share = step === 0n ? 0n : (GAS_TARGET - fixed) / step;
  return share > least ? share : least;
}
