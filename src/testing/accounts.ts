import { AtlasError } from "../base/errors";
import { setBalance, setCode } from "../chain/dev-node";
import type { Account, Rpc } from "../chain/ports";
import { getCode } from "../chain/reads";
import type { SigningAccount } from "../core/actions/sign";
import { hashText } from "../protocol/encoding";
import { type LocalAccount, localAccount } from "../chain/local-account";

export type { LocalAccount };

/** An account that signs operations and sends transactions in a test. */
export type TestAccount = Account & Pick<SigningAccount, "signDigest">;

/** The fixture's named accounts. */
export interface Accounts<Signer> {
  readonly governance: Signer;
  readonly user: Signer;
  readonly bundler: Signer;
}

const FUNDING = 10_000n * 10n ** 18n;
let made = 0;
const series = new WeakMap<Rpc, string>();

/** An account that this process has not used before. Its key is public knowledge, and signs without a request. */
export function newAccount(rpc?: Rpc): LocalAccount {
  // The count only rises, so no snapshot can make it wrong.
  return localAccount(`0x${hashText(`hardhat-atlas test account ${made++}${(rpc && series.get(rpc)) ?? ""}`)}`);
}

/** A new account with as much ether as Hardhat's own have, plus `extra`. */
export async function newFundedAccount(rpc: Rpc, extra = 0n): Promise<LocalAccount> {
  const account = newAccount(rpc);
  await fund(rpc, account.address, extra);
  return account;
}

/**
 * On a chain with a past, an earlier run or a stranger may have left bonds or code on the usual accounts. These go by
 * the block, and not by chance, so that a fork at a fixed block can still be served from Hardhat's cache.
 */
export function useAccountsOfBlock(rpc: Rpc, block: number): void {
  series.set(rpc, ` of block ${block}`);
}

/** On public chains, thieves have delegated the well-known test accounts to code that sweeps them (EIP-7702). */
export async function clearDelegations(rpc: Rpc, addresses: string[]): Promise<void> {
  for (const address of addresses) {
    if ((await getCode(rpc, address)).startsWith("0xef0100")) await setCode(rpc, address, "0x");
  }
}

/** Sets a balance to that of Hardhat's own accounts plus `extra`, without taking it from any of them. */
export async function fund(rpc: Rpc, address: string, extra = 0n): Promise<void> {
  try {
    await setBalance(rpc, address, FUNDING + extra);
  } catch (cause) {
    throw new AtlasError(
      "NOT_DEVELOPMENT_NETWORK",
      "atlasFixture needs a development network, and this one did not accept hardhat_setBalance.",
      "Run the tests on the Hardhat network or anvil. For a live chain, use connectAtlas from hardhat-atlas/sdk or hardhat-atlas/viem.",
      { cause },
    );
  }
}
