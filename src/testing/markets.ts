import type { AddressLike, BigNumberish, Signer } from "ethers";
import {
  type TestLendingMarket,
  TestLendingMarket__factory,
  type TestPool,
  TestPool__factory,
  type TestPriceFeed,
  TestPriceFeed__factory,
  type TestRouter,
  TestRouter__factory,
  type TestWETH,
} from "../generated";
import { AtlasError } from "../base/errors";
import { toAddress, toUint } from "../core/input";
import { transact } from "../adapters/ethers/transact";
import { assertKnown } from "./bid";
import { provide } from "./tokens";

/** WETH or a test token, and how much of it a pool starts with. */
type Reserve = readonly [token: AddressLike, amount: BigNumberish];

/** Small stand-ins for the apps that modules and solvers work with. Governance deploys and owns them. */
export interface Markets {
  /** Deploys a funded pool that swaps as a Uniswap V2 pair does. */
  deployPool(a: Reserve, b: Reserve): Promise<TestPool>;
  /** Deploys a router that swaps as Uniswap V2's does, through these pools. */
  deployRouter(...pools: AddressLike[]): Promise<TestRouter>;
  /** Deploys a feed that reads as Chainlink's do, with 8 decimals unless given. */
  deployPriceFeed(options: { price: BigNumberish; decimals?: number }): Promise<TestPriceFeed>;
  /** Deploys a market that lends `debt` against `collateral`, with plenty to lend. `feed` prices the collateral. */
  deployLendingMarket(options: {
    collateral: AddressLike;
    debt: AddressLike;
    feed: AddressLike;
  }): Promise<TestLendingMarket>;
}

const LENDABLE = 10n ** 27n;

/** The market helpers of a fixture. */
export function markets(governance: Signer, weth: TestWETH): Markets {
  return {
    async deployPool(a, b) {
      if (!Array.isArray(a) || !Array.isArray(b)) {
        const remedy = "Write deployPool([tokenA, amountA], [tokenB, amountB]).";
        throw new AtlasError("INVALID_ARGUMENT", "A pool needs two tokens, each with its amount.", remedy);
      }
      const reserves: Reserve[] = [a, b];
      const tokens = await Promise.all(reserves.map(([token]) => toAddress(token, "A pool's token")));
      const amounts = reserves.map(([, amount]) => toUint(amount, "A pool's reserve", 112));
      if (tokens[0] === tokens[1] || amounts.includes(0n)) {
        const remedy = "Give two different tokens, each with an amount above zero.";
        throw new AtlasError("INVALID_ARGUMENT", "This pool would have nothing to swap.", remedy);
      }
      const pool = await (await new TestPool__factory(governance).deploy(tokens[0], tokens[1])).waitForDeployment();
      for (const side of [0, 1]) await provide(weth, tokens[side], await pool.getAddress(), amounts[side]);
      await transact(governance, await pool.mint.populateTransaction(governance), "Opening the pool");
      return pool;
    },

    async deployRouter(...pools) {
      const router = await (await new TestRouter__factory(governance).deploy(weth)).waitForDeployment();
      for (const pool of pools) {
        const listing = await router.listPool.populateTransaction(await toAddress(pool, "A router's pool"));
        await transact(governance, listing, "Listing the pool");
      }
      return router;
    },

    async deployPriceFeed(options) {
      assertKnown(Object.keys(options ?? {}), ["price", "decimals"], "an option of deployPriceFeed");
      const args = [toUint(options?.price, "price", 255), toUint(options.decimals ?? 8, "decimals", 8)] as const;
      return (await new TestPriceFeed__factory(governance).deploy(...args)).waitForDeployment();
    },

    async deployLendingMarket(options) {
      const parts = ["collateral", "debt", "feed"] as const;
      assertKnown(Object.keys(options ?? {}), parts, "an option of deployLendingMarket");
      const [collateral, debt, feed] = await Promise.all(parts.map((part) => toAddress(options?.[part], part)));
      const market = await new TestLendingMarket__factory(governance).deploy(collateral, debt, feed);
      await provide(weth, debt, await market.getAddress(), LENDABLE);
      return market.waitForDeployment();
    },
  };
}
