import { AtlasError } from "../../base/errors";
import { blankUserOperation } from "../../protocol/blank";
import { userOperationData } from "../../protocol/calldata";
import { decodeAddress, encodeCall } from "../../protocol/encoding";
import { type ModuleConfig, type UserOperation, ZERO_ADDRESS } from "../../protocol/operations";
import type { BuildContext } from "../context";
import { type AddressLike, type BlockTagLike, toAddress } from "../input";
import { readNumber, readWords, toBlock } from "../read";

const GETTERS = ["CALL_CONFIG()", "getSolverGasLimit()", "getDAppGasLimit()", "getBundlerSurchargeRate()"];

/**
 * Reads a module's flags, limits and bid token.
 * @param userOp The bid token may depend on it. If the module cannot make sense of it, `bidToken` is the zero address.
 */
export async function readModule(
  { rpc, addresses }: BuildContext,
  module: AddressLike,
  userOp?: UserOperation,
  blockTag?: BlockTagLike,
): Promise<ModuleConfig> {
  const control = await toAddress(module, "module");
  const block = await toBlock(rpc, blockTag);
  const data = userOperationData("getDAppConfig", userOp ?? { ...blankUserOperation(addresses.atlas), control });
  const config = await readWords(rpc, control, data, block);
  const [address, bidToken] = [config.at(0), config.at(2)].map(decodeAddress);
  if (config.length >= 6 && address && bidToken) return toConfig(address, bidToken, [config[1], ...config.slice(3)]);

  const parts = await Promise.all(GETTERS.map((getter) => readWords(rpc, control, encodeCall(getter), block)));
  if (parts.some((words) => words.length === 0)) throw notAModule(control, "getDAppConfig");
  return toConfig(
    control,
    ZERO_ADDRESS,
    parts.map(([first]) => first),
  );
}

/** The address in which a module's hooks run for a user, whether or not it has been created yet. */
export async function getEnvironment(context: BuildContext, user: AddressLike, module: AddressLike): Promise<string> {
  const [account, control] = [await toAddress(user, "user"), await toAddress(module, "module")];
  const data = encodeCall("getExecutionEnvironment(address,address)", account, control);
  const environment = decodeAddress((await readWords(context.rpc, context.addresses.atlas, data)).at(0));
  if (!environment) throw notAModule(control, "CALL_CONFIG");
  return environment;
}

/** Whether an account was one of a module's signatories at a block. */
export async function isSignatory(
  context: BuildContext,
  module: string,
  account: string,
  block: number,
): Promise<boolean> {
  const data = encodeCall("isDAppSignatory(address,address)", module, account);
  return (await readNumber(context.rpc, context.addresses.verification, data, block)) === 1n;
}

function toConfig(address: string, bidToken: string, numbers: bigint[]): ModuleConfig {
  const [callConfig, solverGasLimit, dappGasLimit, bundlerSurchargeRate] = numbers;
  return { address, callConfig: Number(callConfig), bidToken, solverGasLimit, dappGasLimit, bundlerSurchargeRate };
}

function notAModule(address: string, getter: string): AtlasError {
  return new AtlasError(
    "NOT_A_MODULE",
    `There is no Atlas 1.6 module at ${address}: nothing there answers ${getter}.`,
    "Pass a deployed contract that inherits DAppControl. Reverting to a snapshot removes what was deployed after it.",
  );
}
