// What the fixture asks of the plugin. Nothing that this file loads may load ethers, since the viem fixture asks too.
import type { DeploymentAnswer } from "../protocol/deployment-answer";
import { type ConfiguredDeployment, locateAtlas } from "./find-atlas";
import { findWeth } from "./find-weth";
import { identifyChain } from "./network/identify";
import type { Network } from "./network/network";
import { loadRecord } from "./record";

/** The addresses that the config, the record and the book give for a local chain, checked against it. */
export async function lookUpDeployment(
  root: string,
  network: Network,
  deployments: Readonly<Record<number, ConfiguredDeployment | undefined>>,
): Promise<DeploymentAnswer> {
  const chain = await identifyChain(network);
  if (chain.kind === "public") return {};
  const sources = { configured: deployments[chain.id], record: await loadRecord(root, chain) };
  return { addresses: (await locateAtlas(chain, sources))?.deployment.addresses, weth: await findWeth(chain, sources) };
}
