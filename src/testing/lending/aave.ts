import { min } from "../../base/bigint";
import { AtlasError } from "../../base/errors";
import { check, integer, rule } from "../../base/input";
import type { Account } from "../../chain/ports";
import { readContract } from "../../core/contract";
import { type AddressLike, toAddress, toUint } from "../../core/input";
import { word } from "../../protocol/encoding";
import { newFundedAccount } from "../accounts";
import type { Runtime } from "../runtime";
import { AAVE_PACKAGE, type AaveCore, deployAaveCore } from "./aave-core";
import { compilePackage } from "./compile";
import * as shared from "./shared";
import type { Aave, AaveEModeOptions, AaveOptions, AaveReserveOptions, AaveTerms, Amounts } from "./types";

const TERMS = ["ltv", "threshold", "bonus"];
const VARIABLE_RATE = 2n;
/** The optimal use, the base rate and the two slopes, in basis points. */
const RATES = { with: [9_000, 200, 400, 6_000], without: [9_000, 0, 0, 0] };
const LIST = rule<readonly never[]>("a list", "Put its entries in square brackets.", Array.isArray);
const TERMS_REMEDY = "Keep ltv at most threshold, bonus above 10000, and threshold times bonus at most 100%.";

interface Reserve {
  feed: shared.Feed;
  terms: bigint[];
  protocolFee: bigint;
}

/** Deploys Aave with its reserves, and funds them. */
export async function deployAave(runtime: Runtime, options: AaveOptions = {}): Promise<Aave> {
  shared.checkKeys(options, [...shared.PAIR_OPTIONS, ...TERMS, "protocolFee", "reserves", "eModes"], "deployAave");
  const eModes: readonly AaveEModeOptions[] = check(LIST, options.eModes ?? [], "eModes");
  const contracts = await compilePackage(AAVE_PACKAGE);
  const { collateral, debt, interest } = await shared.resolvePair(runtime, options);
  const reserves = await resolveReserves(runtime, options, collateral, debt);
  const sources = new Map([...reserves].map(([token, { feed }]) => [token, feed.address]));
  const core = await deployAaveCore(runtime, contracts, sources);
  for (const [token, reserve] of reserves) await addReserve(runtime, core, token, reserve, interest);
  for (const [index, eMode] of eModes.entries()) await addEMode(runtime, core, index + 1, eMode, [...reserves.keys()]);

  async function listed(token: AddressLike): Promise<string> {
    const address = await toAddress(token, "A token");
    if (reserves.has(address)) return address;
    throw new AtlasError("INVALID_ARGUMENT", `${address} is not a reserve of this Aave.`, "Add it to reserves.");
  }
  async function toList(amounts: Amounts, token: string, name: string): Promise<[string, bigint][]> {
    if (typeof amounts !== "object") return [[token, toUint(amounts, name)]];
    const pairs = check(LIST, amounts, name).map((pair) => check(LIST, pair, `An entry of ${name}`));
    return Promise.all(pairs.map(async ([each, amount]) => [await listed(each), toUint(amount, name)]));
  }

  return {
    address: core.pool.address,
    pool: await shared.connect(runtime, core.pool),
    oracle: await shared.connect(runtime, core.oracle),
    configurator: await shared.connect(runtime, core.configurator),
    collateral: await shared.connectToken(runtime, collateral),
    debt: await shared.connectToken(runtime, debt),
    feed: sources.get(collateral)!,
    setPrice: async (price, token = collateral) =>
      shared.setPrice(runtime, reserves.get(await listed(token))!.feed, price),
    async healthOf(borrower) {
      const args = [await toAddress(borrower, "borrower")];
      return (await readContract<bigint[]>(runtime.rpc, { ...core.pool, name: "getUserAccountData", args }))[5];
    },
    async openPosition(position) {
      shared.checkKeys(position, ["collateral", "debt", "eMode"], "openPosition");
      const eMode = check(integer(0, 255), position.eMode ?? 0, "eMode");
      const pledged = await toList(position.collateral, collateral, "collateral");
      const owed = await toList(position.debt, debt, "debt");
      const borrower = await newFundedAccount(runtime.rpc);
      const send = (name: string, args: unknown[], remedy: string): Promise<void> =>
        shared.sendTo(runtime, borrower, { ...core.pool, name, args }, remedy);
      if (eMode !== 0) await send("setUserEMode", [eMode], "Give the place of a category in eModes, counting from 1.");
      for (const amount of pledged) await supply(runtime, core, borrower, amount);
      const remedy = "Borrow within the collateral's ltv. To sink a position, open it first and then move the price.";
      for (const [token, amount] of owed) {
        if (amount > 0n) await send("borrow", [token, amount, VARIABLE_RATE, 0, borrower.address], remedy);
      }
      return borrower.address;
    },
  };
}

