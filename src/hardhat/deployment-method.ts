import type { Host } from "../../tasks/host";
import type { Network } from "../deploy";
import type { DeploymentAnswer } from "../protocol/deployment-answer";

/** The provider method with which `atlasFixture`, which cannot import Hardhat, learns of the config and the record. */
export const DEPLOYMENT_METHOD = "atlas_deployment";

/**
 * The Atlas and WETH that tests should share with the tasks: those of a fork, or of a lasting development node.
 * With them come the config's settings for a runtime that the fixture deploys itself.
 */
export async function answerDeployment(host: Pick<Host, "config" | "layout" | "connect">): Promise<DeploymentAnswer> {
  const { npmSolc: _npmSolc, contracts: _contracts, deployments, ...defaults } = host.config;
  const answer = Object.keys(defaults).length > 0 ? { defaults } : {};
  const network = await host.connect();
  // Most test runs end here, before the code for deployments is loaded.
  if (network.inProcess && !(await isFork(network))) return answer;

  const { lookUpDeployment } = await import("../deploy/look-up");
  return { ...answer, ...(await lookUpDeployment(host.layout.root, network, deployments)) };
}

async function isFork({ provider }: Network): Promise<boolean> {
  const metadata = (await provider.request({ method: "hardhat_metadata" })) as { forkedNetwork?: object | null };
  return Boolean(metadata.forkedNetwork);
}
