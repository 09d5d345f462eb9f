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
    for (const options of [{ decimals: 256 }, { decimals: -1 }, { decimals: 1.5 }, { decimal: 6 }, { kind: "fees" }]) {
      await refusal("INVALID_ARGUMENT", () => atlas.deployToken(options as never));
    }
  });

  it("of the kind no-return answer nothing, and change an allowance only from or to zero", async () => {
    const { governance, user } = atlas.accounts;
    const token = await atlas.deployToken({ kind: "no-return" });
    await token.mint(governance, 9n);
    await token.approve(governance, 5n);
    for (const call of [
      token.transfer.populateTransaction(user, 1n),
      token.transferFrom.populateTransaction(governance, user, 1n),
      token.approve.populateTransaction(user, 1n),
    ]) {
      expect(await governance.call(await call)).to.equal("0x");
    }
    await expect(token.transfer(user, 4n)).to.changeTokenBalances(token, [governance, user], [-4n, 4n]);
    await expect(token.approve(governance, 6n)).to.be.revertedWithCustomError(token, "AllowanceNotZero");
  });

  it("of the kinds fee and rounding deliver less than was sent, but mint in full", async () => {
    const { governance, user } = atlas.accounts;
    const cases = [
      { kind: "fee", received: 990n },
      { kind: "rounding", received: 999n },
      { kind: ["fee", "rounding"], received: 989n, at: ethers.Wallet.createRandom().address },
    ] as const;
    for (const { received, ...options } of cases) {
      const token = await atlas.deployToken(options);
      await token.mint(governance, 1_000n);
      await expect(token.transfer(user, 1_000n)).to.changeTokenBalances(token, [governance, user], [-1_000n, received]);
      await expect(token.setBlocked(user, true)).to.be.revertedWithCustomError(token, "WrongKind");
    }
  });

  it("of the kind blocklist stop a blocked account from sending and receiving", async () => {
    const { governance, user } = atlas.accounts;
    const token = await atlas.deployToken({ kind: "blocklist" });
    for (const holder of [governance, user]) await token.mint(holder, 2n);

    await token.setBlocked(user, true);
    await expect(token.transfer(user, 1n)).to.be.revertedWithCustomError(token, "AccountBlocked");
    await expect(token.connect(user).transfer(governance, 1n)).to.be.revertedWithCustomError(token, "AccountBlocked");
    await token.setBlocked(user, false);
    await expect(token.transfer(user, 1n)).to.changeTokenBalance(token, user, 1n);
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
