import { type AddressLike, ZeroAddress } from "ethers";
import { ethers } from "hardhat";
import { atlasFixture } from "../../src/testing";
import { fundedTokens } from "./swap-tokens";
import { deployUniswapV2 } from "./uniswap-v2";

/** Each side of a pool at a level price. */
export const DEPTH = 10n ** 9n;

/** The odd tokens that arrive whole. */
export const WHOLE_TOKENS = ["sixDecimal", "silent"] as const;

/** Atlas, odd tokens and the real Uniswap V2, for tests of solver presets. `call` is a user's call that does nothing. */
export async function solverMarket() {
  const atlas = await atlasFixture(ethers);
  const { user } = atlas.accounts;
  const ether = async (account: AddressLike) =>
    (await atlas.balanceOf(account, ZeroAddress)) + (await atlas.balanceOf(account, atlas.weth));
  const tokens = await fundedTokens(atlas);
  return { atlas, user, tokens, ether, call: { to: user.address }, ...(await deployUniswapV2(atlas)) };
}
