// Aave's contracts, deployed and wired, with no reserve yet.
import { type ContractAt, deployContract, readContract, writeContract } from "../../core/contract";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { newAccount } from "../accounts";
import type { Runtime } from "../runtime";
import type { CompiledPackage, MakerPackage } from "./compile";
import { DOLLAR } from "./shared";

const LIBRARIES = ["Borrow", "FlashLoan", "Liquidation", "Pool", "Supply", "Configurator"].map(
  (name) => `${name}Logic`,
);
const FLASH_LOAN_PREMIUM = 5n;

export const AAVE_PACKAGE: MakerPackage = {
  name: "@aave-dao/aave-v3-origin",
  version: "3.6.0",
  method: "deployAave",
  files: [
    ...["Pool", "PoolConfigurator", "AToken", "VariableDebtToken"].map((name) => `instances/${name}Instance`),
    ...LIBRARIES.map((name) => `protocol/libraries/logic/${name}`),
    "protocol/configuration/PoolAddressesProvider",
    "protocol/configuration/ACLManager",
    "misc/AaveOracle",
    "misc/DefaultReserveInterestRateStrategyV2",
    "helpers/AaveProtocolDataProvider",
  ].map((file) => `src/contracts/${file}.sol`),
};

/** What a reserve is added to. */
export interface AaveCore {
  pool: ContractAt;
  oracle: ContractAt;
  configurator: ContractAt;
  aTokenImpl: string;
  variableDebtTokenImpl: string;
}

/** Deploys Aave from governance, which becomes its admin. `sources` has each asset's feed. */
export async function deployAaveCore(
  { rpc, accounts: { governance } }: Runtime,
  contracts: CompiledPackage,
  sources: ReadonlyMap<string, string>,
): Promise<AaveCore> {
  const libraries = new Map<string, string>();
  const deploy = (name: string, ...args: unknown[]): Promise<ContractAt> => {
    const { abi, links } = contracts[name];
    let { creationCode } = contracts[name];
    for (const [library, starts] of Object.entries(links)) {
      for (const at of starts.map((start) => 2 + 2 * start)) {
        creationCode = creationCode.slice(0, at) + libraries.get(library)!.slice(2) + creationCode.slice(at + 40);
      }
    }
    return deployContract(rpc, governance, { abi, creationCode }, args);
  };
  const send = (contract: ContractAt, name: string, ...args: unknown[]): Promise<unknown> =>
    writeContract(rpc, governance, { ...contract, name, args }, `Aave's ${name}`);
  // FlashLoanLogic links BorrowLogic, which comes before it.
  for (const name of LIBRARIES) libraries.set(name, (await deploy(name)).address.toLowerCase());

  const provider = await deploy("PoolAddressesProvider", "Test", governance.address);
  const register = async (setter: string, name: string, ...args: unknown[]): Promise<ContractAt> => {
    const contract = await deploy(name, ...args);
    await send(provider, setter, contract.address);
    return contract;
  };
  const proxyOf = async (getter: string, { abi }: ContractAt): Promise<ContractAt> => {
    return { abi, address: await readContract(rpc, { ...provider, name: getter }) };
  };
  await send(provider, "setACLAdmin", governance.address);
  await send(await register("setACLManager", "ACLManager", provider.address), "addPoolAdmin", governance.address);
  const prices = [[...sources.keys()], [...sources.values()], ZERO_ADDRESS, ZERO_ADDRESS, DOLLAR];
  const oracle = await register("setPriceOracle", "AaveOracle", provider.address, ...prices);
  const strategy = await deploy("DefaultReserveInterestRateStrategyV2", provider.address);
  const pool = await proxyOf(
    "getPool",
    await register("setPoolImpl", "PoolInstance", provider.address, strategy.address),
  );
  const implementation = await register("setPoolConfiguratorImpl", "PoolConfiguratorInstance");
  const configurator = await proxyOf("getPoolConfigurator", implementation);
  await register("setPoolDataProvider", "AaveProtocolDataProvider", provider.address);
  await send(configurator, "updateFlashloanPremium", FLASH_LOAN_PREMIUM);

  const aToken = await deploy("ATokenInstance", pool.address, ZERO_ADDRESS, newAccount(rpc).address);
  const debtToken = await deploy("VariableDebtTokenInstance", pool.address, ZERO_ADDRESS);
  // The pool's own ABI lacks what its libraries revert with.
  const known = new Set(pool.abi.map(({ name }) => name));
  const errors = LIBRARIES.flatMap((name) => contracts[name].abi).filter(
    ({ type, name }) => type === "error" && !known.has(name) && known.add(name),
  );
  return {
    pool: { address: pool.address, abi: [...pool.abi, ...errors] },
    oracle,
    configurator,
    aTokenImpl: aToken.address,
    variableDebtTokenImpl: debtToken.address,
  };
}
