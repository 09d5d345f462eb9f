import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { encodeCallConfig } from "../../src/protocol/flags";
import { type AtlasFixture, atlasFixture, type MockSolver } from "../../src/testing";
import { refusal } from "../support/refusal";

describe("mockModule", () => {
  let atlas: AtlasFixture;
  let solver: MockSolver;

  before(async () => {
    atlas = await atlasFixture(ethers);
    solver = await atlas.mockSolver();
  });

  it("pays the bid to the user, in the native token or another, and runs with no solver", async () => {
    const { user } = atlas.accounts;
    for (const bidToken of [undefined, await atlas.deployToken()]) {
      const request = { module: await atlas.mockModule({ bidToken }), call: { to: user } };
      const before = await atlas.balanceOf(user, bidToken);

      expect(await atlas.metacall({ ...request, solvers: [solver.bid(25n)] })).to.be.wonBy(solver);
      expect(await atlas.metacall(request)).to.be.unsolved;
      expect(await atlas.balanceOf(user, bidToken)).to.equal(before + 25n);
    }
  });

  it("has just the flags given, and serves every hook", async () => {
    const flags = { requirePreOps: true, requirePreSolver: true, requirePostSolver: true };
    const module = await atlas.mockModule({ flags });

    expect(await module.CALL_CONFIG()).to.equal(encodeCallConfig(flags));
    expect(await atlas.metacall({ module, call: { to: ZeroAddress }, solvers: [solver.bid(1n)] })).to.be.wonBy(solver);
  });

  it("sends an inverted bid to the solver, and the rest to the user", async () => {
    const [bidToken, { user }] = [await atlas.deployToken(), atlas.accounts];
    const module = await atlas.mockModule({ flags: ["invertBidValue"], bidToken });
    const call = await bidToken.mint.populateTransaction(await atlas.client.getEnvironment(user, module), 100n);

    expect(await atlas.metacall({ module, call, solvers: [solver.bid(30n)] })).to.be.wonBy(solver);
    expect([await bidToken.balanceOf(solver), await bidToken.balanceOf(user)]).to.deep.equal([30n, 70n]);
  });

  it("refuses an illegal pair, an unknown option and a bid token with no code", async () => {
    await refusal("ILLEGAL_CALL_CONFIG", () => atlas.mockModule({ flags: ["invertBidValue", "exPostBids"] }));
    for (const options of [{ bidToken: atlas.accounts.user }, { flags: [], token: ZeroAddress }]) {
      await refusal("INVALID_ARGUMENT", () => atlas.mockModule(options));
    }
  });
});
