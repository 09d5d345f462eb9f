import { AtlasError } from "../../base/errors";
import type { Account } from "../../chain/ports";
import { waitForBlock } from "../../chain/reads";
import { type ContractAt, deployContract, readContract } from "../../core/contract";
import { toAddress, toUint } from "../../core/input";
import { abi as oracleAbi } from "../../generated/abi/TestMorphoOracle";
import { creationCode as oracleCode } from "../../generated/bytecode/TestMorphoOracle";
import { hashWords, word } from "../../protocol/encoding";
import { healthOf, toAssetsUp, WAD, withInterest } from "../../protocol/morpho-math";
import { ZERO_ADDRESS } from "../../protocol/operations";
import { newFundedAccount } from "../accounts";
import type { Runtime } from "../runtime";
import { compilePackage, type MakerPackage } from "./compile";
import * as shared from "./shared";
import type { Morpho, MorphoOptions } from "./types";

const PRICE_DECIMALS = 36;
const OPTIONS = [...shared.PAIR_OPTIONS, "lltv"];

export const MORPHO_PACKAGE: MakerPackage = {
  name: "@morpho-org/morpho-blue",
  version: "1.0.0",
  method: "deployMorpho",
  files: ["src/Morpho.sol", "src/mocks/IrmMock.sol"],
};

/** Morpho, and its makers' model of interest for tests, whose yearly rate is the share of the supply that is lent. */
interface MorphoCore {
  morpho: ContractAt;
  irm: ContractAt;
}

/** Deploys Morpho from governance, with one funded market. */
export async function deployMorpho(runtime: Runtime, options: MorphoOptions = {}): Promise<Morpho> {
  shared.checkKeys(options, OPTIONS, "deployMorpho");
  const { rpc, accounts } = runtime;
  const contracts = await compilePackage(MORPHO_PACKAGE);
  const morpho = await deployContract(rpc, accounts.governance, contracts.Morpho, [accounts.governance.address]);
  const irm = await deployContract(rpc, accounts.governance, contracts.IrmMock);
  for (const model of [irm.address, ZERO_ADDRESS]) {
    await shared.sendTo(runtime, accounts.governance, { ...morpho, name: "enableIrm", args: [model] }, "Try again.");
  }
  return createMarket(runtime, { morpho, irm }, options);
}

async function createMarket(runtime: Runtime, core: MorphoCore, options: MorphoOptions): Promise<Morpho> {
  const { rpc, accounts } = runtime;
  const { morpho, irm } = core;
  const send = (account: Account, name: string, args: unknown[], remedy: string): Promise<void> =>
    shared.sendTo(runtime, account, { ...morpho, name, args }, remedy);
  const read = <Value>(name: string, ...args: unknown[]): Promise<Value> =>
    readContract(rpc, { ...morpho, name, args });

  const lltv = toUint(options.lltv ?? (86n * WAD) / 100n, "lltv");
  const { collateral, debt, interest } = await shared.resolvePair(runtime, options);
  const feed = await shared.resolveFeed(runtime, options, 2_000n * shared.DOLLAR);
  const oracle = await deployOracle(runtime, feed, collateral, debt);
  const params = {
    loanToken: debt,
    collateralToken: collateral,
    oracle: oracle.address,
    irm: interest ? irm.address : ZERO_ADDRESS,
    lltv,
  };
  const id = `0x${hashWords(Object.values(params).map(word).join(""))}` as const;
  if (!(await read<boolean>("isLltvEnabled", lltv))) {
    await send(accounts.governance, "enableLltv", [lltv], "Give an lltv below 1e18.");
  }
  await send(accounts.governance, "createMarket", [params], "Check the market's options.");
  const [lender, liquidity] = [await newFundedAccount(rpc), await shared.lendable(runtime, debt)];
  await shared.fundAndApprove(runtime, lender, [debt, liquidity], morpho.address);
  await send(lender, "supply", [params, liquidity, 0n, lender.address, "0x"], "Lend a token that takes no fee.");

  return {
    address: morpho.address,
    morpho: await shared.connect(runtime, morpho),
    id,
    params,
    collateral: await shared.connectToken(runtime, collateral),
    debt: await shared.connectToken(runtime, debt),
    feed: feed.address,
    setPrice: (price) => shared.setPrice(runtime, feed, price),
    async createMarket(more = {}) {
      shared.checkKeys(more, OPTIONS, "createMarket");
      return createMarket(runtime, core, { ...more, debt: more.debt ?? debt });
    },
    async healthOf(borrower) {
      const [, shares, pledged] = await read<bigint[]>("position", id, await toAddress(borrower, "borrower"));
      const market = await read<bigint[]>("market", id);
      const rate = { ...irm, name: "borrowRateView", args: [params, market] };
      // No view of Morpho's includes the interest since a market's last update.
      const seconds = BigInt((await waitForBlock(rpc)).timestamp) - market[4];
      const assets = withInterest(market[2], interest ? await readContract<bigint>(rpc, rate) : 0n, seconds);
      const price = await readContract<bigint>(rpc, { ...oracle, name: "price" });
      return healthOf(pledged, toAssetsUp(shares, { assets, shares: market[3] }), price, lltv);
    },
    async openPosition(position) {
      shared.checkKeys(position, ["collateral", "debt"], "openPosition");
      const [pledged, owed] = [toUint(position.collateral, "collateral", 128), toUint(position.debt, "debt", 128)];
      const borrower = await newFundedAccount(rpc);
      const { address } = borrower;
      await shared.fundAndApprove(runtime, borrower, [collateral, pledged], morpho.address);
      await send(borrower, "supplyCollateral", [params, pledged, address, "0x"], "Supply more than zero.");
      const remedy = "Borrow within the market's lltv. To sink a position, open it first and then move the price.";
      if (owed > 0n) await send(borrower, "borrow", [params, owed, 0n, address, address], remedy);
      return address;
    },
  };
}

async function deployOracle(
  runtime: Runtime,
  feed: shared.Feed,
  collateral: string,
  debt: string,
): Promise<ContractAt> {
  const [pledged, lent] = [await shared.decimalsOf(runtime, collateral), await shared.decimalsOf(runtime, debt)];
  const exponent = PRICE_DECIMALS + lent - pledged - feed.decimals;
  if (exponent < 0) {
    const summary = "The collateral and its feed have more decimals than Morpho's price can hold.";
    throw new AtlasError("INVALID_ARGUMENT", summary, "Give either of them fewer.");
  }
  const code = { abi: oracleAbi, creationCode: oracleCode };
  return deployContract(runtime.rpc, runtime.accounts.governance, code, [feed.address, 10n ** BigInt(exponent)]);
}
