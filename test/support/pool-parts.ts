// What the deployers of pools share.
import { type AddressLike, Contract, ContractFactory, type InterfaceAbi, resolveAddress, type Signer } from "ethers";
import { TestToken__factory } from "../../src/generated";
import type { AtlasFixture } from "../../src/testing";
import { provide } from "./provide";

/** A token, which is WETH or mintable, and how much of it a pool starts with. */
export type Reserve = readonly [token: AddressLike, amount: bigint];

/** Another project's artifact, from Hardhat or from Foundry. */
export interface Build {
  abi: InterfaceAbi;
  bytecode: string | { object: string };
}

export async function deployBuild(signer: Signer, { abi, bytecode }: Build, ...args: unknown[]): Promise<Contract> {
  const deployed = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  return new Contract(await deployed.getAddress(), abi, signer);
}

/** Gives the fixture's governance an amount of a token, and lets `spender` take it. */
export async function fundAndApprove(
  { accounts: { governance }, weth }: AtlasFixture,
  token: string,
  spender: AddressLike,
  amount: bigint,
) {
  await provide(weth, token, governance.address, amount);
  await TestToken__factory.connect(token, governance).approve(spender, amount);
}

/** By the tokens' addresses. Whatever follows an amount stays with it. */
export async function sortReserves<Rest extends unknown[]>(reserves: (readonly [AddressLike, bigint, ...Rest])[]) {
  const resolved = await Promise.all(
    reserves.map(async ([token, ...rest]) => [await resolveAddress(token), ...rest] as [string, bigint, ...Rest]),
  );
  return resolved.sort(([a], [b]) => (BigInt(a) < BigInt(b) ? -1 : 1));
}

export function squareRoot(value: bigint): bigint {
  let root = value;
  for (let next = (root + 1n) / 2n; next < root; next = (root + value / root) / 2n) root = next;
  return root;
}
