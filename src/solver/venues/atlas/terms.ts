import { dataLength, ZeroAddress } from "ethers";
import type { PartialUserOperation } from "../../../protocol/gateway-wire";
import { IL2GasCalculator__factory } from "../../../generated";
import { maxWinCharge, metacallGasLimit, type SolverGas, solverLiability } from "../../../protocol/gas";
import type { ModuleConfig, SolverOperation, UserOperation } from "../../../protocol/operations";
import type { AtlasClient } from "../../../sdk";
import { blankSolverOperation, blankUserOperation } from "../../../sdk/blank";
import { latestBlock } from "../../../sdk/chain";
import type { AtlasBid } from "./types";

/** What a hidden call is taken to be. An oracle's report is a few kilobytes. */
const HIDDEN_CALL = `0x${"00".repeat(4_096)}`;
/** Each further bid in a metacall adds to every solver's liability, and nobody is told how many there are. */
const RIVALS = 15;
const SAMPLE_BYTES = 4_096n;
const PLAIN_GAS_PER_BYTE = 8n;
const FIXED_BYTES = 1_806n;

/** What the chain says about bidding on a module. It is read ahead, so that a bid waits for no request. */
export interface Terms {
  module: ModuleConfig;
  atlasSurchargeRate: bigint;
  /** What a rollup charges for a byte of calldata, beyond the usual. */
  rollupGasPerByte: bigint;
  /** A block that was mined before any auction that gets these terms. */
  block: number;
}

/** Reads each module's terms, by its checksummed address. */
export async function readTerms(client: AtlasClient, modules: readonly string[]): Promise<Map<string, Terms>> {
  const [block, atlasSurchargeRate, rollupGasPerByte, ...configs] = await Promise.all([
    latestBlock(client.provider),
    client.contracts.atlas.getAtlasSurchargeRate(),
    readRollupGas(client),
    ...modules.map((module) => client.readModule(module)),
  ]);
  const shared = { block: Number(block), atlasSurchargeRate, rollupGasPerByte };
  return new Map(configs.map((module) => [module.address, { ...shared, module }]));
}

/** The user operation, as far as a notification and the module tell. */
export function knownUserOperation(told: PartialUserOperation, { module }: Terms): UserOperation {
  const { to, gas, maxFeePerGas, deadline, dapp, control, from = ZeroAddress, value = 0n, data = HIDDEN_CALL } = told;
  const { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate } = module;
  const fromModule = { callConfig, dappGasLimit, solverGasLimit, bundlerSurchargeRate };
  return { ...blankUserOperation(to), ...fromModule, gas, maxFeePerGas, deadline, dapp, control, from, value, data };
}

/** A bid as an operation that still lacks its bidder. A gateway refuses any but the notified values. */
export function draftOperation(told: PartialUserOperation, { module }: Terms, bid: AtlasBid): SolverOperation {
  const { to, control, userOpHash, deadline, maxFeePerGas } = told;
  const { bidAmount, data, value = 0n, gas = module.solverGasLimit } = bid;
  const notified = { control, userOpHash, deadline, maxFeePerGas };
  return { ...blankSolverOperation(to), ...notified, bidToken: module.bidToken, bidAmount, data, value, gas };
}

/** The most that a win is charged, and the bond that Atlas wants to see first, in wei. */
export function chargesOf(
  told: PartialUserOperation,
  terms: Terms,
  draft: SolverOperation,
): { charge: bigint; bond: bigint } {
  const userOp = knownUserOperation(told, terms);
  const atlasRate = terms.atlasSurchargeRate;
  const rollupGas = terms.rollupGasPerByte * (FIXED_BYTES + BigInt(dataLength(draft.data) + dataLength(userOp.data)));
  // A rival's own gas is no part of our liability, but its turn and its calldata are.
  const field = [draft, ...Array<SolverGas>(RIVALS).fill({ gas: 0n, data: "0x" })];
  const gasAtEntry = metacallGasLimit(userOp, field) + rollupGas;
  const charge = maxWinCharge(userOp, { ...draft, gas: draft.gas + rollupGas }, atlasRate);
  const liability = solverLiability(userOp, field, 0, {
    gasAtEntry,
    gasPrice: draft.maxFeePerGas,
    atlasRate,
    rollupGas,
  });
  return { charge, bond: liability > charge ? liability : charge };
}

async function readRollupGas({ l2GasCalculator, provider }: AtlasClient): Promise<bigint> {
  if (l2GasCalculator === ZeroAddress) return 0n;
  const calculator = IL2GasCalculator__factory.connect(l2GasCalculator, provider);
  const [a, b] = await Promise.all([calculator.getCalldataGas(SAMPLE_BYTES), calculator.initialGasUsed(SAMPLE_BYTES)]);
  const perByte = ((a > b ? a : b) + SAMPLE_BYTES - 1n) / SAMPLE_BYTES;
  return perByte > PLAIN_GAS_PER_BYTE ? perByte - PLAIN_GAS_PER_BYTE : 0n;
}
