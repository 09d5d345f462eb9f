import { type ConfiguredDeployment, findAtlas } from "../deploy/find-atlas";
import { findWeth } from "../deploy/find-weth";
import type { Chain } from "../deploy/network/chain";
import { loadRecord } from "../deploy/record";
import type { DeploymentAnswer } from "./deployment-answer";

/** The addresses that the config, the record and the book give for a chain, checked against it. */
export async function findDeployment(
  root: string,
  chain: Chain,
  configured?: ConfiguredDeployment,
): Promise<DeploymentAnswer> {
  const sources = { configured, record: await loadRecord(root, chain) };
  return { addresses: (await findAtlas(chain, sources))?.client.addresses, weth: await findWeth(chain, sources) };
}
