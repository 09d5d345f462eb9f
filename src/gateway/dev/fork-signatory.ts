import { id, type JsonRpcApiProvider, parseEther, toQuantity, Wallet } from "ethers";
import { AtlasError } from "../../base/errors";
import { IDAppControl__factory } from "../../generated";
import { sameAddress } from "../../protocol/operations";
import type { AtlasClient } from "../../sdk";

type DevNode = Pick<JsonRpcApiProvider, "send">;

/** Its key is public, so it is never one of the node's accounts, whose standing with a module a test may rely on. */
const FORK_AUCTIONEER = new Wallet(id("hardhat-atlas auctioneer on a fork"));
const GAS_MONEY = parseEther("100");

/** Whether the node is a local fork of another chain. */
export async function isFork({ provider }: AtlasClient): Promise<boolean> {
  const metadata = (await (provider as unknown as DevNode).send("hardhat_metadata", []).catch(() => undefined)) as
    { forkedNetwork?: unknown } | undefined;
  return Boolean(metadata?.forkedNetwork);
}

/**
 * On a fork, an auctioneer for a module whose signatories' keys are somebody else's. Undefined on another chain, and
 * for a module that is not enabled, which takes no metacall on the forked chain either.
 */
export async function forkAuctioneer(client: AtlasClient, module: string): Promise<Wallet | undefined> {
  return (await addSignatoryOnFork(client, module, FORK_AUCTIONEER.address)) ? FORK_AUCTIONEER : undefined;
}

/** Impersonates an enabled module's governance on a fork, to add a signatory. Says whether the account is one now. */
export async function addSignatoryOnFork(client: AtlasClient, module: string, account: string): Promise<boolean> {
  if (!(await isFork(client))) return false;
  const { verification } = client.contracts;
  const signatories = await verification.dAppSignatories(module);
  if (signatories.length === 0) return false;
  if (signatories.some((signatory) => sameAddress(signatory, account))) return true;

  const node = client.provider as unknown as DevNode;
  const from = await IDAppControl__factory.connect(module, client.provider).getDAppSignatory();
  const balance = (await node.send("eth_getBalance", [from, "latest"])) as string;
  const data = verification.interface.encodeFunctionData("addSignatory", [module, account]);
  await node.send("hardhat_impersonateAccount", [from]);
  await node.send("hardhat_setBalance", [from, toQuantity(BigInt(balance) + GAS_MONEY)]);
  try {
    const hash = (await node.send("eth_sendTransaction", [
      { from, to: client.addresses.verification, data },
    ])) as string;
    await (await client.provider.getTransaction(hash))!.wait();
  } catch (cause) {
    throw new AtlasError(
      "AUCTION_REFUSED",
      `The fork did not let the gateway act as ${from}, the module's governance, to add a signatory.`,
      "Name an auctioneer that is a signatory, or use a node that accepts hardhat_impersonateAccount.",
      { cause },
    );
  } finally {
    await node.send("hardhat_setBalance", [from, balance]);
  }
  return true;
}
