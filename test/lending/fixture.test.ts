import { expect } from "chai";
import { parseEther } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";

describe("real lending markets in the fixture", () => {
  it("opens a position on Aave in one line, and sinks it", async () => {
    const aave = await (await atlasFixture(ethers)).deployAave({ eModes: [{}] });
    const borrower = await aave.openPosition({ collateral: parseEther("100"), debt: 155_000_000000n });
    expect(await aave.healthOf(borrower)).to.equal(1070967741935483870n);
    await aave.setPrice(1_800_00000000n);
    expect(await aave.healthOf(borrower)).to.equal(963870967741935483n);
  });

  it("opens a position on Morpho in one line, and sinks it", async () => {
    const morpho = await (await atlasFixture(ethers)).deployMorpho();
    const borrower = await morpho.openPosition({ collateral: parseEther("100"), debt: 160_000_000000n });
    expect(await morpho.healthOf(borrower)).to.equal(parseEther("1.075"));
    await morpho.setPrice(1_800_00000000n);
    expect(await morpho.healthOf(borrower)).to.equal(parseEther("0.9675"));
  });
});
