import type { AtlasFixture } from "../../src/testing";

/** What the user holds of each token, and has approved to Atlas. */
export const FUNDS = 1_000_000n;

/** Tokens of every kind that a swap preset has to handle, with a funded user. */
export async function fundedTokens(atlas: AtlasFixture) {
  const { user } = atlas.accounts;
  const tokens = {
    plain: await atlas.deployToken(),
    sixDecimal: await atlas.deployToken({ decimals: 6 }),
    silent: await atlas.deployToken({ kind: "no-return", decimals: 6 }),
    fee: await atlas.deployToken({ kind: "fee" }),
  };
  for (const token of Object.values(tokens)) {
    await token.mint(user, FUNDS);
    await token.connect(user).approve(atlas.addresses.atlas, FUNDS);
  }
  return tokens;
}
