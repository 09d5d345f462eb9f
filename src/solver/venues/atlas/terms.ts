import { dataLength, ZeroAddress } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { max } from "../../../base/bigint";
import { getBlockNumber } from "../../../chain/reads";
import { readNumber } from "../../../core/read";
import { blankSolverOperation, blankUserOperation } from "../../../protocol/blank";
import { encodeCall } from "../../../protocol/encoding";
import { hasFlag } from "../../../protocol/flags";
import { maxWinCharge, metacallGasLimit, type SolverGas, solverLiability } from "../../../protocol/gas";
import type { PartialUserOperation } from "../../../protocol/gateway-wire";
import type { ModuleConfig, SolverOperation, UserOperation } from "../../../protocol/operations";
import { readRollupCost, type RollupCost, rollupGasOf } from "./rollup-gas";
import { withLimits } from "./turn-limits";
import type { AtlasBid } from "./types";

/** What a hidden call is taken to be. An oracle's report is a few kilobytes. */
const HIDDEN_CALL = `0x${"00".repeat(4_096)}`;
/** Each further bid in a metacall adds to every solver's liability, and nobody is told how many there are. */
const RIVALS = 15;
const RIVAL_BYTES = 608n;
/** The calldata of a metacall with one bid, without the user's and the solver's data. */
const FIXED_BYTES = 1_806n;
/** The liability grows with the bundler's gas limit and the charge does not, so a roomy limit must not fail a bid. */
const GAS_CAP_HEADROOM = 4n;

/** What the chain says about bidding on a module. It is read ahead, so that a bid waits for no request. */
export interface AuctionTerms {
  module: ModuleConfig;
  atlasSurchargeRate: bigint;
  rollupCost: RollupCost;
  /** A block that was mined before any auction that gets these terms. */
  block: number;
}

/** Reads each module's terms, by its checksummed address. */
export async function readTerms(client: AtlasClient, modules: readonly string[]): Promise<Map<string, AuctionTerms>> {
  const [block, atlasSurchargeRate, rollupCost, ...configs] = await Promise.all([
    getBlockNumber(client.rpc),
    readNumber(client.rpc, client.addresses.atlas, encodeCall("getAtlasSurchargeRate()")),
    readRollupCost(client),
    ...modules.map((module) => client.readModule(module)),
  ]);
  const shared = { block, atlasSurchargeRate, rollupCost };
  return new Map(configs.map((module) => [module.address, { ...shared, module }]));
}

/** The user operation, as far as a notification and the module tell. */
export function knownUserOperation(partialOp: PartialUserOperation, { module }: AuctionTerms): UserOperation {
  const {
    to,
    gas,
    maxFeePerGas,
    deadline,
    dapp,
    control,
    from = ZeroAddress,
    value = 0n,
    data = HIDDEN_CALL,
  } = partialOp;
  const { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate } = module;
  const fromModule = { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate };
  return { ...blankUserOperation(to), ...fromModule, gas, maxFeePerGas, deadline, dapp, control, from, value, data };
}

/** A bid as an operation that still lacks its bidder, with what it may cost in wei. */
export interface PricedBid {
  draft: SolverOperation;
  /** The most that a win is charged. */
  charge: bigint;
  /** The bond that Atlas wants to see first. */
  bond: bigint;
}

/** Drafts a bid, with its limits if it has any. A gateway refuses any but the notified values. */
export function priceBid(partialOp: PartialUserOperation, terms: AuctionTerms, bid: AtlasBid): PricedBid {
  const { to, control, userOpHash, deadline, maxFeePerGas } = partialOp;
  const { bidToken, solverGasLimit, callConfig } = terms.module;
  const { bidAmount, data, value = 0n, gas = solverGasLimit, limits } = bid;
  const notified = { control, userOpHash, deadline, maxFeePerGas };
  const draft = { ...blankSolverOperation(to), ...notified, bidToken, bidAmount, data, value, gas };
  if (!limits) return { draft, ...chargesOf(partialOp, terms, draft) };

  const { charge, bond } = chargesOf(partialOp, terms, { ...draft, data: withLimits(data, 0n, 0n) });
  // Under trustedOpHash the user can raise the gas after the bid is signed, and only the cap bounds the charge.
  const onlyCapBounds = hasFlag(callConfig, "trustedOpHash");
  const { minProfit, maxGasCost = onlyCapBounds ? bond : GAS_CAP_HEADROOM * bond } = limits;
  const limited = { ...draft, data: withLimits(data, maxGasCost, minProfit) };
  if (onlyCapBounds) return { draft: limited, charge: maxGasCost, bond: max(bond, maxGasCost) };
  return { draft: limited, charge, bond };
}

function chargesOf(
  partialOp: PartialUserOperation,
  terms: AuctionTerms,
  draft: SolverOperation,
): Omit<PricedBid, "draft"> {
  const userOp = knownUserOperation(partialOp, terms);
  const atlasRate = terms.atlasSurchargeRate;
  // An L1 fee is the same in wei at any price, and all other gas costs most at the fee cap.
  const gasPrice = draft.maxFeePerGas;
  const bytes = FIXED_BYTES + BigInt(dataLength(draft.data) + dataLength(userOp.data));
  const rollupGas = rollupGasOf(terms.rollupCost, bytes, gasPrice);
  // A rival's own gas is no part of our liability, but its turn and its calldata are.
  const solverOps = [draft, ...Array<SolverGas>(RIVALS).fill({ gas: 0n, data: "0x" })];
  const rivalsRollupGas = rollupGasOf(terms.rollupCost, BigInt(RIVALS) * RIVAL_BYTES, gasPrice);
  const gasAtEntry = metacallGasLimit(userOp, solverOps) + rollupGas + rivalsRollupGas;
  const charge = maxWinCharge(userOp, { ...draft, gas: draft.gas + rollupGas }, atlasRate);
  const liability = solverLiability(userOp, solverOps, 0, { gasAtEntry, gasPrice, atlasRate, rollupGas });
  return { charge, bond: max(liability, charge) };
}
