import { address } from "../base/address";
import { formatCount, typedInteger } from "../base/amounts";
import { AtlasError } from "../base/errors";
import { echo } from "../base/text";
import { encodeCallConfig, type Flag } from "../protocol/flags";
import { gasBudget, TRANSACTION_GAS_CAP } from "../protocol/gas";
import { blankUserOperation } from "../protocol/blank";
import { changeFlags } from "./flag-changes";
import type { Preset } from "./presets";

/** A module's options, as they were typed. */
export interface ModuleOptions {
  with?: string;
  without?: string;
  bidToken?: string;
  solverGasLimit?: string;
  dappGasLimit?: string;
  bundlerSurcharge?: string;
}

/** The options, checked. What is left out stays as the preset has it. */
export interface ScaffoldSettings {
  flags: Flag[];
  /** An ERC-20's address. */
  bidToken?: string;
  solverGasLimit?: number;
  dappGasLimit?: number;
  bundlerSurcharge?: number;
}

const MIN_GAS = { solver: 200_000, dapp: 100_000 };
const DEFAULT_GAS = { solver: 1_000_000, dapp: 2_000_000, user: 1_000_000 };
const ZERO_ADDRESS = `0x${"0".repeat(40)}`;
const MAX_SURCHARGE = 2 ** 24 - 1;

/** Checks the options of the module called `name` against its preset. */
export function resolveSettings(name: string, preset: Preset, options: ModuleOptions): ScaffoldSettings {
  const min = { ...MIN_GAS, ...preset.minGas };
  const max = Number(TRANSACTION_GAS_CAP);
  const settings = {
    flags: changeFlags(name, preset, options),
    bidToken: parseBidToken(preset, options.bidToken),
    solverGasLimit: parseCount("--solver-gas-limit", options.solverGasLimit, min.solver, max),
    dappGasLimit: parseCount("--dapp-gas-limit", options.dappGasLimit, min.dapp, max),
    bundlerSurcharge: parseCount("--bundler-surcharge", fromPercent(options.bundlerSurcharge), 0, MAX_SURCHARGE),
  };
  checkGasCap({ ...settings, solverGasLimit: settings.solverGasLimit ?? ownSolverGas(preset) });
  return settings;
}

function parseBidToken(preset: Preset, typed?: string): string | undefined {
  if (typed === undefined) return undefined;
  if (preset.fixedBidToken) {
    const summary = `The ${preset.name} preset takes no --bid-token: ${preset.fixedBidToken}.`;
    throw new AtlasError("BREAKS_PRESET", summary, "Leave it out.");
  }
  const text = typed.trim().replace(/^0X/, "0x");
  if (/^(native|eth|ether)$/i.test(text) || text === ZERO_ADDRESS) return undefined;
  const checksummed = address.read(text);
  if (checksummed) return checksummed;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    /^0x[\da-f]{40}$/i.test(text) ? "--bid-token has a wrong checksum." : "--bid-token is not an address.",
    'Copy the ERC-20\'s address on your chain, or pass "native".',
  );
}

function fromPercent(typed?: string): string | undefined {
  const percent = /^\s*(\d+(\.\d\d?)?)\s*%\s*$/.exec(typed ?? "");
  return percent ? String(Math.round(Number(percent[1]) * 100)) : typed;
}

function parseCount(option: string, typed: string | undefined, min: number, max: number): number | undefined {
  if (typed === undefined) return undefined;
  const count = Number(typedInteger.read(typed) ?? NaN);
  if (count >= min && count <= max) return count;
  const unit = option.endsWith("limit") ? "gas; the preset cannot run on less" : "parts of 10,000, or as in 12.5%";
  throw new AtlasError(
    "INVALID_ARGUMENT",
    `${option} cannot be "${echo(typed, 30)}".`,
    `Give a whole number from ${formatCount(min)} to ${formatCount(max)}, in ${unit}.`,
  );
}

function ownSolverGas({ contract }: Preset): number | undefined {
  const [, digits] = /function getSolverGasLimit\(.*\s+return ([\d_]+)/.exec(contract) ?? [];
  return digits === undefined ? undefined : Number(digits.replaceAll("_", ""));
}

function checkGasCap({
  flags,
  solverGasLimit = DEFAULT_GAS.solver,
  dappGasLimit = DEFAULT_GAS.dapp,
}: ScaffoldSettings): void {
  const userOp = {
    ...blankUserOperation(ZERO_ADDRESS),
    callConfig: encodeCallConfig(flags),
    gas: BigInt(DEFAULT_GAS.user),
    dappGasLimit: BigInt(dappGasLimit),
    solverGasLimit: BigInt(solverGasLimit),
  };
  const needed = gasBudget(userOp, [{ gas: userOp.solverGasLimit, data: "0x" }]);
  if (needed <= TRANSACTION_GAS_CAP) return;
  throw new AtlasError(
    "GAS_CAP_EXCEEDED",
    `With these limits an auction of one solver needs ${formatCount(needed)} gas, and a transaction may have ${formatCount(TRANSACTION_GAS_CAP)}.`,
    "Lower --solver-gas-limit or --dapp-gas-limit.",
  );
}
