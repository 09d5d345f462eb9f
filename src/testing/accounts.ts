import { id, type JsonRpcApiProvider, parseEther, type Provider, toQuantity, Wallet } from "ethers";
import { AtlasError } from "../base/errors";

/** The provider of a development network. */
export type DevProvider = Provider & Pick<JsonRpcApiProvider, "send">;

const FUNDING = parseEther("10000");
let made = 0;
const series = new WeakMap<DevProvider, string>();

/** An account that this process has not used before. Its key is public knowledge, and signs without a request. */
export function newAccount(provider?: DevProvider): Wallet {
  // The count only rises, so no snapshot can make it wrong.
  return new Wallet(id(`hardhat-atlas test account ${made++}${(provider && series.get(provider)) ?? ""}`), provider);
}

/**
 * On a chain with a past, an earlier run or a stranger may have left bonds or code on the usual accounts. These go by
 * the block, and not by chance, so that a fork at a fixed block can still be served from Hardhat's cache.
 */
export function useAccountsOfBlock(provider: DevProvider, block: number): void {
  series.set(provider, ` of block ${block}`);
}

/** On public chains, thieves have delegated the well-known test accounts to code that sweeps them (EIP-7702). */
export async function clearDelegations(provider: DevProvider, addresses: string[]): Promise<void> {
  for (const address of addresses) {
    if ((await provider.getCode(address)).startsWith("0xef0100"))
      await provider.send("hardhat_setCode", [address, "0x"]);
  }
}

/** Sets a balance to that of Hardhat's own accounts plus `extra`, without taking it from any of them. */
export async function fund(provider: DevProvider, address: string, extra = 0n): Promise<void> {
  try {
    await provider.send("hardhat_setBalance", [address, toQuantity(FUNDING + extra)]);
  } catch (cause) {
    throw new AtlasError(
      "NOT_DEVELOPMENT_NETWORK",
      "atlasFixture needs a development network, and this one did not accept hardhat_setBalance.",
      "Run the tests on the Hardhat network or anvil. For a live chain, use connectAtlas from hardhat-atlas/sdk.",
      { cause },
    );
  }
}
