import type { Host } from "../../tasks/host";
import type { DeploymentAnswer } from "../node";
import { runtimeDefaults } from "./runtime-config";

/** The provider method with which `atlasFixture`, which cannot import Hardhat, learns of the config and the record. */
export const DEPLOYMENT_METHOD = "atlas_deployment";

/**
 * The Atlas and WETH that tests should share with the tasks: those of a fork, or of a lasting development node.
 * With them come the config's settings for a runtime that the fixture deploys itself.
 */
export async function answerDeployment(host: Pick<Host, "config" | "layout" | "connect">): Promise<DeploymentAnswer> {
  const defaults = runtimeDefaults(host.config);
  const answer = Object.keys(defaults).length > 0 ? { defaults } : {};
  const { openChain } = await import("../deploy/network/chain");
  const chain = await openChain(await host.connect());
  if (chain.kind === "public" || (chain.kind === "development" && chain.inProcess)) return answer;

  const { findDeployment } = await import("../node");
  return { ...answer, ...(await findDeployment(host.layout.root, chain, host.config.deployments[chain.id])) };
}
