import { type ConfiguredDeployment, findAtlas, findWeth, loadRecord, type NetworkChain } from "../deploy";
import type { DeploymentAnswer } from "../protocol/deployment-answer";

/** The addresses that the config, the record and the book give for a chain, checked against it. */
export async function findDeployment(
  root: string,
  chain: NetworkChain,
  configured?: ConfiguredDeployment,
): Promise<DeploymentAnswer> {
  const sources = { configured, record: await loadRecord(root, chain) };
  return { addresses: (await findAtlas(chain, sources))?.client.addresses, weth: await findWeth(chain, sources) };
}
