import { boolean, checkFields } from "../base/input";
import type { ContractAt } from "../core/contract";
import { abi } from "../generated/abi/MockIntentModule";
import { abi as limitedAbi } from "../generated/abi/MockIntentModuleWithLimits";
import { creationCode } from "../generated/bytecode/MockIntentModule";
import { creationCode as limitedCode } from "../generated/bytecode/MockIntentModuleWithLimits";
import { deployModule } from "./deploy";
import { GAS_LIMIT_RULES, type GasLimitOptions, hasGasLimits, readGasLimits } from "./gas-limits";
import type { Runtime } from "./runtime";

/** Deploys and enables a stand-in for the `swap-intent` preset, or with `invert` for `invert-bid`. */
export function mockIntentModule(
  runtime: Runtime,
  options: { invert?: boolean } & GasLimitOptions = {},
): Promise<ContractAt> {
  const { invert = false } = checkFields(
    { invert: boolean, ...GAS_LIMIT_RULES },
    options,
    "mockIntentModule's options",
  );
  if (!hasGasLimits(options)) return deployModule(runtime, { abi, creationCode }, [invert]);
  return deployModule(runtime, { abi: limitedAbi, creationCode: limitedCode }, [invert, readGasLimits(options)]);
}
