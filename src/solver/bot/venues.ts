import type { Wallet } from "ethers";
import { ethersRpc } from "../../adapters/ethers/rpc";
import { getChainId } from "../../chain/reads";
import type { Variables } from "../kit/variables";
import { walletSubmitter } from "../kit/wallet-submitter";
import type { Venue } from "../venue";
import { atlasOptionsFromEnv, biddersFromEnv } from "../venues/atlas/environment";
import type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "../venues/atlas/types";
import { atlasVenue } from "../venues/atlas/venue";
import { directVenue } from "../venues/direct/venue";
import { mevShareVenue } from "../venues/mev-share/venue";
import type { BotSettings } from "./settings";

/** A bot's chain and bidders. Ethereum has no Atlas, so on MEV-Share the client is only a way to the chain. */
export async function connectBot(env: Variables, { mevShare }: BotSettings): Promise<AtlasVenueOptions> {
  if (!mevShare) return atlasOptionsFromEnv(env);
  const { provider, bidders } = biddersFromEnv(env);
  const rpc = ethersRpc(provider);
  const client = { provider, rpc, domain: { chainId: BigInt(await getChainId(rpc)) } } as AtlasVenueOptions["client"];
  return { client, bidders, modules: [], url: mevShare.streamUrl! };
}

/** The venues that a bot's strategy runs on. The first key sends whatever is a transaction of its own. */
export async function venuesOf(
  options: AtlasVenueOptions,
  { mevShare, direct }: BotSettings,
  opportunity?: () => string | undefined,
): Promise<Venue<AtlasAuction, AtlasBid>[]> {
  const [{ signer, contract: solver }] = options.bidders;
  const wallet = (signer as Wallet).connect(options.client.provider);
  const auctions = mevShare ? mevShareVenue({ ...mevShare, wallet, solver }) : atlasVenue(options);
  if (!direct || !opportunity) return [auctions];
  // Ethereum's mempool would show the opportunity to every rival.
  const bundles = mevShare && { authSigner: mevShare.authSigner, relayUrl: mevShare.relayUrl };
  return [auctions, directVenue({ submitter: await walletSubmitter(wallet, { bundles }), solver, opportunity })];
}
