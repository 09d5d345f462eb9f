import { setNextBlockBaseFeePerGas, takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { parseUnits } from "ethers";
import { ethers } from "hardhat";
import type { Bundle } from "../../src/sdk";
import { type AtlasFixture, atlasFixture, type MetacallRequest } from "../../src/testing";
import { refusal } from "../support/refusal";
import { IDLE_CALL, probeModule } from "./probe-module";

const gwei = (amount: number) => parseUnits(String(amount), "gwei");

async function auction(atlas: AtlasFixture, request?: Partial<MetacallRequest>): Promise<Bundle> {
  const solvers = [(await atlas.mockSolver()).bid(5n)];
  return atlas.buildBundle({ module: await probeModule(atlas, []), call: IDLE_CALL, solvers, ...request });
}

describe("the gas price", () => {
  describe("on a rollup whose calculator divides by it", () => {
    let atlas: AtlasFixture;
    before(async () => (atlas = await atlasFixture(ethers, { like: "base" })));

    it("is named by every read, and is then what the metacall pays", async () => {
      const [{ client }, bundle] = [atlas, await auction(atlas)];
      const { userOp, solverOps } = bundle;
      expect((await client.simulateUserOperation(userOp)).success).to.equal(true);
      expect((await client.simulateMetacall(bundle)).success).to.equal(true);
      expect(await client.sortBids(userOp, solverOps)).to.deep.equal(solverOps);
      const [estimate, charge] = [
        await client.estimateGasLimit(bundle),
        await client.estimateWinCharge(userOp, solverOps[0]),
      ];

      const { status, gasLimit, receipt, winners } = await client.connect(atlas.accounts.bundler).sendMetacall(bundle);
      expect([status, gasLimit]).to.deep.equal(["won", estimate]);
      const paid = { gasPrice: receipt.gasPrice };
      expect(await client.contracts.simulator.estimateMetacallGasLimit(userOp, solverOps, paid)).to.equal(estimate);
      expect(winners[0].gasCharge).to.be.within(1n, charge);
    });

    it("is the caller's when given, and a lower one needs more gas", async () => {
      const [{ client }, bundle] = [atlas, await auction(atlas, { gasPrice: gwei(10) })];
      const [cheap, dear] = await Promise.all(
        [2, 10].map((price) => client.estimateGasLimit(bundle, { gasPrice: gwei(price) })),
      );
      expect(cheap).to.be.above(dear);
      const result = await client.connect(atlas.accounts.bundler).sendMetacall(bundle, { gasPrice: gwei(10) });
      expect([result.gasLimit, result.receipt.gasPrice]).to.deep.equal([dear, gwei(10)]);
      expect(await refusal("SIMULATION_REVERTED", () => client.estimateGasLimit(bundle, { gasPrice: 0 }))).to.include(
        "gas price",
      );
    });

    it("is named by the replays that find why a metacall failed", async () => {
      const solvers = [(await atlas.mockSolver()).bid(5n, { fault: "underpay" })];
      const run = async (module: Parameters<typeof atlas.metacall>[0]["module"]) =>
        atlas.metacall({ module, call: IDLE_CALL, solvers });
      expect(await run(await probeModule(atlas, [], { allocate: "revert" }))).to.include({ phase: "AllocateValue" });
      expect((await run(await probeModule(atlas, ["requireFulfillment"]))).solvers[0].outcome).to.deep.equal([
        "BidNotPaid",
      ]);
      expect((await run(await probeModule(atlas, ["exPostBids"]))).status).to.not.equal("failed");
    });
  });

  it("is named as the cause when the base fee is above the user's cap", async () => {
    const atlas = await atlasFixture(ethers);
    const bundle = await auction(atlas, { userOp: { maxFeePerGas: gwei(3) } });
    const client = atlas.client.connect(atlas.accounts.bundler);
    const snapshot = await takeSnapshot();
    try {
      await setNextBlockBaseFeePerGas(gwei(4));
      for (const simulation of [
        await client.simulateMetacall(bundle),
        await client.simulateUserOperation(bundle.userOp),
      ]) {
        expect(simulation).to.include({ success: false, rejection: "GasPriceHigherThanMax" });
      }
      for (const options of [{}, { gasPrice: gwei(3) }]) {
        const message = await refusal("LIMIT_EXCEEDED", () => client.sendMetacall(bundle, options));
        expect(message).to.include("base fee is 4 gwei").and.include("maxFeePerGas of 3 gwei");
      }
      await setNextBlockBaseFeePerGas(gwei(3));
      expect((await client.simulateMetacall(bundle)).success).to.equal(true);
      expect((await client.sendMetacall(bundle)).status).to.equal("won");
    } finally {
      await snapshot.restore();
    }
  });
});
