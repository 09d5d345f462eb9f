import { address as addressRule } from "../base/address";
import { AtlasError } from "../base/errors";
import { check } from "../base/input";
import { readWords } from "../core/read";
import { encodeCall } from "../protocol/encoding";
import { KNOWN_WETH } from "../protocol/known-weth";
import type { AtlasSources } from "./find-atlas";
import type { ChainInfo } from "./network/identify";

/** Looks for the wrapped native token as `findAtlas` looks for Atlas. `given` is the value of `--weth`. */
export async function findWeth(
  chain: ChainInfo,
  { given, configured, record }: AtlasSources,
): Promise<string | undefined> {
  const isToken = async (address: string): Promise<boolean> =>
    (await readWords(chain.rpc, address, encodeCall("decimals()"))).at(0) === 18n;
  const chosen = given?.trim() ?? configured?.weth ?? record.weth;
  if (chosen === undefined) {
    const listed = KNOWN_WETH[chain.id];
    return listed && (await isToken(listed)) ? listed : undefined;
  }

  const address = check(addressRule, chosen, "--weth");
  if (await isToken(address)) return address;
  const summary = `${address} is not the wrapped native token of chain ${chain.id}: it is no token with 18 decimals.`;
  throw new AtlasError("WETH_NOT_FOUND", summary, remedy(chain));
}

/** The error for a chain on which `findWeth` found nothing. */
export function wethNotFound(chain: ChainInfo): AtlasError {
  const summary = `No wrapped native token is known on network ${chain.name} (chain ${chain.id}).`;
  return new AtlasError("WETH_NOT_FOUND", summary, `${remedy(chain)} --deploy-runtime deploys our test WETH instead.`);
}

function remedy({ id }: ChainInfo): string {
  return `Pass --weth ADDRESS, or set atlas.deployments[${id}].weth in the Hardhat config.`;
}
