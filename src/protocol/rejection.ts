import type { ValidCallsResult } from "./enums";
import { decodeCallConfig } from "./flags";
import { gasWindow } from "./gas";
import { type AtlasDomain, callChainHash, userOperationHash } from "./hashes";
import { validateCallConfig } from "./illegal-pairs";
import { type Bundle, type ModuleConfig, sameAddress, ZERO_ADDRESS } from "./operations";
import type { Release } from "./releases";

const MAX_SOLVERS = 254;

/** What validation looked at, besides the bundle. */
export interface ValidationFacts {
  atlas: string;
  domain: AtlasDomain;
  release: Release;
  module: ModuleConfig;
  bundler: string;
  auctioneerIsSignatory: boolean;
  blockNumber: bigint;
  gasPrice: bigint;
  value: bigint;
  /** Approximate: a client cannot know what Atlas spent before it first read the gas left. */
  gasAtEntry: bigint;
}

/** Whether a module's flags let this bundle's auctioneer run the auction without being a signatory. */
export function isOpenAuction({ userOp, solverOps, dAppOp }: Bundle, callConfig: number, bundler: string): boolean {
  const flags = decodeCallConfig(callConfig);
  const userPicked = flags.userAuctioneer && sameAddress(dAppOp.from, userOp.sessionKey);
  const solverAlone =
    solverOps.length === 1 && sameAddress(dAppOp.from, solverOps[0].from) && sameAddress(dAppOp.from, bundler);
  return flags.unknownAuctioneer || userPicked || (flags.solverAuctioneer && solverAlone);
}

/**
 * Names the check that made a metacall return false without an event. Atlas keeps that reason to itself, and the
 * Simulator skips several of these checks. Those that always revert are left out, since they must have passed.
 */
export function findQuietRejection(bundle: Bundle, facts: ValidationFacts): ValidCallsResult | undefined {
  const { userOp, solverOps, dAppOp } = bundle;
  const { module, bundler } = facts;
  const flags = decodeCallConfig(module.callConfig);
  const expired = (deadline: bigint): boolean => deadline !== 0n && facts.blockNumber > deadline;

  const userPicked = flags.userAuctioneer && sameAddress(dAppOp.from, userOp.sessionKey);
  const solverLeads = flags.solverAuctioneer && sameAddress(dAppOp.from, solverOps[0]?.from ?? ZERO_ADDRESS);
  // Before 1.6.4, an auctioneer who also bundles need not be a signatory.
  const excused = facts.release !== "1.6.4" && sameAddress(dAppOp.from, bundler);
  const admitted = isOpenAuction(bundle, module.callConfig, bundler) || facts.auctioneerIsSignatory || excused;
  const [pair] = validateCallConfig(module.callConfig);
  const { min, max } = gasWindow(userOp, solverOps);

  const checks: [failed: boolean, ValidCallsResult][] = [
    [!sameAddress(userOp.to, facts.atlas), "UserToInvalid"],
    [!sameAddress(userOp.control, module.address), "ControlMismatch"],
    [
      flags.verifyCallChainHash && dAppOp.callChainHash.toLowerCase() !== callChainHash(userOp, solverOps),
      "InvalidCallChainHash",
    ],
    [!userPicked && solverLeads && solverOps.length > 1, "TooManySolverOps"],
    [!sameAddress(dAppOp.to, facts.atlas), "DAppToInvalid"],
    [!sameAddress(dAppOp.control, module.address), "InvalidControl"],
    [!admitted, "DAppNotEnabled"],
    [pair !== undefined, pair?.result ?? "InvalidCallConfig"],
    [solverOps.length > MAX_SOLVERS, "TooManySolverOps"],
    [expired(userOp.deadline), "UserDeadlineReached"],
    [expired(dAppOp.deadline), "DAppDeadlineReached"],
    [facts.gasPrice > userOp.maxFeePerGas, "GasPriceHigherThanMax"],
    [facts.value < userOp.value, "TxValueLowerThanCallValue"],
    [userOp.callConfig !== module.callConfig, "CallConfigMismatch"],
    [userOp.dappGasLimit !== module.dappGasLimit, "DAppGasLimitMismatch"],
    [userOp.solverGasLimit !== module.solverGasLimit, "SolverGasLimitMismatch"],
    [userOp.bundlerSurchargeRate !== module.bundlerSurchargeRate, "BundlerSurchargeRateMismatch"],
    [flags.checkMetacallGasLimit && facts.gasAtEntry < min, "MetacallGasLimitTooLow"],
    [flags.checkMetacallGasLimit && facts.gasAtEntry > max, "MetacallGasLimitTooHigh"],
    [solverOps.length === 0 && (!flags.zeroSolvers || flags.requireFulfillment), "NoSolverOp"],
    [dAppOp.userOpHash.toLowerCase() !== userOperationHash(facts.domain, userOp), "OpHashMismatch"],
    // Nothing else is wrong, so the gas was just outside the window, at the nearer end.
    [
      flags.checkMetacallGasLimit,
      2n * facts.gasAtEntry < min + max ? "MetacallGasLimitTooLow" : "MetacallGasLimitTooHigh",
    ],
  ];
  return checks.find(([failed]) => failed)?.[1];
}
