// On a fork, a module's signatories and bundlers may be accounts whose keys are somebody else's.
import { toQuantity } from "../../base/bigint";
import { prepareFork } from "../../chain/fork";
import { localAccount } from "../../chain/local-account";
import { nodeAccount } from "../../chain/node-account";
import type { Account } from "../../chain/ports";
import { getBalance } from "../../chain/reads";
import type { SigningAccount } from "../../core/actions/sign";
import { readSignatories } from "../../core/actions/signatories";
import type { CoreContext } from "../../core/context";
import { readAddress } from "../../core/read";
import { transact } from "../../core/send";
import { encodeCall, hashText } from "../../protocol/encoding";
import { sameAddress } from "../../protocol/operations";

/** The signatory that the gateway adds. It is none of the node's accounts, whose standing a test may rely on. */
export const FORK_AUCTIONEER: SigningAccount = localAccount(`0x${hashText("hardhat-atlas auctioneer on a fork")}`);

const MIN_BALANCE = 100n * 10n ** 18n;

/** Whether the node is a local fork of another chain. */
export async function isFork({ rpc }: CoreContext): Promise<boolean> {
  return (await prepareFork({ send: (method, params) => rpc.request(method, params) })) !== undefined;
}

/** Lets the node send for any address, and gives that address enough to pay for gas. */
export async function impersonate({ rpc }: CoreContext, address: string): Promise<Account> {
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
export async function addSignatoryOnFork(context: CoreContext, module: string, account: string): Promise<boolean> {
  if (!(await isFork(context))) return false;
  const { rpc, addresses } = context;
  const signatories = await readSignatories(context, module);
  if (signatories.length === 0) return false;
  if (signatories.some((signatory) => sameAddress(signatory, account))) return true;

  const address = await readAddress(rpc, module, "getDAppSignatory()");
  if (!address) return false;
  const balance = await getBalance(rpc, address);
  const data = encodeCall("addSignatory(address,address)", module, account);
  try {
    const governance = await impersonate(context, address);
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
