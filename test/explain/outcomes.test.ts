import { expect } from "chai";
import { ethers } from "hardhat";
import { explainOutcome } from "../../src/explain";
import { EXECUTION_PHASES } from "../../src/protocol/enums";
import { encodeCallConfig, type Flag } from "../../src/protocol/flags";
import { blameFor, SOLVER_OUTCOMES, type SolverOutcome } from "../../src/protocol/outcomes";
import {
  type AtlasFixture,
  atlasFixture,
  type Explanation,
  type MetacallRequest,
  type MockBidOptions,
} from "../../src/testing";
import { Refuser__factory } from "../../typechain-types";
import { deployDigger, explainWithTrace, failureOf } from "./support";

interface Case {
  cause: RegExp;
  bid?: MockBidOptions;
  flags?: Flag[];
  /** The hook in which the module refuses. */
  refuses?: "PreSolver" | "PostSolver";
  /** An earlier bid from the same solver. */
  after?: MockBidOptions;
  request?: Partial<MetacallRequest>;
}

const GWEI = 10n ** 9n;
const STRANGER = "0x1111111111111111111111111111111111111111";
const PRICED = { gasPrice: 2n * GWEI, userOp: { maxFeePerGas: 4n * GWEI } };
const UNDER_USER = {
  bid: { solverOp: { maxFeePerGas: 3n * GWEI } },
  request: PRICED,
  cause: /cap is 3 gwei, below the user's 4 gwei/,
};
const EXPIRED: Case = { bid: { fault: "expired" }, cause: /^Its deadline was block \d+, and this is block \d+\.$/ };

