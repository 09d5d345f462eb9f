import { boolean, checkFields } from "../base/input";
import type { ContractAt } from "../core/contract";
import { abi } from "../generated/abi/MockIntentModule";
import { creationCode } from "../generated/bytecode/MockIntentModule";
import { deployModule } from "./deploy";
import type { Runtime } from "./runtime";

/** Deploys and enables a stand-in for the `swap-intent` preset, or with `invert` for `invert-bid`. */
export function mockIntentModule(runtime: Runtime, options: { invert?: boolean } = {}): Promise<ContractAt> {
  const { invert = false } = checkFields({ invert: boolean }, options, "mockIntentModule's options");
  return deployModule(runtime, { abi, creationCode }, [invert]);
}
