import { expect } from "chai";
import { ethers } from "hardhat";
import fc from "fast-check";
import { FLAGS } from "../../src/protocol/flags";
import { type ValidCallsResult, validateCallConfig } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import { deployProbe, type Probe } from "../support/probe";
import { refusal } from "../support/refusal";

const STRANGER = new ethers.Wallet(ethers.id("stranger"));

describe("metacall", () => {
  let atlas: AtlasFixture;
  let first: MockSolver;
  let second: MockSolver;
  let plain: Probe;

  before(async () => {
    atlas = await atlasFixture(ethers);
    [first, second] = [await atlas.mockSolver(), await atlas.mockSolver()];
    plain = await deployProbe(atlas, { flags: [] });
  });

  it("is legal under any legal flags, several times in a row", async () => {
    const token = await atlas.deployToken();
    const seen = new Set<string>();
    const legalFlags = fc
      .noBias(fc.tuple(...FLAGS.map(() => fc.boolean())))
      .map((on) => FLAGS.filter((_, bit) => on[bit]))
      .filter((flags) => validateCallConfig(flags).length === 0);
    const property = fc.asyncProperty(legalFlags, async (flags) => {
      flags.forEach((flag) => seen.add(flag));
      const { module, call } = await deployProbe(atlas, { flags, bidToken: token });
      // An inverted bid may not exceed what the environment holds.
      await token.mint(await atlas.client.getEnvironment(atlas.accounts.user, module), 10n);
      const [lone, failing] = [first.bid(5n), second.bid(5n, { fault: "revert" })];

      expect(await atlas.metacall({ module, call, solvers: [lone] })).to.be.wonBy(first);
      const paid = { ...call, value: 7n };
      expect(await atlas.metacall({ module, call: paid, solvers: [failing, lone] })).to.be.wonBy(first);
      const empty = await atlas.metacall({ module, call });
      if (flags.includes("zeroSolvers") && !flags.includes("requireFulfillment")) expect(empty).to.be.unsolved;
      else expect(empty).to.be.rejectedAs("NoSolverOp");
    });
    const rare = [[["multipleSuccessfulSolvers", "trustedOpHash", "dappNoncesSequential", "checkMetacallGasLimit"]]];

    await fc.assert(property, { seed: 2, numRuns: 20, examples: rare as never });

    expect([...seen]).to.have.members([...FLAGS]);
  });

  it("sends the best bid first, or keeps the order on request", async () => {
    const solvers = [first.bid(1n), second.bid(2n)];
    const inverted = await deployProbe(atlas, { flags: ["invertBidValue"], bidToken: atlas.weth });
    await atlas.weth.deposit({ value: 2n });
    await atlas.weth.transfer(await atlas.client.getEnvironment(atlas.accounts.user, inverted.module), 2n);

    expect(await atlas.metacall({ ...plain, solvers })).to.be.wonBy(second);
    expect(await atlas.metacall({ ...plain, solvers, keepOrder: true })).to.be.wonBy(first);
    expect(await atlas.metacall({ ...inverted, solvers: [second.bid(2n), first.bid(1n)] })).to.be.wonBy(first);
  });

  it("cuts the gas of mocks so that a crowd fits in one transaction and can be simulated", async () => {
    const solvers = [...Array.from({ length: 20 }, () => first.bid(2n, { fault: "noBond" })), second.bid(1n)];

    const bundle = await atlas.buildBundle({ ...plain, solvers });

    expect(await atlas.client.simulateMetacall(bundle)).to.include({ success: true });
    expect(await atlas.client.sendMetacall(bundle)).to.be.wonBy(second);
  });

  it("takes another user, bundler, price and beneficiary", async () => {
    const bundler = (await ethers.getSigners())[4];
    const gasRefundBeneficiary = ethers.Wallet.createRandom().address;
    const gasPrice = ethers.parseUnits("50", "gwei");

    const result = await atlas.metacall({
      ...plain,
      solvers: [first.bid(1n)],
      user: STRANGER,
      bundler,
      gasPrice,
      gasRefundBeneficiary,
    });

    expect(result).to.be.wonBy(first);
    expect(result.bundle.userOp.from).to.equal(STRANGER.address);
    expect(result.receipt).to.include({ from: bundler.address, gasPrice });
    expect(await ethers.provider.getBalance(gasRefundBeneficiary))
      .to.equal(result.refund)
      .and.be.above(0n);
  });

  const REFUSALS: [ValidCallsResult, Partial<MetacallRequest>][] = [
    ["UserSignatureInvalid", { userOp: { signature: "0x1234" } }],
    ["UserSignatureInvalid", { userOp: { from: STRANGER.address } }],
    ["UserToInvalid", { userOp: { to: STRANGER.address } }],
    ["UserNonceInvalid", { userOp: { nonce: 0n } }],
    ["UserDeadlineReached", { userOp: { deadline: 1n } }],
    ["GasPriceHigherThanMax", { userOp: { maxFeePerGas: 1n } }],
    ["TxValueLowerThanCallValue", { userOp: { value: 2n }, value: 1n }],
    ["CallConfigMismatch", { userOp: { callConfig: 0 } }],
    ["DAppGasLimitMismatch", { userOp: { dappGasLimit: 1_999_999n } }],
    ["SolverGasLimitMismatch", { userOp: { solverGasLimit: 1_000_001n } }],
    ["BundlerSurchargeRateMismatch", { userOp: { bundlerSurchargeRate: 1n } }],
    ["DAppSignatureInvalid", { dAppOp: { signature: "0x" } }],
    ["DAppToInvalid", { dAppOp: { to: STRANGER.address } }],
    ["InvalidControl", { dAppOp: { control: STRANGER.address } }],
    ["InvalidDAppNonce", { dAppOp: { nonce: 1n << 64n } }],
    ["InvalidBundler", { dAppOp: { bundler: STRANGER.address } }],
    ["InvalidCallChainHash", { dAppOp: { callChainHash: ethers.ZeroHash } }],
    ["DAppDeadlineReached", { dAppOp: { deadline: 1n } }],
    ["OpHashMismatch", { dAppOp: { userOpHash: ethers.ZeroHash } }],
    ["DAppNotEnabled", { auctioneer: STRANGER }],
    ["MetacallGasLimitTooLow", { gasLimit: 2_000_000 }],
    ["MetacallGasLimitTooHigh", { gasLimit: 9_000_000 }],
  ];

  for (const reuseUserOp of [false, true]) {
    it(`gives each override its refusal, ${reuseUserOp ? "with" : "without"} reuseUserOp`, async () => {
      const flags = { reuseUserOp, dappNoncesSequential: true, verifyCallChainHash: true, checkMetacallGasLimit: true };
      const request = { ...(await deployProbe(atlas, { flags })), solvers: [first.bid(1n)] };

      for (const [rejection, change] of REFUSALS) {
        expect(await atlas.metacall({ ...request, ...change })).to.be.rejectedAs(rejection);
      }
      expect(await atlas.metacall(request)).to.be.wonBy(first);
    });
  }

  it("gives each override of a solver operation its outcome", async () => {
    const changes = {
      InvalidSignature: { signature: "0x" },
      InvalidUserHash: { userOpHash: ethers.ZeroHash },
      InvalidTo: { to: STRANGER.address },
      InvalidBidToken: { bidToken: STRANGER.address },
    };
    // One account can send them all, as only the last is charged.
    const solvers = Object.values(changes).map((solverOp) => first.bid(1n, { solverOp }));

    const result = await atlas.metacall({ ...plain, solvers });

    expect(result.solvers.map(({ outcome }) => outcome.join())).to.deep.equal(Object.keys(changes));
  });

  it("fits 100 mock solvers under the gas cap, each with its turn", async () => {
    const losers = [];
    for (let made = 0; made < 100; made++) losers.push((await atlas.mockSolver()).bid(2n, { fault: "underpay" }));
    const module = await atlas.mockModule();
    // None may win, since a winner behind so many failed turns reverts the metacall.
    const result = await atlas.metacall({ module, call: { to: STRANGER }, solvers: losers });
    expect(result).to.be.unsolved;
    expect(result.solvers.filter(({ outcome }) => outcome.includes("BidNotPaid"))).to.have.length(100);
  });

  it("refuses a mistaken request before it sends anything", async () => {
    const mistakes: [string, unknown][] = [
      ["has no call", undefined],
      ["has no call", { module: plain.module }],
      ["module is not an address", { call: plain.call }],
      ["call is a promise", { ...plain, call: Promise.resolve(plain.call) }],
      ['"solver" is not an option', { ...plain, solver: [] }],
      ["not a list of bids", { ...plain, solvers: [first] }],
      ['"nounce" is not a field', { ...plain, userOp: { nounce: 1n } }],
      ["DAppOperation.nonce is not a whole number", { ...plain, dAppOp: { nonce: -1n } }],
      ["cannot underpay", { ...plain, solvers: [first.bid(0n, { fault: "underpay" })] }],
    ];
    const block = await ethers.provider.getBlockNumber();

    for (const [message, request] of mistakes) {
      expect(await refusal("INVALID_ARGUMENT", () => atlas.metacall(request as never))).to.contain(message);
    }
    await refusal("NOT_A_MODULE", () => atlas.metacall({ ...plain, module: STRANGER }));
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
  });
});
