import type { ViemWallet } from "../../adapters/viem/account";
import type { AccountClient, Contract, WithHolders } from "../../adapters/viem/types";
import type { DeployOptions } from "../../core/deploy/plan";
import type { Fixture } from "../fixture";
import { getFixture } from "../shared-fixtures";
import type { AbiOf, ContractName, HardhatViem, ModuleParameters, SolverParameters } from "./hardhat-types";
import { viemLibrary } from "./library";
import type { Solver, ViemTypes } from "./types";

/** Atlas on a development network, and everything needed to run auctions on it. */
export interface AtlasFixture<Wallet extends ViemWallet = AccountClient> extends Fixture<ViemTypes, Wallet> {
  /**
   * Deploys a module from governance, with Atlas's address before `args`, and enables it. A last parameter named
   * `governance` or `owner` that is left out gets `accounts.governance`.
   * @example const module = await atlas.deployModule("Rebate", [token.address]);
   */
  deployModule<Name extends ContractName>(name: Name, ...rest: ModuleParameters<Name>): Promise<Contract<AbiOf<Name>>>;
  /**
   * Deploys a solver from a new account, with the addresses of WETH and Atlas before `args`, and bonds its owner:
   * that account, or the wallet client among `args` that the constructor made its owner. A last parameter named
   * `owner` or `governance` that is left out gets the new account.
   */
  deploySolver<Name extends ContractName>(
    name: Name,
    ...rest: SolverParameters<Name>
  ): Promise<Solver<Contract<AbiOf<Name>>>>;
}

/**
 * Brings up Atlas and WETH. Later calls reuse that Atlas while it is on the chain.
 * On a fork or on `atlas:node`, it takes the Atlas and WETH that are there.
 * Nothing is ever reverted here; isolate tests from each other with `loadFixture`.
 * @param options `release`, `like` and `l1Fee` choose among the runtimes that are reused, and yield to an Atlas that is
 * there. With any other, the runtime is a new one on any network, and is not reused.
 * @example
 * const { viem } = await network.create();
 * const atlas = await atlasFixture(viem, { like: "base" });
 */
export async function atlasFixture<Wallet extends ViemWallet>(
  viem: HardhatViem<Wallet>,
  options?: WithHolders<DeployOptions>,
): Promise<AtlasFixture<Wallet>> {
  return (await getFixture(await viemLibrary(viem), options as DeployOptions)) as AtlasFixture<Wallet>;
}
