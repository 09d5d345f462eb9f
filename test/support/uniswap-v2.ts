import factoryBuild from "@uniswap/v2-core/build/UniswapV2Factory.json";
import routerBuild from "@uniswap/v2-periphery/build/UniswapV2Router02.json";
import { type AddressLike, Contract, ContractFactory, resolveAddress, ZeroAddress } from "ethers";
import { TestPool__factory, TestRouter__factory } from "../../src/generated";
import type { AtlasFixture } from "../../src/testing";
import { provide } from "./provide";

type Reserve = readonly [token: AddressLike, amount: bigint];

/**
 * Uniswap V2's published bytecode, on the fixture's WETH. The router and the pairs are typed as our stand-ins, whose
 * swaps, quotes and getters have the same signatures.
 */
export async function deployUniswapV2({ accounts: { governance }, weth }: AtlasFixture) {
  const deploy = async (build: typeof factoryBuild | typeof routerBuild, ...args: AddressLike[]) =>
    (await new ContractFactory(build.abi, build.bytecode, governance).deploy(...args)).getAddress();
  const factory = new Contract(await deploy(factoryBuild, ZeroAddress), factoryBuild.abi, governance);
  const router = TestRouter__factory.connect(await deploy(routerBuild, factory, weth), governance);

  /** Creates the pair of two tokens, each WETH or mintable, with these reserves. */
  async function deployPair(a: Reserve, b: Reserve) {
    await factory.createPair(a[0], b[0]);
    const address = (await factory.getPair(a[0], b[0])) as string;
    for (const [token, amount] of [a, b]) await provide(weth, await resolveAddress(token), address, amount);
    const pair = TestPool__factory.connect(address, governance);
    await pair.mint(governance);
    return pair;
  }
  return { factory, router, deployPair };
}
