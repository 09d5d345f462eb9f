import { MaxUint256, parseEther } from "ethers";
import type { AtlasFixture } from "../../src/testing";

const DEPTH = parseEther("100");

/** Two level pools, a user's swap that parts them, and what an arbitrage bot needs to know. */
export async function arbitrageMarket(atlas: AtlasFixture) {
  const [module, token] = [await atlas.mockModule(), await atlas.deployToken()];
  const pool = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);
  const other = await atlas.deployPool([atlas.weth, DEPTH], [token, DEPTH]);
  const router = await atlas.deployRouter(pool);
  const swap = router.swapExactETHForTokens.populateTransaction;
  const call = await swap(0n, [atlas.weth, token], atlas.accounts.user, MaxUint256, { value: DEPTH / 10n });
  const variables = { POOL: String(pool.target), OTHER_POOL: String(other.target) };
  return { module, swap: { module, call }, variables };
}
