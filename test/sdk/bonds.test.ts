import { mine, setBalance } from "@nomicfoundation/hardhat-toolbox/network-helpers";
import { expect } from "chai";
import { parseEther, Wallet } from "ethers";
import { ethers } from "hardhat";
import type { AtlasClient } from "../../src/sdk";
import { atlasFixture } from "../../src/testing";
import { refusal } from "../support/refusal";

describe("bonds", () => {
  let client: AtlasClient;
  let owner: Wallet;
  beforeEach(async () => {
    owner = new Wallet(Wallet.createRandom().privateKey, ethers.provider);
    await setBalance(owner.address, parseEther("1"));
    client = (await atlasFixture(ethers)).client.connect(owner);
    await client.bond(100n);
  });
  const held = () => client.getBond(owner);

  it("bonds free atlETH first, then from the wallet", async () => {
    await client.contracts.atlas.deposit({ value: 30n });
    await expect((await client.bond(10n)).getTransaction()).to.changeEtherBalance(owner, 0n);
    await expect((await client.bond(50n)).getTransaction()).to.changeEtherBalance(owner, -30n);
    expect(await held()).to.deep.equal({
      free: 0n,
      bonded: 160n,
      unbonding: 0n,
      blocksToWait: 0n,
      wins: 0n,
      fails: 0n,
    });
  });

  it("releases a bond at exactly the block that it names", async () => {
    await client.unbond(60n);
    expect(await held()).to.include({ bonded: 40n, unbonding: 60n, blocksToWait: 64n });
    await mine(63);
    await refusal("BOND_LOCKED", () => client.redeem(10n));
    await refusal("BOND_LOCKED", () => client.withdraw(10n));
    await expect(client.contracts.atlas.redeem.staticCall(10n, { blockTag: "pending" })).to.be.reverted;
    await mine(1);
    await client.redeem(10n);
    expect(await held()).to.include({ free: 10n, unbonding: 50n, blocksToWait: 0n });
    await expect((await client.withdraw(60n)).getTransaction()).to.changeEtherBalance(owner, 60n);
    expect(await held()).to.include({ free: 0n, bonded: 40n, unbonding: 0n });
  });

  it("refuses an overdraft before it spends gas", async () => {
    await refusal("INSUFFICIENT_BALANCE", () => client.unbond(101n));
    await refusal("INSUFFICIENT_BALANCE", () => client.redeem(1n));
    await refusal("INSUFFICIENT_BALANCE", () => client.withdraw(1n));
    await refusal("INSUFFICIENT_BALANCE", () => client.bond(parseEther("2")));
    expect(await owner.getNonce()).to.equal(1);
  });

  it("refuses a bad amount, and a client that cannot sign", async () => {
    for (const amount of [-1n, "0.5", 2n ** 112n]) await refusal("INVALID_ARGUMENT", () => client.bond(amount));
    await refusal("SIGNER_REQUIRED", () => client.connect(ethers.provider).bond(1n));
  });
});
