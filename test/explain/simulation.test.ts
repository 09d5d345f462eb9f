import { expect } from "chai";
import { ethers } from "hardhat";
import { explainOutcome, explainSimulation } from "../../src/explain";
import { type AtlasFixture, atlasFixture, type MetacallRequest } from "../../src/testing";

describe("explaining a simulation", () => {
  let atlas: AtlasFixture;
  let base: MetacallRequest;
  before(async () => {
    atlas = await atlasFixture(ethers);
    base = { module: await atlas.mockModule(), call: { to: atlas.accounts.user.address } };
  });

  async function reasonsFor(changes: Partial<MetacallRequest>) {
    const bundle = await atlas.buildBundle({ ...base, ...changes });
    return explainSimulation(atlas.client, bundle, await atlas.client.simulateMetacall(bundle));
  }

  it("has nothing to say of one that passes", async () => {
    expect(await reasonsFor({ solvers: [(await atlas.mockSolver()).bid(1n)] })).to.deep.equal([]);
  });

  it("gives a solver's outcome with its figures", async () => {
    const poor = await atlas.mockSolver({ bond: ethers.parseEther("0.00002") });
    const [reason] = await reasonsFor({ solvers: [poor.bid(1n)] });
    expect(reason.cause).to.match(/^Its bond is 0\.00002 ETH, and it needs about [\d.]+ ETH\.$/);
    expect(reason).to.include({ code: "InsufficientEscrow", remedy: explainOutcome("InsufficientEscrow").remedy });
  });

  it("gives a rejection, and a failed phase", async () => {
    const solvers = [(await atlas.mockSolver()).bid(1n)];
    const [stale] = await reasonsFor({ solvers, userOp: { bundlerSurchargeRate: 7n } });
    expect(stale.cause).to.equal("userOp.bundlerSurchargeRate is 7, but the module's is 1,000.");
    const call = await atlas.weth.withdraw.populateTransaction(1n);
    expect((await reasonsFor({ solvers, call }))[0].code).to.equal("UserOpFail");
  });
});
