import { AtlasError } from "../base/errors";
import { type CallConfigLike, encodeCallConfig, type Flag, hasFlag } from "../protocol/flags";
import { assertLegalCallConfig } from "../protocol/illegal-pairs";
import { ZERO_ADDRESS } from "../protocol/operations";
import { getCode } from "../chain/reads";
import type { ContractAt } from "../core/contract";
import { toAddress } from "../core/input";
import { abi } from "../generated/abi/MockModule";
import { abi as limitedAbi } from "../generated/abi/MockModuleWithLimits";
import { creationCode } from "../generated/bytecode/MockModule";
import { creationCode as limitedCode } from "../generated/bytecode/MockModuleWithLimits";
import { assertKnown } from "./bid";
import { deployModule } from "./deploy";
import { GAS_LIMIT_OPTIONS, type GasLimitOptions, hasGasLimits, readGasLimits } from "./gas-limits";
import type { LibraryTypes, PlainTypes } from "./library";
import type { Runtime } from "./runtime";

/** The auction that a mock module runs. */
export interface MockModuleOptions<Types extends LibraryTypes = PlainTypes> extends GasLimitOptions {
  /**
   * All the flags that are on. Default: `zeroSolvers`, `reuseUserOp` and `verifyCallChainHash`.
   * `invertBidValue` turns on `requirePreSolver`, where the module sends the bid.
   */
  flags?: CallConfigLike;
  /** Default: the native token. */
  bidToken?: Types["addressLike"];
}

const DEFAULT_FLAGS: Flag[] = ["zeroSolvers", "reuseUserOp", "verifyCallChainHash"];

/** Deploys and enables a module that takes any call and pays the bid to the user. */
export async function mockModule(runtime: Runtime, options: MockModuleOptions = {}): Promise<ContractAt> {
  assertKnown(Object.keys(options), ["flags", "bidToken", ...GAS_LIMIT_OPTIONS], "an option of mockModule");
  const given = encodeCallConfig(options.flags ?? DEFAULT_FLAGS);
  const flags = given | encodeCallConfig({ requirePreSolver: hasFlag(given, "invertBidValue") });
  assertLegalCallConfig(flags, "A mock module");

  const bidToken = await toAddress(options.bidToken ?? ZERO_ADDRESS, "bidToken");
  if (bidToken !== ZERO_ADDRESS && (await getCode(runtime.rpc, bidToken)) === "0x") {
    const remedy = "Pass atlas.weth or a token from atlas.deployToken(), or leave it out for the native token.";
    throw new AtlasError("INVALID_ARGUMENT", `There is no token at the bidToken ${bidToken}.`, remedy);
  }
  const args = [flags >>> 0, bidToken];
  if (!hasGasLimits(options)) return deployModule(runtime, { abi, creationCode }, args);
  return deployModule(runtime, { abi: limitedAbi, creationCode: limitedCode }, [...args, readGasLimits(options)]);
}
