// On a fork, a module's signatories and bundlers may be accounts whose keys are somebody else's.
import { id, parseEther, Wallet } from "ethers";
import { toQuantity } from "../../base/bigint";
import { prepareFork } from "../../chain/fork";
import { nodeAccount } from "../../chain/node-account";
import type { Account } from "../../chain/ports";
import { getBalance } from "../../chain/reads";
import { transact } from "../../core/send";
import { IDAppControl__factory } from "../../generated";
import { sameAddress } from "../../protocol/operations";
import type { AtlasClient } from "../../sdk";

/** The signatory that the gateway adds. It is none of the node's accounts, whose standing a test may rely on. */
export const FORK_AUCTIONEER = new Wallet(id("hardhat-atlas auctioneer on a fork"));

const MIN_BALANCE = parseEther("100");

/** Whether the node is a local fork of another chain. */
export async function isFork({ rpc }: AtlasClient): Promise<boolean> {
  return (await prepareFork({ send: (method, params) => rpc.request(method, params) })) !== undefined;
}

/** Lets the node send for any address, and gives that address enough to pay for gas. */
export async function impersonate({ rpc }: AtlasClient, address: string): Promise<Account> {
  await rpc.request("hardhat_impersonateAccount", [address]);
  if ((await getBalance(rpc, address)) < MIN_BALANCE) {
    await rpc.request("hardhat_setBalance", [address, toQuantity(MIN_BALANCE)]);
  }
  return nodeAccount(rpc, address);
}

/**
 * On a fork, has a module's governance add a signatory, and says whether the account is one now. A module with no
 * signatory is left as it is, since it takes no metacall on the forked chain either.
 */
export async function addSignatoryOnFork(client: AtlasClient, module: string, account: string): Promise<boolean> {
  if (!(await isFork(client))) return false;
  const { rpc, provider, addresses, contracts } = client;
  const signatories = await contracts.verification.dAppSignatories(module);
  if (signatories.length === 0) return false;
  if (signatories.some((signatory) => sameAddress(signatory, account))) return true;

  const address = await IDAppControl__factory.connect(module, provider).getDAppSignatory();
  const balance = await getBalance(rpc, address);
  const data = contracts.verification.interface.encodeFunctionData("addSignatory", [module, account]);
  try {
    const governance = await impersonate(client, address);
    await transact(
      rpc,
      governance,
      { to: addresses.verification, data },
      "Adding the gateway as a signatory on the fork",
    );
  } finally {
    // A test may measure what the module pays to its governance.
    await rpc.request("hardhat_setBalance", [address, toQuantity(balance)]);
  }
  return true;
}
