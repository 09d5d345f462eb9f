import { messageOf, redact } from "../base/text";
import { DEVELOPMENT_CHAIN_IDS } from "../protocol/chains";
import { prepareFork } from "../chain/fork";
import { temporaryFolder } from "./cache";
import type { ChainEngine, Fork, LocalNetwork, Remote } from "./engine";
import { startRelay } from "./relay";
import { reachRemote, surveyRemote, unusable } from "./remote";

/** Starts a fork that has its chain's id and is ready for Atlas. The remote node is only read from. */
export async function startFork(engine: ChainEngine, given: Remote): Promise<Fork> {
  const remote = { ...given, url: given.url.trim() };
  const rpc = reachRemote(engine, remote);
  const { forked, tip } = await surveyRemote(rpc, remote.block);
  const url = await startRelay(rpc);
  const cache = temporaryFolder();
  try {
    const simulation = await engine.simulate(forked.chainId, { url, block: forked.block, cache });
    const { provider } = simulation;
    await prepareFork({ send: (method, params) => provider.request({ method, params }) });
    return { ...simulation, name: "fork", inProcess: true, url: remote.url, forked, tip };
  } catch (error) {
    throw unusable(`answered, but Hardhat could not fork it: ${redact(messageOf(error), remote.url)}`);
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
