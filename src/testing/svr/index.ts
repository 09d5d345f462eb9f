import { startGateway } from "../../gateway";
import { GAS_LIMIT_OPTIONS } from "../gas-limits";
import { checkKeys } from "../lending/shared";
import { accountOf } from "../library";
import { type Runtime, whileDeployed } from "../runtime";
import { deployFeed, FEED_OPTIONS, readFeedOptions } from "./feed";
import { deployNetwork } from "./network";
import type { Svr, SvrOptions } from "./types";

const OPTIONS = [...FEED_OPTIONS, ...GAS_LIMIT_OPTIONS, "auctionMs", "port", "log", "limits"];

/** Deploys the stand-ins for Chainlink SVR, and starts their gateway. */
export async function svr(runtime: Runtime, options: SvrOptions = {}): Promise<Svr> {
  checkKeys(options, OPTIONS, "svr");
  const { auctionMs, port, log, limits } = options;
  const first = readFeedOptions(options);
  const accounts = await Promise.all(runtime.signers.map((signer) => accountOf(runtime, signer)));
  const chain = Promise.resolve({ context: runtime.context, accounts });
  const { server, openAuction } = await startGateway(chain, { auctionMs, port, log, limits });
  try {
    const network = await deployNetwork(runtime, options);
    const { control, beneficiary, hasRealProxy } = network;
    const deps = { runtime, network, openAuction };
    return {
      ...server,
      ...(await deployFeed(deps, first)),
      ...{ control, beneficiary, hasRealProxy },
      async addFeed(given = {}) {
        checkKeys(given, FEED_OPTIONS, "addFeed");
        return whileDeployed(runtime, () => deployFeed(deps, given));
      },
    };
  } catch (error) {
    await server.close();
    throw error;
  }
}
