import { expect } from "chai";
import { getBytes } from "ethers";
import { ethers } from "hardhat";
import { solverLiability } from "../../src/protocol/gas";
import { atlasFixture } from "../../src/testing";

/** The gas that Atlas may use before it reads what is left, which no caller can see. */
const ENTRY_GAS = 10_000n;

describe("the bond that Atlas asks of a solver", () => {
  for (const flags of [[], ["exPostBids"]] as const) {
    it(`is what solverLiability gives, to ${ENTRY_GAS} gas, under ${flags[0] ?? "an ordered auction"}`, async () => {
      const atlas = await atlasFixture(ethers);
      const module = await atlas.mockModule({ flags: [...flags] });
      const call = await atlas.weth.approve.populateTransaction(module, 0n);
      const gasPrice = 50_000_000_000n;
      const run = async (bond?: bigint) => {
        const solver = await atlas.mockSolver({ bond });
        return atlas.metacall({
          module,
          call,
          solvers: [solver.bid(5n)],
          userOp: { maxFeePerGas: gasPrice },
          gasPrice,
        });
      };

      const { bundle, receipt } = await run();
      const sent = await receipt!.getTransaction();
      const gasAtEntry = getBytes(sent.data).reduce((gas, byte) => gas - (byte ? 16n : 4n), sent.gasLimit - 21_000n);
      const atlasRate = await atlas.client.contracts.atlas.getAtlasSurchargeRate();
      const liability = (gas: bigint) =>
        solverLiability(bundle.userOp, bundle.solverOps, 0, { gasAtEntry: gas, gasPrice, atlasRate });

      expect((await run(liability(gasAtEntry))).solvers[0].status).to.equal("won");
      expect((await run(liability(gasAtEntry - ENTRY_GAS))).solvers[0].status).to.not.equal("won");
    });
  }
});
