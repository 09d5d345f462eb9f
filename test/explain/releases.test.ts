import { expect } from "chai";
import { parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture, type MetacallRequest } from "../../src/testing";
import { explainWithTrace, failedStep, failureOf } from "./support";

const VALUE = parseEther("50");
const call = { to: Wallet.createRandom().address };

describe("explain across releases", () => {
  const suiteRelease = process.env.ATLAS_RELEASE;
  before(() => delete process.env.ATLAS_RELEASE);
  after(() => suiteRelease === undefined || (process.env.ATLAS_RELEASE = suiteRelease));

  /** Sends a metacall, and checks explain's net result against the change in the bundler's balance. */
  async function measured(atlas: AtlasFixture, request: MetacallRequest) {
    const bundler = (request.bundler ?? atlas.accounts.bundler) as never;
    const before = await atlas.balanceOf(bundler);
    const result = await atlas.metacall(request);
    const [report] = (await result.explain("data")).metacalls;
    expect(report.bundlerResult.net).to.equal((await atlas.balanceOf(bundler)) - before);
    return { result, report, text: await result.explain("plain") };
  }

  it("counts the value in the bundler's net result", async () => {
    const atlas = await atlasFixture(ethers, { release: "1.6.4" });
    const [module, solver] = [await atlas.mockModule({ flags: ["zeroSolvers"] }), await atlas.mockSolver()];
    const request = { module, call: { ...call, value: VALUE }, solvers: [solver.bid(parseEther("1"))] };

    const { result, text } = await measured(atlas, request);
    expect(text).to.include("a loss of 50 ETH").and.not.include("gain");
    expect(await result.explain("html")).to.include("a loss of 50 ETH");
    const untraced = await explainWithTrace(atlas, result.hash);
    expect(untraced.metacalls[0].bundlerResult.value).to.equal(VALUE);

    expect((await measured(atlas, { ...request, bundler: atlas.accounts.user })).text).to.include("a loss of 49 ETH");
    expect((await measured(atlas, { ...request, gasRefundBeneficiary: call.to })).text).to.include("a loss of 50 ETH");
    expect((await measured(atlas, { ...request, solvers: [] })).report.bundlerResult.value).to.equal(VALUE);
    expect((await measured(atlas, { ...request, call, value: VALUE })).report.status).to.equal("won");
    const failing = { to: module, data: "0xdeadbeef", value: VALUE };
    expect((await measured(atlas, { ...request, call: failing })).report.bundlerResult.value).to.equal(0n);
  });

  it("says that 1.6.2 kept the value of a rejected metacall, and that 1.6.3 did not", async () => {
    for (const release of ["1.6.2", "1.6.3"] as const) {
      const atlas = await atlasFixture(ethers, { release });
      const module = await atlas.mockModule({ flags: ["zeroSolvers"] });
      const { report, text } = await measured(atlas, { module, call, value: VALUE, userOp: { deadline: 1n } });

      expect([report.release, report.rejection]).to.deep.equal([release, "UserDeadlineReached"]);
      expect(report.bundlerResult.value).to.equal(release === "1.6.2" ? VALUE : 0n);
      expect(/kept the bundler's value of 50 ETH.*credited to nobody/.test(text)).to.equal(release === "1.6.2");
    }
  });

  it("names 1.6.4's rule for a bundler that is its own auctioneer", async () => {
    const atlas = await atlasFixture(ethers, { release: "1.6.4" });
    const module = await atlas.mockModule({ flags: ["zeroSolvers"] });
    const result = await atlas.metacall({ module, call, auctioneer: atlas.accounts.bundler });

    for (const step of [await failureOf(result), failedStep(await explainWithTrace(atlas, result.hash))]) {
      const [{ code, cause, remedy }] = step.reasons;
      expect(code).to.equal("DAppNotEnabled");
      expect(cause).to.include("1.6.4");
      expect(remedy).to.include(atlas.accounts.governance.address);
    }
  });

  it("puts a panic down to too many failed turns", async () => {
    const atlas = await atlasFixture(ethers, { release: "1.6.4" });
    const [module, winner] = [await atlas.mockModule(), await atlas.mockSolver()];
    const solvers = [winner.bid(1n)];
    for (let count = 0; count < 40; count++) solvers.push((await atlas.mockSolver()).bid(2n, { fault: "revert" }));
    const crowded = await atlas.metacall({ module, call, solvers });
    expect(crowded.error?.name).to.equal("Panic");
    for (const { metacalls } of [await crowded.explain("data"), await explainWithTrace(atlas, crowded.hash)]) {
      const [{ cause, remedy }] = metacalls[0].steps.at(-1)!.reasons;
      expect(cause).to.include("failed turns");
      expect(remedy).to.include("at most 16");
    }
  });

  it("puts a panic down to a gas price of 0, in the settlement and in Base's calculator", async () => {
    const atlas = await atlasFixture(ethers, { release: "1.6.4" });
    const [module, winner] = [await atlas.mockModule(), await atlas.mockSolver()];
    const base = await atlasFixture(ethers, { like: "base" });
    const requests = [
      [atlas, { module, solvers: [winner.bid(1n)] }],
      [base, { module: await base.mockModule(), solvers: [(await base.mockSolver()).bid(1n)], gasLimit: 5_000_000 }],
    ] as const;
    for (const [fixture, request] of requests) {
      await ethers.provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x0"]);
      const free = await fixture.metacall({ ...request, call, gasPrice: 0 });
      expect((await failureOf(free)).reasons[0].cause).to.include("gas price is 0");
    }
    await ethers.provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x3b9aca00"]);
  });
});
