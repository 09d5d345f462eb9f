import { expect } from "chai";
import { solidityPackedKeccak256, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";

describe("a bid's id under trustedOpHash", () => {
  /** Whether the ids of an expired bid and of a winning one are spent. */
  async function spent(...flags: "exPostBids"[]) {
    const atlas = await atlasFixture(ethers);
    const module = await atlas.mockModule({ flags: ["trustedOpHash", ...flags] });
    const [late, honest] = [await atlas.mockSolver(), await atlas.mockSolver()];
    const solvers = [late.bid(2n, { fault: "expired" }), honest.bid(1n)];
    const result = await atlas.metacall({ module, call: { to: ZeroAddress }, solvers });
    expect(result).to.be.wonBy(honest);
    const ids = result.bundle.solverOps.map(({ userOpHash, from, deadline }) =>
      solidityPackedKeccak256(["bytes32", "address", "uint256"], [userOpHash, from, deadline]),
    );
    return Promise.all(ids.map((id) => atlas.client.contracts.atlas.solverOpHashes(id)));
  }

  it("is spent in an ordered auction, even if the solver is not ready", async () => {
    expect(await spent()).to.deep.equal([true, true]);
  });

  it("is spent in bid finding only if the solver is ready", async () => {
    expect(await spent("exPostBids")).to.deep.equal([false, true]);
  });
});
