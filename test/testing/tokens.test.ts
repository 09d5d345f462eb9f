import { expect } from "chai";
import { ethers } from "hardhat";
import { type AtlasFixture, atlasFixture } from "../../src/testing";
import { deployProbe } from "../support/probe";
import { refusal } from "../support/refusal";

describe("test tokens", () => {
  let atlas: AtlasFixture;

  before(async () => {
    atlas = await atlasFixture(ethers);
  });

  it("have any name and decimals", async () => {
    for (const decimals of [0, 6, 255])
      expect(await (await atlas.deployToken({ decimals })).decimals()).to.equal(decimals);
    const token = await atlas.deployToken({ name: "Dollar", symbol: "USD" });
    expect([await token.name(), await token.symbol(), await token.decimals()]).to.deep.equal(["Dollar", "USD", 18n]);
  });

  it("refuse impossible decimals and unknown options", async () => {
    for (const options of [{ decimals: 256 }, { decimals: -1 }, { decimals: 1.5 }, { decimal: 6 }]) {
      await refusal("INVALID_ARGUMENT", () => atlas.deployToken(options));
    }
  });

  it("carry a mock's bid to the user, as does WETH", async () => {
    const [solver, { user }] = [await atlas.mockSolver(), atlas.accounts];
    for (const bidToken of [await atlas.deployToken({ decimals: 0 }), atlas.weth]) {
      const probe = await deployProbe(atlas, { flags: [], hooks: { Allocate: "PayUser" }, bidToken });
      const before = await bidToken.balanceOf(user);

      expect(await atlas.metacall({ ...probe, solvers: [solver.bid(25n)] })).to.be.wonBy(solver);
      expect(await bidToken.balanceOf(user)).to.equal(before + 25n);
    }
  });

  it("wrap and unwrap ether one for one", async () => {
    const { weth, accounts } = atlas;
    const { governance } = accounts;

    await expect(weth.deposit({ value: 5n })).to.changeTokenBalance(weth, governance, 5n);
    await expect(governance.sendTransaction({ to: weth, value: 2n })).to.changeTokenBalance(weth, governance, 2n);
    await expect(weth.withdraw(7n)).to.changeEtherBalance(governance, 7n);
    const tooMuch = (await weth.balanceOf(governance)) + 1n;
    await expect(weth.withdraw(tooMuch)).to.be.revertedWithCustomError(weth, "ERC20InsufficientBalance");
  });
});
