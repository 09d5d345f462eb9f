import type { Signer } from "ethers";
import { type TestToken, TestToken__factory } from "../../src/generated";
import type { AtlasFixture } from "../../src/testing";
import { FeeToken__factory, SilentToken__factory } from "../../typechain-types";

/** What the user holds of each token, and has approved to Atlas. */
export const FUNDS = 1_000_000n;

/** Tokens of every kind that a swap preset has to handle, with a funded user. */
export async function fundedTokens(atlas: AtlasFixture) {
  const { governance, user } = atlas.accounts;
  const odd = async (Factory: typeof FeeToken__factory | typeof SilentToken__factory) =>
    TestToken__factory.connect(await (await new Factory(governance).deploy()).getAddress(), governance);
  const tokens = {
    plain: await atlas.deployToken(),
    sixDecimal: await atlas.deployToken({ decimals: 6 }),
    silent: await odd(SilentToken__factory),
    fee: await odd(FeeToken__factory),
  };
  for (const token of Object.values(tokens)) await fund(token, user, atlas.addresses.atlas);
  return tokens;
}

async function fund(token: TestToken, user: Signer, spender: string) {
  await token.mint(user, FUNDS);
  await token.connect(user).approve(spender, FUNDS);
}
