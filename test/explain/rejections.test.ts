import { expect } from "chai";
import { ethers } from "hardhat";
import { explainRejection } from "../../src/explain";
import { VALID_CALLS_RESULTS, type ValidCallsResult } from "../../src/protocol/enums";
import { encodeCallConfig, type Flag } from "../../src/protocol/flags";
import { ILLEGAL_PAIRS } from "../../src/protocol/illegal-pairs";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import { Pretender__factory } from "../../typechain-types";
import { explainWithTrace, failedStep } from "./support";

type Case = Partial<MetacallRequest> & { cause: RegExp; flags?: Flag[]; claims?: string };
type Addresses = AtlasFixture["accounts"] & { atlas: string; solver: MockSolver };

const STRANGER = "0x1111111111111111111111111111111111111111";
const GWEI = 10n ** 9n;
/** Declared, but no check of Atlas 1.6 gives them. */
const NEVER = [
  "UnknownAuctioneerNotAllowed",
  "ExecutionEnvEmpty",
  "InvalidSequence",
  "DeadlineMismatch",
  "InvalidSolverGasLimit",
];

const CASES: Partial<Record<ValidCallsResult, Case | ((addresses: Addresses) => Case)>> = {
  UserFromInvalid: ({ atlas }) => ({ userOp: { from: atlas }, cause: /userOp.from is Atlas/ }),
  UserSignatureInvalid: { userOp: { from: STRANGER }, cause: /^Signed by 0x\w{40}, but userOp.from is 0x1{40}\.$/ },
  DAppSignatureInvalid: { dAppOp: { signature: "0x" }, cause: /missing or malformed, and dAppOp.from is 0x/ },
  UserNonceInvalid: {
    flags: ["userNoncesSequential"],
    userOp: { nonce: 900n },
    cause: /is 900, and the next in sequence is \d+/,
  },
  InvalidDAppNonce: {
    flags: ["dappNoncesSequential"],
    dAppOp: { nonce: 900n },
    cause: /is 900, and the next in sequence is \d+/,
  },
  InvalidAuctioneer: { flags: ["trustedOpHash"], userOp: { sessionKey: STRANGER }, cause: /session key is 0x1{40}/ },
  InvalidBundler: { dAppOp: { bundler: STRANGER }, cause: /^Sent by 0x\w{40}, but dAppOp.bundler is 0x1{40}\.$/ },
  GasPriceHigherThanMax: {
    gasPrice: 3n * GWEI,
    userOp: { maxFeePerGas: GWEI },
    cause: /3 gwei, above the user's cap of 1 gwei/,
  },
  TxValueLowerThanCallValue: { value: 2n, userOp: { value: 5n }, cause: /sent 2 wei, and userOp.value is 5 wei/ },
  TooManySolverOps: ({ solver }) => ({
    flags: ["solverAuctioneer"],
    auctioneer: solver.owner,
    solvers: [solver.bid(2n), solver.bid(1n)],
    cause: /must be alone, but there are 2/,
  }),
  UserDeadlineReached: { userOp: { deadline: 1n }, cause: /^userOp.deadline was block 1, and this is block \d+/ },
  DAppDeadlineReached: { dAppOp: { deadline: 1n }, cause: /^dAppOp.deadline was block 1, and this is block \d+/ },
  NoSolverOp: { solvers: [], cause: /no solvers, and zeroSolvers is off/ },
  OpHashMismatch: { dAppOp: { userOpHash: ethers.ZeroHash }, cause: /is 0x0{64}, but the user operation's hash is 0x/ },
  InvalidControl: { dAppOp: { control: STRANGER }, cause: /dAppOp.control is 0x1{40}, but the module is 0x/ },
  CallConfigMismatch: {
    userOp: { callConfig: encodeCallConfig(["requirePreOps"]) },
    cause: /they differ in requirePreOps/,
  },
  DAppToInvalid: { dAppOp: { to: STRANGER }, cause: /^dAppOp.to is 0x1{40}, but Atlas is 0x/ },
  UserToInvalid: { userOp: { to: STRANGER }, cause: /^userOp.to is 0x1{40}, but Atlas is 0x/ },
  ControlMismatch: { claims: STRANGER, cause: /its getDAppConfig names 0x1{40}/ },
  InvalidCallChainHash: {
    flags: ["verifyCallChainHash"],
    dAppOp: { callChainHash: ethers.ZeroHash },
    cause: /is 0x0{64}, but these operations hash to 0x/,
  },
  DAppNotEnabled: ({ user }) => ({ auctioneer: user, cause: RegExp(`${user.address} is not a signatory`) }),
  MetacallGasLimitTooLow: {
    flags: ["checkMetacallGasLimit"],
    gasLimit: 2_000_000,
    cause: /about 1,9[\d,]+ gas, and takes [\d,]+ to [\d,]+/,
  },
  MetacallGasLimitTooHigh: {
    flags: ["checkMetacallGasLimit"],
    gasLimit: 9_000_000,
    cause: /about 8,9[\d,]+ gas, and takes [\d,]+ to [\d,]+/,
  },
  DAppGasLimitMismatch: { userOp: { dappGasLimit: 1_999_999n }, cause: /is 1,999,999, but the module's is 2,000,000/ },
  SolverGasLimitMismatch: { userOp: { solverGasLimit: 999_999n }, cause: /is 999,999, but the module's is 1,000,000/ },
  BundlerSurchargeRateMismatch: { userOp: { bundlerSurchargeRate: 7n }, cause: /is 7, but the module's is 1,000/ },
};
for (const { result, flags } of ILLEGAL_PAIRS) {
  const cause = RegExp(`has both ${flags[0]} and ${flags[1]}`);
  CASES[result] = ({ bundler }) => ({ flags: [...flags], auctioneer: bundler, claims: "itself", cause });
}

describe("explaining a rejection", () => {
  let atlas: AtlasFixture;
  let addresses: Addresses;
  before(async () => {
    atlas = await atlasFixture(ethers);
    addresses = { ...atlas.accounts, atlas: atlas.addresses.atlas, solver: await atlas.mockSolver() };
  });

  async function moduleWith(flags: Flag[], claims?: string) {
    if (!claims) return atlas.mockModule({ flags });
    const pretender = await new Pretender__factory(addresses.governance).deploy();
    await pretender.pretend(encodeCallConfig(flags), claims === "itself" ? pretender : claims);
    return pretender;
  }

  it("has a case for every result that can occur", () => {
    expect([...Object.keys(CASES), ...NEVER, "Valid"]).to.have.members(VALID_CALLS_RESULTS);
  });

  for (const [name, entry] of Object.entries(CASES) as [ValidCallsResult, NonNullable<(typeof CASES)["Valid"]>][]) {
    for (const reuse of [true, false]) {
      const reverts = reuse || VALID_CALLS_RESULTS.indexOf(name) < VALID_CALLS_RESULTS.indexOf("GasPriceHigherThanMax");
      it(`${name}, ${reuse ? "under reuseUserOp" : reverts ? "which always reverts" : "as false with no event"}`, async () => {
        const { cause, flags = [], claims, ...request } = typeof entry === "function" ? entry(addresses) : entry;
        const module = await moduleWith(reuse ? [...flags, "reuseUserOp"] : flags, claims);
        const result = await atlas.metacall({
          module,
          call: { to: STRANGER },
          solvers: [addresses.solver.bid(1n)],
          ...request,
        });
        expect(result.reverted).to.equal(reverts);

        for (const explanation of [await result.explain("data"), await explainWithTrace(atlas, result.hash)]) {
          expect(explanation.metacalls[0]).to.include({ status: "rejected", rejection: name, reverted: reverts });
          const [reason] = failedStep(explanation).reasons;
          expect(reason).to.include({ code: name, remedy: explainRejection(name).remedy });
          expect(reason.cause).to.match(cause);
        }
      });
    }
  }
});
