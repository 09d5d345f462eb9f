import { expect } from "chai";
import { dataLength } from "ethers";
import { artifacts } from "hardhat";
import { CHAIN_TARGETS, type ChainCosts, chainCosts } from "../../bench/chain-costs";
import { expectSnapshot } from "../support/snapshot";

const RUNTIME = ["Atlas", "AtlasVerification", "VersionedVerification", "ExecutionEnvironment", "Simulator", "Sorter"];

describe("gas and code size", () => {
  let costs: ChainCosts;
  before(async () => (costs = await chainCosts()));

  it("of the bases are as in the snapshot", () => expectSnapshot("base-costs", costs));

  for (const [figure, { max }] of Object.entries(CHAIN_TARGETS)) {
    it(`keep ${figure} within ${max}`, () => expect(costs[figure as keyof ChainCosts]).to.be.at.most(max));
  }

  it("of the runtime are as in the snapshot", async () => {
    const size = async (name: string) => [name, dataLength((await artifacts.readArtifact(name)).deployedBytecode)];
    expectSnapshot("runtime-sizes", Object.fromEntries(await Promise.all(RUNTIME.map(size))));
  });
});