// InvertedBidExceedsCeiling has a bit that Atlas never sets: it reports EVMError.
const CASES: Record<Exclude<SolverOutcome, "InvertedBidExceedsCeiling">, Case | ((atlas: AtlasFixture) => Case)> = {
  InvalidSignature: { bid: { fault: "badSignature" }, cause: /^Signed by 0x\w{40}, but solverOp.from is 0x\w{40}\.$/ },
  InvalidUserHash: {
    bid: { solverOp: { userOpHash: ethers.ZeroHash } },
    cause: /operation 0x0{64}, but this one is 0x\w{64}/,
  },
  DeadlinePassedAlt: { ...EXPIRED, flags: ["trustedOpHash"] },
  GasPriceBelowUsersAlt: { ...UNDER_USER, flags: ["trustedOpHash"] },
  InvalidTo: { bid: { solverOp: { to: STRANGER } }, cause: /solverOp.to is 0x1{40}, but Atlas is 0x/ },
  UserOutOfGas: {
    bid: { gas: 1_000_000 },
    request: { gasLimit: 1_500_000, userOp: { gas: 100_000n } },
    cause: /needs 1,500,000 gas/,
  },
  AlteredControl: {
    bid: { solverOp: { control: STRANGER } },
    cause: /solverOp.control is 0x1{40}, but the module is 0x/,
  },
  AltOpHashMismatch: {
    flags: ["trustedOpHash"],
    bid: { solverOp: { deadline: 8_000_000n } },
    request: { userOp: { deadline: 9_000_000n } },
    cause: /deadline is block 8000000, and the user's is block 9000000/,
  },
  DeadlinePassed: EXPIRED,
  GasPriceOverCap: {
    bid: { solverOp: { maxFeePerGas: GWEI } },
    request: PRICED,
    cause: /price is 2 gwei, above its cap of 1 gwei/,
  },
  InvalidSolver: ({ addresses }) => ({
    bid: { solverOp: { solver: addresses.atlas } },
    cause: RegExp(`is ${addresses.atlas}, which is a part`),
  }),
  InvalidBidToken: {
    bid: { solverOp: { bidToken: STRANGER } },
    cause: /bids in 0x1{40}, but the module takes the native token/,
  },
  PerBlockLimit: { after: { fault: "revert" }, cause: /^0x\w{40} was already charged, or unbonded, in block \d+\.$/ },
  InsufficientEscrow: { bid: { fault: "noBond" }, cause: /^Its bond is 0 ETH, and it needs about 0\.\d+ ETH\.$/ },
  GasPriceBelowUsers: UNDER_USER,
  CallValueTooHigh: { bid: { value: 10n ** 27n }, cause: /borrow 1000000000 ETH, and Atlas holds [\d.]+ ETH/ },
  PreSolverFailed: { refuses: "PreSolver", cause: /^The module's preSolver hook reverted\.$/ },
  SolverOpReverted: { bid: { fault: "revert" }, cause: /^Its contract reverted\.$/ },
  PostSolverFailed: { refuses: "PostSolver", cause: /^The module's postSolver hook reverted\.$/ },
  BidNotPaid: { bid: { pay: 60n }, cause: /^It paid 60 wei of the 100 wei that it bid\.$/ },
  BalanceNotReconciled: { bid: { fault: "keepLoan" }, cause: /^It borrowed 0.001 ETH and repaid 0 ETH\.$/ },
  CallbackNotCalled: { bid: { fault: "skipReconcile" }, cause: /never called reconcile/ },
  EVMError: { flags: ["invertBidValue"], cause: /asks for 100 wei, more than the environment holds/ },
};

describe("explaining a solver's outcome", () => {
  let atlas: AtlasFixture;
  before(async () => (atlas = await atlasFixture(ethers)));

  async function provoke({ bid, flags = [], refuses, after, request }: Omit<Case, "cause">, more: Flag[] = []) {
    const hooked = encodeCallConfig(["requirePreSolver", "requirePostSolver", ...more]);
    const module = refuses
      ? await atlas.deployModule(new Refuser__factory(), hooked, EXECUTION_PHASES.indexOf(refuses))
      : await atlas.mockModule({ flags: [...flags, ...more] });
    const solver = await atlas.mockSolver();
    const solvers = [...(after ? [solver.bid(200n, after)] : []), solver.bid(100n, bid)];
    return atlas.metacall({ module, call: { to: STRANGER }, solvers, ...request });
  }
  const lastTurn = ({ metacalls: [{ steps }] }: Explanation) => steps.findLast(({ bidder }) => bidder)!;
  const caseOf = (name: keyof typeof CASES) => (typeof CASES[name] === "function" ? CASES[name](atlas) : CASES[name]);

  it("has a case for every outcome that can occur", () => {
    expect([...Object.keys(CASES), "InvertedBidExceedsCeiling"]).to.have.members(SOLVER_OUTCOMES);
  });

  for (const name of Object.keys(CASES) as (keyof typeof CASES)[]) {
    it(`${name}, with a trace and without`, async () => {
      const result = await provoke(caseOf(name));
      const { outcome } = result.solvers.at(-1)!;
      const { reasons, bidder } = lastTurn(await result.explain("data"));
      expect(outcome).to.include(name);
      expect(bidder).to.deep.include({ outcome, blame: blameFor([name]), inferred: false });
      const { cause, remedy } = reasons.find(({ code }) => code === name)!;
      expect(cause).to.match(caseOf(name).cause);
      expect(remedy).to.equal(explainOutcome(name === "EVMError" ? "InvertedBidExceedsCeiling" : name).remedy);

      const untraced = lastTurn(await explainWithTrace(atlas, result.hash));
      expect(untraced.reasons.map(({ code }) => code)).to.deep.equal(outcome);
    });

    it(`${name}, when a revert erases its event`, async () => {
      const result = await provoke(caseOf(name), ["requireFulfillment", "reuseUserOp"]);
      expect(result.reverted).to.equal(true);
      const { reasons, bidder } = lastTurn(await result.explain("data"));
      expect(bidder?.inferred).to.equal(true);
      expect(reasons.find(({ code }) => code === name)?.cause).to.match(caseOf(name).cause);
    });
  }

  it("names the owner of a solver that another account bid for", async () => {
    const [{ digger }, other] = [await deployDigger(atlas), await atlas.mockSolver()];
    const solvers = [other.bid(1n, { solverOp: { solver: digger.address } })];
    const { reasons } = await failureOf(
      atlas.metacall({ module: await atlas.mockModule(), call: { to: STRANGER }, solvers }),
    );
    expect(reasons[0].cause).to.equal(
      `Signed by ${other.owner.address}, but this solver's owner is ${digger.owner.address}.`,
    );
  });

  it("tells why a solver was dropped while ex-post bids were found", async () => {
    for (const name of ["SolverOpReverted", "InvalidSignature", "InsufficientEscrow", "CallbackNotCalled"] as const) {
      const step = await failureOf(provoke(caseOf(name), ["exPostBids"]));
      expect([step.kind, step.reasons[0].code]).to.deep.equal(["bidFinding", name]);
    }
  });
});
