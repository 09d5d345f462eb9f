import { isAtlasError } from "../base/errors";
import { isRpcError } from "../chain/errors";
import type { Rpc } from "../chain/ports";
import { getCode } from "../chain/reads";
import { warnOnce } from "../base/warn";
import type { DeploymentAnswer } from "../protocol/deployment-answer";
import { sameAddress } from "../protocol/operations";
import { knownDeployment } from "../protocol/address-book";
import type { ForkPoint } from "../chain/fork";
import { KNOWN_WETH } from "../protocol/known-weth";

/** What is on the chain already. The plugin knows the config and the record; without it, there is only the book. */
export async function findExisting(rpc: Rpc, fork?: ForkPoint): Promise<DeploymentAnswer> {
  const answer = await rpc.request<DeploymentAnswer | null>("atlas_deployment").catch((error: unknown) => {
    // A node without the plugin refuses the method. Any other error is the plugin's, about the config or the record.
    if (isAtlasError(error) && !isRpcError(error)) throw error;
    return undefined;
  });
  if (!fork) return answer ?? {};

  const listed = knownDeployment(fork.chainId);
  const book = listed && (await getCode(rpc, listed.atlas)) !== "0x" ? listed : undefined;
  if (!answer) return { addresses: book, weth: KNOWN_WETH[fork.chainId] };
  // A fork that reports another id than its chain's hides the book's Sorter from connectAtlas.
  const isListed = book && answer.addresses && sameAddress(book.atlas, answer.addresses.atlas);
  return isListed ? { ...answer, addresses: { sorter: book.sorter, ...answer.addresses! } } : answer;
}

/** The config's settings for a new runtime. One that is deployed regardless must not fail over the chain's own Atlas. */
export async function findDefaults(rpc: Rpc): Promise<DeploymentAnswer> {
  const answer = await findExisting(rpc).catch(() => undefined);
  return { defaults: answer?.defaults };
}

/** Says once that the tests on a fork are not running against a deployed Atlas, as their author may believe. */
export function warnOfNoAtlas({ chainId, block }: ForkPoint): void {
  const message =
    `No Atlas is known on chain ${chainId} at block ${block}, so atlasFixture deploys the bundled runtime on the fork. ` +
    `To test against a deployed one, set atlas.deployments[${chainId}] in the Hardhat config, or fork a later block.`;
  warnOnce(message);
}
