import { type TestWETH, TestWETH__factory } from "../generated";
import { type AtlasAddresses, type AtlasClient, deployAtlas, type DeployOptions } from "../sdk";
import { type DevProvider, fund, newAccount } from "./accounts";

/** Atlas and WETH on a development network. */
export interface Runtime {
  client: AtlasClient<Required<AtlasAddresses>>;
  weth: TestWETH;
}

/** Deploys from an account of its own, so that the nonces and balances of the test's accounts stay as they were. */
export async function deployRuntime(provider: DevProvider, options: DeployOptions): Promise<Runtime> {
  const deployer = newAccount(provider);
  await fund(provider, deployer.address);
  const client = await deployAtlas(deployer, options);
  const weth = await new TestWETH__factory(deployer).deploy();
  return { client, weth: await weth.waitForDeployment() };
}

/** Whether a runtime has outlived every revert and reset since it was deployed. WETH came last, so it goes first. */
export async function isStillDeployed(provider: DevProvider, { weth }: Runtime): Promise<boolean> {
  return (await provider.send("eth_getCode", [weth.target, "latest"])) !== "0x";
}
