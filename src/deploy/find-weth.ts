import { TestWETH__factory } from "../generated";
import { AtlasError } from "../protocol/errors";
import { tryRead } from "../sdk/chain";
import { toAddress } from "../sdk/input";
import type { AtlasSources } from "./find-atlas";
import type { Chain } from "./network/chain";

const OP_STACK = "0x4200000000000000000000000000000000000006";

/** The wrapped native token of some chains that have Atlas. */
export const KNOWN_WETH: Readonly<Record<number, string | undefined>> = {
  56: "0xbb4CdB9CBd36B01bD1cBaEBF2De08d9173bc095c",
  130: OP_STACK,
  137: "0x0d500B1d8E8eF31E21C99d1Db9A6444d3ADf1270",
  1301: OP_STACK,
  8453: OP_STACK,
  42161: "0x82aF49447D8a07e3bd95BD0d56f35241523fBab1",
  84532: OP_STACK,
  421614: "0x980B62Da83eFf3D4576C647993b0c1D7faf17c73",
};

/** Looks for the wrapped native token as `findAtlas` looks for Atlas. `given` is the value of `--weth`. */
export async function findWeth(chain: Chain, { given, configured, record }: AtlasSources): Promise<string | undefined> {
  const isToken = async (address: string): Promise<boolean> =>
    (await tryRead(TestWETH__factory.connect(address, chain.provider).decimals())) === 18n;
  const chosen = given?.trim() ?? configured?.weth ?? record.weth;
  if (chosen === undefined) {
    const listed = KNOWN_WETH[chain.id];
    return listed && (await isToken(listed)) ? listed : undefined;
  }

  const address = await toAddress(chosen, "--weth");
  if (await isToken(address)) return address;
  const summary = `${address} is not the wrapped native token of chain ${chain.id}: it is no token with 18 decimals.`;
  throw new AtlasError("WETH_NOT_FOUND", summary, remedy(chain));
}

/** The error for a chain on which `findWeth` found nothing. */
export function wethNotFound(chain: Chain): AtlasError {
  const summary = `No wrapped native token is known on network ${chain.name} (chain ${chain.id}).`;
  return new AtlasError("WETH_NOT_FOUND", summary, remedy(chain));
}

function remedy({ id }: Chain): string {
  return `Pass --weth ADDRESS, or set atlas.deployments[${id}].weth in the Hardhat config.`;
}
