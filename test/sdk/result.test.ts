import { expect } from "chai";
import { Wallet } from "ethers";
import { ethers } from "hardhat";
import { gasWindow } from "../../src/protocol/gas";
import type { Flag, MetacallResult } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MetacallRequest, type MockSolver } from "../../src/testing";
import { refusal } from "../support/refusal";
import { failingCall, IDLE_CALL, probeModule, type ProbeOptions } from "./probe-module";

const turns = ({ solvers }: MetacallResult) => solvers.map(({ status, outcome }) => [status, ...outcome].join(" "));

describe("the result of a metacall", () => {
  let atlas: AtlasFixture;
  let [a, b, c]: MockSolver[] = [];
  before(async () => {
    atlas = await atlasFixture(ethers);
    [a, b, c] = [await atlas.mockSolver(), await atlas.mockSolver(), await atlas.mockSolver()];
  });
  const run = async (flags: Flag[], request: Partial<MetacallRequest> = {}, hooks?: ProbeOptions) =>
    atlas.metacall({
      module: await probeModule(atlas, flags, hooks),
      call: IDLE_CALL,
      solvers: [a.bid(5n)],
      ...request,
    });

  describe("won", () => {
    it("tells each solver's fate, and accounts for every wei", async () => {
      const gasRefundBeneficiary = Wallet.createRandom().address;
      const before = await atlas.client.getBond(b.owner);
      const solvers = [
        c.bid(9n, { fault: "badSignature" }),
        a.bid(8n, { fault: "underpay" }),
        b.bid(7n, { pay: 70n }),
        c.bid(1n),
      ];
      const result = await run([], { solvers, gasRefundBeneficiary });

      expect(result).to.include({ status: "won", reverted: false, hash: result.receipt.hash });
      expect(turns(result)).to.deep.equal(["failed InvalidSignature", "failed BidNotPaid", "won", "skipped"]);
      expect(result.solvers.map(({ blame }) => blame)).to.deep.equal(["bundler", "solver", undefined, undefined]);
      expect(result.winners.map(({ solver, bid }) => [solver, bid])).to.deep.equal([[b.address, 70n]]);
      const charges = result.solvers.map(({ gasCharge }) => gasCharge);
      expect(charges.map((charge) => charge > 0n)).to.deep.equal([false, true, true, true]);
      expect(await atlas.client.getBond(b.owner)).to.include({
        bonded: before.bonded - charges[2],
        wins: before.wins + 1n,
      });
      expect(await ethers.provider.getBalance(gasRefundBeneficiary)).to.equal(result.refund);
      // The module leaves the bid in the environment, from where it goes towards the winner's gas.
      expect(charges.reduce((sum, charge) => sum + charge) + 70n).to.be.closeTo(result.refund + result.surcharge, 3n);
    });

    it("has several winners under multipleSuccessfulSolvers", async () => {
      const result = await run(["multipleSuccessfulSolvers"], {
        solvers: [a.bid(3n), b.bid(2n, { fault: "revert" }), c.bid(1n)],
      });
      expect([result.status, ...turns(result)]).to.deep.equal(["won", "won", "failed SolverOpReverted", "won"]);
    });

    it("finds the ex-post winner in any position", async () => {
      const result = await run(["exPostBids"], {
        solvers: [a.bid(0n, { pay: 5n }), b.bid(0n, { pay: 9n }), c.bid(0n, { pay: 7n })],
      });
      expect(turns(result)).to.deep.equal(["skipped", "won", "skipped"]);
      expect(result.winners[0].bid).to.equal(9n);
    });
  });

  describe("unsolved", () => {
    it("lists the failures", async () => {
      const result = await run([], {
        solvers: [a.bid(2n, { fault: "skipReconcile" }), b.bid(1n, { fault: "expired" })],
      });
      expect(result).to.deep.include({ status: "unsolved", reverted: false, winners: [] });
      expect(turns(result)).to.deep.equal(["failed CallbackNotCalled", "failed DeadlinePassed"]);
    });

    it("recovers the failures that requireFulfillment erased", async () => {
      const result = await run(["requireFulfillment"], {
        solvers: [a.bid(2n, { fault: "revert" }), b.bid(1n, { fault: "underpay" })],
      });
      expect([result.status, result.reverted, result.error?.name]).to.deep.equal([
        "unsolved",
        true,
        "UserNotFulfilled",
      ]);
      expect(turns(result)).to.deep.equal(["failed SolverOpReverted", "failed BidNotPaid"]);
      expect(result.solvers[0]).to.include({ simulated: true, gasCharge: 0n });
    });

    it("is told from a failure when the two log the same", async () => {
      const module = await atlas.deployModule(await ethers.getContractFactory("SilentModule"), false);
      const exPost = await atlas.deployModule(await ethers.getContractFactory("SilentModule"), true);
      for (const request of [{ module }, { module: exPost, solvers: [a.bid(1n, { fault: "revert" })] }]) {
        expect((await atlas.metacall({ ...request, call: IDLE_CALL })).status).to.equal("unsolved");
        expect(await atlas.metacall({ ...request, call: failingCall(atlas) })).to.include({
          status: "failed",
          phase: "UserOperation",
        });
      }
    });
  });

  for (const reuse of [[], ["reuseUserOp"]] as Flag[][]) {
    const reverted = reuse.length > 0;

    describe(`${reverted ? "with" : "without"} reuseUserOp`, () => {
      const failures: [string, ProbeOptions][] = [
        ["PreOps", { preOps: "revert" }],
        ["PreOps", { preOps: "burnGas" }],
        ["AllocateValue", { allocate: "revert" }],
        ["AllocateValue", { allocate: "burnGas" }],
      ];
      for (const [phase, hooks] of failures) {
        it(`failed in ${phase}, by ${Object.values(hooks)[0]}`, async () => {
          const result = await run(["requirePreOps", ...reuse], {}, hooks);
          expect(result).to.include({ status: "failed", phase, reverted });
          expect(turns(result)).to.deep.equal(["skipped"]);
        });
      }

      it("failed in the user's call, under sequential nonces", async () => {
        for (const flag of ["userNoncesSequential", "dappNoncesSequential"] as const) {
          expect(await run([flag, ...reuse], { call: failingCall(atlas) })).to.include({
            status: "failed",
            phase: "UserOperation",
            reverted,
          });
        }
      });

      it("rejected, for each reason that concerns one field", async () => {
        const module = await probeModule(atlas, ["verifyCallChainHash", ...reuse]);
        const stranger = IDLE_CALL.to;
        const cases: Record<string, Partial<MetacallRequest>> = {
          UserToInvalid: { userOp: { to: stranger } },
          InvalidCallChainHash: { dAppOp: { callChainHash: ethers.ZeroHash } },
          DAppToInvalid: { dAppOp: { to: stranger } },
          InvalidControl: { dAppOp: { control: stranger } },
          DAppNotEnabled: { auctioneer: atlas.accounts.user },
          UserDeadlineReached: { userOp: { deadline: 1n } },
          DAppDeadlineReached: { dAppOp: { deadline: 1n } },
          GasPriceHigherThanMax: { userOp: { maxFeePerGas: 1n } },
          TxValueLowerThanCallValue: { userOp: { value: 2n }, value: 1n },
          CallConfigMismatch: { userOp: { callConfig: 4 } },
          DAppGasLimitMismatch: { userOp: { dappGasLimit: 1n } },
          SolverGasLimitMismatch: { userOp: { solverGasLimit: 1n } },
          BundlerSurchargeRateMismatch: { userOp: { bundlerSurchargeRate: 1n } },
          NoSolverOp: {},
        };
        for (const [rejection, request] of Object.entries(cases)) {
          expect(await atlas.metacall({ module, call: IDLE_CALL, ...request }), rejection).to.include({
            status: "rejected",
            rejection,
            reverted,
          });
        }
        const request = { module, call: IDLE_CALL, solvers: [a.bid(1n)], dAppOp: { userOpHash: ethers.ZeroHash } };
        expect(await atlas.metacall(request)).to.include({ rejection: "OpHashMismatch", reverted });
      });

      it("rejected, for the module's flags", async () => {
        expect(await run(["multipleSuccessfulSolvers", "zeroSolvers", ...reuse])).to.include({
          rejection: "NeedSolversForMultipleSuccessfulSolvers",
          reverted,
        });
        const crowded = { auctioneer: a.owner, solvers: [a.bid(2n), b.bid(1n)] };
        expect(await run(["solverAuctioneer", ...reuse], crowded)).to.include({
          rejection: "TooManySolverOps",
          reverted,
        });
      });

      it("rejected, for a gas limit outside the window", async () => {
        const module = await probeModule(atlas, ["checkMetacallGasLimit", ...reuse]);
        const request = { module, call: IDLE_CALL, solvers: [a.bid(1n)] };
        const { status, bundle } = await atlas.metacall(request);
        expect(status).to.equal("won");
        const { min, max } = gasWindow(bundle.userOp, bundle.solverOps);
        expect(await atlas.metacall({ ...request, gasLimit: min })).to.include({
          rejection: "MetacallGasLimitTooLow",
          reverted,
        });
        expect(await atlas.metacall({ ...request, gasLimit: max + 50_000n })).to.include({
          rejection: "MetacallGasLimitTooHigh",
          reverted,
        });
      });
    });
  }

  it("failed in the settlement, over a loan", async () => {
    const result = await run(["requirePreOps", "zeroSolvers"], { solvers: [] }, { preOps: "borrowAndKeep" });
    expect([result.status, result.phase, result.error?.name]).to.deep.equal([
      "failed",
      "FullyLocked",
      "BorrowsNotRepaid",
    ]);
  });

  it("is an error only if nothing could be sent", async () => {
    await refusal("GAS_CAP_EXCEEDED", () => run([], { userOp: { gas: 20_000_000n } }));
    await refusal("INSUFFICIENT_BALANCE", () => run([], { bundler: Wallet.createRandom(ethers.provider) }));
  });
});
