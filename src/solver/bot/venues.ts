import type { Wallet } from "ethers";
import type { Variables } from "../kit/variables";
import { walletSubmitter } from "../kit/wallet-submitter";
import type { Venue } from "../venue";
import { atlasOptionsFromEnv, biddersFromEnv } from "../venues/atlas/environment";
import type { AtlasAuction, AtlasBid, AtlasVenueOptions } from "../venues/atlas/types";
import { atlasVenue } from "../venues/atlas/venue";
import { directVenue } from "../venues/direct/venue";
import { mevShareVenue } from "../venues/mev-share/venue";
import type { BotSettings } from "./settings";

/** A bot's chain and bidders. On MEV-Share it has no modules, and `url` is the stream's. */
export async function connectBot(env: Variables, { mevShare }: BotSettings): Promise<AtlasVenueOptions> {
  return mevShare
    ? { ...(await biddersFromEnv(env)), modules: [], url: mevShare.streamUrl! }
    : atlasOptionsFromEnv(env);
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
