import { dataSlice, keccak256 } from "ethers";
import { network } from "hardhat";
import type { AtlasFixture } from "../../src/testing";
import { PancakeDeployerStandIn__factory } from "../../typechain-types";
import { deployBuild } from "./pool-parts";
import { realJson } from "./real";
import { v3Pools } from "./uniswap-v3";

const build = (name: string) => realJson("@pancakeswap/v3-core", `artifacts/contracts/${name}.sol/${name}.json`);

/** PancakeSwap V3's published factory and pools. The package lacks the contract that creates the pools. */
export async function deployPancakeV3(atlas: AtlasFixture) {
  const { governance } = atlas.accounts;
  const { bytecode } = build("PancakeV3Pool");
  const store = dataSlice(keccak256(bytecode), 12);
  await network.provider.send("hardhat_setCode", [store, bytecode]);
  const deployer = await new PancakeDeployerStandIn__factory(governance).deploy(store);
  const factory = await deployBuild(governance, build("PancakeV3Factory"), deployer);
  return { factory, ...(await v3Pools(atlas, factory)) };
}
