// What the fixtures of Aave and Morpho share: tokens, feeds, and accounts that pay in.
import { AtlasError } from "../../base/errors";
import { boolean, check, object } from "../../base/input";
import { printable } from "../../base/text";
import { call } from "../../chain/call";
import type { Account } from "../../chain/ports";
import { type ContractAt, encodeFunction, readContract, tryReadContract, writeContract } from "../../core/contract";
import { type AddressLike, type BigNumberish, toAddress, toUint } from "../../core/input";
import { transact } from "../../core/send";
import { abi as feedAbi } from "../../generated/abi/TestPriceFeed";
import { abi as tokenAbi } from "../../generated/abi/TestToken";
import { decodeRevert } from "../../protocol/revert";
import { assertKnown } from "../bid";
import { deployPriceFeed } from "../markets";
import type { Runtime } from "../runtime";
import { deployToken, provide } from "../tokens";
import type { PairOptions, PriceOptions } from "./types";

export const DOLLAR = 10n ** 8n;
export const PAIR_OPTIONS = ["collateral", "debt", "price", "feed", "interest"];
const LENDABLE_TOKENS = 10n ** 9n;
/** An estimate can be short: made in the second of a market's last update, it leaves out the accrual of interest. */
const MARKET_GAS = 5_000_000n;

/** A feed, and whether the fixture deployed it. */
export interface Feed {
  address: string;
  decimals: number;
  isOwn: boolean;
}

/** Refuses anything but an object with some of these keys. */
export function checkKeys(value: unknown, keys: readonly string[], name: string): void {
  assertKnown(Object.keys(check(object, value, `The argument of ${name}`)), keys, `an option of ${name}`);
}

/** The two tokens of a market, and whether it charges interest. */
export async function resolvePair(
  runtime: Runtime,
  options: PairOptions,
): Promise<{ collateral: string; debt: string; interest: boolean }> {
  const interest = check(boolean, options.interest ?? false, "interest");
  const collateral = await toAddress(options.collateral ?? runtime.weth, "collateral");
  const given = options.debt ?? (await deployToken(runtime, { name: "USD Coin", symbol: "USDC", decimals: 6 })).address;
  const debt = await toAddress(given, "debt");
  if (collateral !== debt) return { collateral, debt, interest };
  throw new AtlasError("INVALID_ARGUMENT", "collateral and debt are the same token.", "Give two different tokens.");
}

/** The feed that was given, or a new one. */
export async function resolveFeed(runtime: Runtime, { price, feed }: PriceOptions, fallback?: bigint): Promise<Feed> {
  if (feed === undefined) {
    const { address } = await deployPriceFeed(runtime, { price: price ?? fallback! });
    return { address, decimals: 8, isOwn: true };
  }
  if (price !== undefined) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      "price and feed both say where the price comes from.",
      "Give one of them.",
    );
  }
  const at = { address: await toAddress(feed, "feed"), abi: feedAbi };
  await readContract(runtime.rpc, { ...at, name: "latestRoundData" });
  return { address: at.address, decimals: await readContract(runtime.rpc, { ...at, name: "decimals" }), isOwn: false };
}

/** Starts a new round of a feed. */
export async function setPrice({ rpc, accounts }: Runtime, feed: Feed, price: BigNumberish): Promise<void> {
  const update = { address: feed.address, abi: feedAbi, name: "update", args: [toUint(price, "price", 255)] };
  // A feed from `deployPriceFeed` works too, though it was given from outside.
  const isUpdater = { ...update, name: "isUpdater", args: [accounts.governance.address] };
  if (!feed.isOwn && (await tryReadContract(rpc, isUpdater)) !== true) {
    const remedy = "Move the price through that feed, as with the reports of atlas.svr().";
    throw new AtlasError("INVALID_ARGUMENT", "setPrice cannot move a feed that you gave.", remedy);
  }
  await writeContract(rpc, accounts.governance, update, "Setting the price");
}

/** A token's decimals. */
export function decimalsOf({ rpc }: Runtime, token: string): Promise<number> {
  return readContract(rpc, { address: token, abi: tokenAbi, name: "decimals" });
}

/** How much of a token a market starts with. */
export async function lendable(runtime: Runtime, token: string): Promise<bigint> {
  return LENDABLE_TOKENS * 10n ** BigInt(await decimalsOf(runtime, token));
}

/** Creates tokens for an account, and has it approve a market for them. */
export async function fundAndApprove(
  runtime: Runtime,
  account: Account,
  [token, amount]: readonly [string, bigint],
  market: string,
): Promise<void> {
  await provide(runtime, token, account.address, amount);
  // A token that returns nothing, as USDT does, passes too: no result is read.
  const approval = { address: token, abi: tokenAbi, name: "approve", args: [market, amount] };
  await writeContract(runtime.rpc, account, approval, "Approving the market");
}

/** Sends a call to a market. If it reverts, the error says `remedy`. */
export async function sendTo(
  { rpc }: Runtime,
  account: Account,
  request: ContractAt & { name: string; args: unknown[] },
  remedy: string,
): Promise<void> {
  const { address, abi, name, args } = request;
  const transaction = { to: address, data: encodeFunction(abi, name, args), gasLimit: MARKET_GAS };
  const { reverted, data } = await call(rpc, { ...transaction, from: account.address });
  if (!reverted) return void (await transact(rpc, account, transaction, `${name}()`));
  const { lendingErrorName } = await import("../../explain");
  const known = decodeRevert(data);
  const error = lendingErrorName(data) ?? (known.name ? `${known.name}(${printable(known.args.join(", "))})` : data);
  throw new AtlasError("TRANSACTION_REVERTED", `${name}() reverts with ${printable(error)}. Nothing was sent.`, remedy);
}

/** The library's object for a contract, connected to governance. */
export function connect({ library, signers }: Runtime, { address, abi }: ContractAt): Promise<unknown> {
  return library.toContract({ address, abi }, signers[0]);
}

/** The library's object for a token. */
export async function connectToken(runtime: Runtime, token: AddressLike): Promise<unknown> {
  return connect(runtime, { address: await toAddress(token, "token"), abi: tokenAbi });
}
