import { ethersRpc } from "../adapters/ethers/rpc";
import { isAtlasError } from "../base/errors";
import { warnOnce } from "../base/warn";
import type { DeploymentAnswer } from "../protocol/deployment-answer";
import { sameAddress } from "../protocol/operations";
import { knownDeployment } from "../protocol/address-book";
import type { ForkPoint } from "../chain/fork";
import { KNOWN_WETH } from "../protocol/known-weth";
import type { DevProvider } from "./accounts";

/** Has the chain layer skip its retries and nonce reads on Hardhat 3's in-process chain. It must come before any use. */
export async function noteInProcess(provider: DevProvider): Promise<void> {
  // Hardhat 2's provider names its network, and any other provider is of a node.
  if (provider.constructor.name !== "HardhatEthersProvider" || "_networkName" in provider) return;
  const inProcess: unknown = await provider.send("atlas_inProcess", []).catch(() => false);
  ethersRpc(provider, { inProcess: inProcess === true });
}

/** What is on the chain already. The plugin knows the config and the record; without it, there is only the book. */
export async function findExisting(provider: DevProvider, fork?: ForkPoint): Promise<DeploymentAnswer> {
  const answer = (await provider.send("atlas_deployment", []).catch((error: unknown) => {
    if (isAtlasError(error)) throw error;
  })) as DeploymentAnswer | null | undefined;
  if (!fork) return answer ?? {};

  const listed = knownDeployment(fork.chainId);
  const book = listed && (await provider.getCode(listed.atlas)) !== "0x" ? listed : undefined;
  if (!answer) return { addresses: book, weth: KNOWN_WETH[fork.chainId] };
  // A fork that reports another id than its chain's hides the book's Sorter from connectAtlas.
  const isListed = book && answer.addresses && sameAddress(book.atlas, answer.addresses.atlas);
  return isListed ? { ...answer, addresses: { sorter: book.sorter, ...answer.addresses! } } : answer;
}

/** The config's settings for a new runtime. One that is deployed regardless must not fail over the chain's own Atlas. */
export async function findDefaults(provider: DevProvider): Promise<DeploymentAnswer> {
  const answer = await findExisting(provider).catch(() => undefined);
  return { defaults: answer?.defaults };
}

/** Says once that the tests on a fork are not running against a deployed Atlas, as their author may believe. */
export function warnOfNoAtlas({ chainId, block }: ForkPoint): void {
  const message =
    `No Atlas is known on chain ${chainId} at block ${block}, so atlasFixture deploys the bundled runtime on the fork. ` +
    `To test against a deployed one, set atlas.deployments[${chainId}] in the Hardhat config, or fork a later block.`;
  warnOnce(message);
}
