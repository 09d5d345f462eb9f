import type { Signer } from "ethers";
import type { DeployOptions } from "../../core/deploy/plan";
import type { Fixture } from "../fixture";
import { getFixture } from "../shared-fixtures";
import type { Deployed, FactoryLike, HardhatEthers, ModuleArgs, SignerLike, SolverArgs } from "./hardhat-types";
import { ethersLibrary } from "./library";
import { registerMatchers } from "./register";
import type { EthersTypes, Solver } from "./types";

/** Atlas on a development network, and everything needed to run auctions on it. */
export interface AtlasFixture<Account extends SignerLike = Signer & { address: string }> extends Fixture<
  EthersTypes,
  Account
> {
  /**
   * Deploys a module from governance, with Atlas's address before `args`, and enables it. A last parameter named
   * `governance` or `owner` that is left out gets `accounts.governance`.
   */
  deployModule<Factory extends FactoryLike>(factory: Factory, ...args: ModuleArgs<Factory>): Promise<Deployed<Factory>>;
  /**
   * Deploys a solver from a new account, with the addresses of WETH and Atlas before `args`, and bonds its owner:
   * that account, or the signer among `args` that the constructor made its owner. A last parameter named `owner` or
   * `governance` that is left out gets the new account.
   */
  deploySolver<Factory extends FactoryLike>(
    factory: Factory,
    ...args: SolverArgs<Factory>
  ): Promise<Solver<Deployed<Factory>>>;
}

/**
 * Brings up Atlas and WETH, and adds the matchers to chai. Later calls reuse that Atlas while it is on the chain.
 * On a fork or on `atlas:node`, it takes the Atlas and WETH that are there.
 * Nothing is ever reverted here; isolate tests from each other with `loadFixture`.
 * @param options `release`, `like` and `l1Fee` choose among the runtimes that are reused, and yield to an Atlas that is
 * there. With any other, the runtime is a new one on any network, and is not reused.
 * @example const atlas = await atlasFixture(ethers, { like: "base" });
 */
export async function atlasFixture<Account extends SignerLike>(
  ethers: HardhatEthers<Account>,
  options?: DeployOptions,
): Promise<AtlasFixture<Account>> {
  const library = await ethersLibrary(ethers);
  await registerMatchers();
  return (await getFixture(library, options)) as AtlasFixture<Account>;
}
