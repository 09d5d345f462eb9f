import { toQuantity } from "ethers";
import { AtlasError } from "../base/errors";
import { nextBaseFee } from "../chain/fork";
import { accountOf, type Network, openChain } from "../deploy";
import type { Fork } from "./engine";

/**
 * A fork that acts as `network` would: from its first account with that account's real balance, under its gas
 * settings, at the remote chain's prices. For Hardhat's own network, the accounts stay Hardhat's.
 */
export async function rehearsalOf(network: Network, fork: Fork): Promise<Network> {
  const account = network.inProcess ? undefined : await realAccount(network, fork);
  const settings = account ? network.settings : undefined;
  const send = (method: string, params?: unknown[]): Promise<unknown> => fork.provider.request({ method, params });
  if (account) await send("hardhat_impersonateAccount", [account]);

  // Hardhat's own tip is 1 gwei, hundreds of times a rollup's whole price, which a real balance might not cover.
  const price = async (): Promise<string> => toQuantity(settings?.gasPrice ?? (await nextBaseFee({ send })) + fork.tip);

  const answer = async (method: string, params: unknown[]): Promise<unknown> => {
    if (method === "eth_accounts" && account) return [account];
    if (method === "eth_gasPrice") return price();
    if (method !== "eth_sendTransaction") return send(method, params);
    return send(method, [{ gasPrice: await price(), ...(params[0] as object) }]);
  };
  return {
    name: account ? network.name : fork.name,
    inProcess: true,
    url: fork.url,
    settings,
    provider: { request: ({ method, params = [] }) => answer(method, params) },
  };
}

async function realAccount(network: Network, { forked }: Fork): Promise<string> {
  const assertSame = (chainId = forked.chainId): void => {
    if (chainId === forked.chainId) return;
    throw new AtlasError(
      "WRONG_CHAIN",
      `Network ${network.name} is chain ${chainId}, but --fork leads to chain ${forked.chainId}.`,
      "Give the URL of that network's chain, or leave out --network to rehearse with Hardhat's accounts.",
    );
  };
  assertSame(network.settings?.chainId);
  const chain = await openChain(network);
  assertSame(chain.id);
  return accountOf(chain);
}
