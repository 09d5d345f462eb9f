import type { Eip1193Provider } from "ethers";
import { prepareFork } from "../sdk/fork";
import { revertDataOf } from "../sdk/node-errors";
import { DEVELOPMENT_CHAIN_IDS } from "../protocol/chains";
import { redact } from "../sdk/redact";
import { temporaryFolder } from "./cache";
import type { ChainEngine, Fork, LocalNetwork, Remote } from "./engine";
import { surveyRemote, unusable } from "./remote";

/** Starts a fork that has its chain's id and is ready for Atlas. The remote node is only read from. */
export async function startFork(engine: ChainEngine, given: Remote): Promise<Fork> {
  const remote = { ...given, url: given.url.trim() };
  const { forked, tip } = await surveyRemote(engine, remote);
  const cache = temporaryFolder();
  try {
    const simulation = await engine.simulate(forked.chainId, { ...remote, block: forked.block, cache });
    const { provider } = simulation;
    hideUrl(provider, remote.url);
    await prepareFork({ send: (method, params) => provider.request({ method, params }) });
    return { ...simulation, name: "fork", inProcess: true, url: remote.url, forked, tip };
  } catch (error) {
    throw unusable(`answered, but Hardhat could not fork it: ${redact((error as Error).message, remote.url)}`);
  }
}

/** Starts a chain as the config describes Hardhat's own network. */
export async function startChain(engine: ChainEngine): Promise<LocalNetwork> {
  const { chainId, forking } = engine.configured;
  if (forking) return startFork(engine, forking);
  // Served under any other id it would be taken for that public chain, and write into its record.
  const id = DEVELOPMENT_CHAIN_IDS.includes(chainId) ? chainId : DEVELOPMENT_CHAIN_IDS[0];
  return { ...(await engine.simulate(id)), name: "hardhat", inProcess: true };
}

// When the remote node fails later on, Hardhat quotes it, and atlas:node would pass that on to its clients.
function hideUrl(provider: Eip1193Provider, url: string): void {
  const request = provider.request.bind(provider);
  provider.request = (call) =>
    request(call).catch((error: Error) => {
      if (revertDataOf(error) !== undefined) throw error;
      throw Object.assign(error, { message: redact(error.message, url), stack: undefined, data: undefined });
    });
}