async function resolveReserves(
  runtime: Runtime,
  options: AaveOptions,
  collateral: string,
  debt: string,
): Promise<Map<string, Reserve>> {
  const given = new Map<string, Omit<AaveReserveOptions, "token">>([
    [collateral, options],
    [debt, {}],
  ]);
  for (const reserve of check(LIST, options.reserves ?? [], "reserves") as readonly AaveReserveOptions[]) {
    shared.checkKeys(reserve, ["token", "price", "feed", ...TERMS, "protocolFee"], "a reserve");
    given.set(await toAddress(reserve.token, "A reserve's token"), reserve);
  }
  const prices = { [collateral]: 2_000n * shared.DOLLAR, [debt]: shared.DOLLAR };
  const reserves = new Map<string, Reserve>();
  for (const [token, reserve] of given) {
    const feed = await shared.resolveFeed(runtime, reserve, prices[token]);
    if (feed.decimals !== 8) {
      const summary = `Aave reads prices with 8 decimals, and the feed ${feed.address} has ${feed.decimals}.`;
      throw new AtlasError("INVALID_ARGUMENT", summary, "Give a feed with 8 decimals.");
    }
    const protocolFee = toUint(reserve.protocolFee ?? 1_000, "protocolFee", 16);
    reserves.set(token, { feed, terms: toTerms(reserve, [8_000n, 8_300n, 10_500n]), protocolFee });
  }
  return reserves;
}

function toTerms({ ltv, threshold, bonus }: AaveTerms, defaults: readonly bigint[]): bigint[] {
  const limit = toUint(threshold ?? defaults[1], "threshold", 16);
  return [toUint(ltv ?? min(defaults[0], limit), "ltv", 16), limit, toUint(bonus ?? defaults[2], "bonus", 16)];
}

function configure(runtime: Runtime, { configurator }: AaveCore, name: string, ...args: unknown[]): Promise<void> {
  return shared.sendTo(runtime, runtime.accounts.governance, { ...configurator, name, args }, TERMS_REMEDY);
}

async function addReserve(
  runtime: Runtime,
  core: AaveCore,
  token: string,
  { terms, protocolFee }: Reserve,
  interest: boolean,
): Promise<void> {
  const liquidity = await shared.lendable(runtime, token);
  const reserve = {
    aTokenImpl: core.aTokenImpl,
    variableDebtTokenImpl: core.variableDebtTokenImpl,
    underlyingAsset: token,
    aTokenName: "Aave deposit",
    aTokenSymbol: "aToken",
    variableDebtTokenName: "Aave debt",
    variableDebtTokenSymbol: "debtToken",
    params: "0x",
    interestRateData: `0x${(interest ? RATES.with : RATES.without).map((rate) => word(rate)).join("")}`,
  };
  await configure(runtime, core, "initReserves", [reserve]);
  await configure(runtime, core, "configureReserveAsCollateral", token, ...terms);
  await configure(runtime, core, "setLiquidationProtocolFee", token, protocolFee);
  await configure(runtime, core, "setReserveBorrowing", token, true);
  await configure(runtime, core, "setReserveFlashLoaning", token, true);
  await supply(runtime, core, await newFundedAccount(runtime.rpc), [token, liquidity]);
}

async function addEMode(
  runtime: Runtime,
  core: AaveCore,
  id: number,
  eMode: AaveEModeOptions,
  reserves: readonly string[],
): Promise<void> {
  shared.checkKeys(eMode, [...TERMS, "collaterals", "debts"], "an eMode");
  await configure(runtime, core, "setEModeCategory", id, ...toTerms(eMode, [9_300n, 9_500n, 10_100n]), `eMode ${id}`);
  const setters = { collaterals: "setAssetCollateralInEMode", debts: "setAssetBorrowableInEMode" };
  for (const side of ["collaterals", "debts"] as const) {
    for (const token of check(LIST, eMode[side] ?? reserves, side)) {
      await configure(runtime, core, setters[side], await toAddress(token, `One of ${side}`), id, true);
    }
  }
}

async function supply(runtime: Runtime, { pool }: AaveCore, account: Account, amount: [string, bigint]): Promise<void> {
  await shared.fundAndApprove(runtime, account, amount, pool.address);
  const request = { ...pool, name: "supply", args: [...amount, account.address, 0] };
  await shared.sendTo(runtime, account, request, "Supply more than zero, of a token that takes no fee.");
}
