import { AtlasError } from "../base/errors";
import { type ContractAt, deployContract, writeContract } from "../core/contract";
import { type AddressLike, type BigNumberish, toAddress, toUint } from "../core/input";
import { abi as marketAbi } from "../generated/abi/TestLendingMarket";
import { abi as poolAbi } from "../generated/abi/TestPool";
import { abi as feedAbi } from "../generated/abi/TestPriceFeed";
import { abi as routerAbi } from "../generated/abi/TestRouter";
import { creationCode as marketCode } from "../generated/bytecode/TestLendingMarket";
import { creationCode as poolCode } from "../generated/bytecode/TestPool";
import { creationCode as feedCode } from "../generated/bytecode/TestPriceFeed";
import { creationCode as routerCode } from "../generated/bytecode/TestRouter";
import { assertKnown } from "./bid";
import type { LibraryTypes, PlainTypes } from "./library";
import { provide, type TokenDeps } from "./tokens";

/** WETH or a test token, and how much of it a pool starts with. */
type Reserve<Types extends LibraryTypes = PlainTypes> = readonly [token: Types["addressLike"], amount: BigNumberish];

interface PriceFeedOptions {
  price: BigNumberish;
  decimals?: number;
}

interface LendingMarketOptions<Types extends LibraryTypes = PlainTypes> {
  collateral: Types["addressLike"];
  debt: Types["addressLike"];
  feed: Types["addressLike"];
}

/** Small stand-ins for the apps that modules and solvers work with. Governance deploys and owns them. */
export interface Markets<Types extends LibraryTypes> {
  /** Deploys a funded pool that swaps as a Uniswap V2 pair does. */
  deployPool(a: Reserve<Types>, b: Reserve<Types>): Promise<Types["contracts"]["TestPool"]>;
  /** Deploys a router that swaps as Uniswap V2's does, through these pools. */
  deployRouter(...pools: Types["addressLike"][]): Promise<Types["contracts"]["TestRouter"]>;
  /** Deploys a feed that reads as Chainlink's do, with 8 decimals unless given. */
  deployPriceFeed(options: PriceFeedOptions): Promise<Types["contracts"]["TestPriceFeed"]>;
  /** Deploys a market that lends `debt` against `collateral`, with plenty to lend. `feed` prices the collateral. */
  deployLendingMarket(options: LendingMarketOptions<Types>): Promise<Types["contracts"]["TestLendingMarket"]>;
}

const LENDABLE = 10n ** 27n;

/** Deploys and funds a pool. */
export async function deployPool(deps: TokenDeps, a: Reserve, b: Reserve): Promise<ContractAt> {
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
  const { governance } = deps.accounts;
  const pool = await deployContract(deps.rpc, governance, { abi: poolAbi, creationCode: poolCode }, tokens);
  for (const side of [0, 1]) await provide(deps, tokens[side], pool.address, amounts[side]);
  await writeContract(deps.rpc, governance, { ...pool, name: "mint", args: [governance.address] }, "Opening the pool");
  return pool;
}

/** Deploys a router, and lists the pools in it. */
export async function deployRouter({ rpc, weth, accounts }: TokenDeps, pools: AddressLike[]): Promise<ContractAt> {
  const router = await deployContract(rpc, accounts.governance, { abi: routerAbi, creationCode: routerCode }, [weth]);
  for (const pool of pools) {
    const listing = { ...router, name: "listPool", args: [await toAddress(pool, "A router's pool")] };
    await writeContract(rpc, accounts.governance, listing, "Listing the pool");
  }
  return router;
}

/** Deploys a price feed. */
export async function deployPriceFeed({ rpc, accounts }: TokenDeps, options: PriceFeedOptions): Promise<ContractAt> {
  assertKnown(Object.keys(options ?? {}), ["price", "decimals"], "an option of deployPriceFeed");
  const args = [toUint(options?.price, "price", 255), toUint(options.decimals ?? 8, "decimals", 8)];
  return deployContract(rpc, accounts.governance, { abi: feedAbi, creationCode: feedCode }, args);
}

/** Deploys and funds a lending market. */
export async function deployLendingMarket(deps: TokenDeps, options: LendingMarketOptions): Promise<ContractAt> {
  const parts = ["collateral", "debt", "feed"] as const;
  assertKnown(Object.keys(options ?? {}), parts, "an option of deployLendingMarket");
  const [collateral, debt, feed] = await Promise.all(parts.map((part) => toAddress(options?.[part], part)));
  const code = { abi: marketAbi, creationCode: marketCode };
  const market = await deployContract(deps.rpc, deps.accounts.governance, code, [collateral, debt, feed]);
  await provide(deps, debt, market.address, LENDABLE);
  return market;
}
