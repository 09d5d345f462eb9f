import { type AddressLike, type BlockTag, ZeroAddress } from "ethers";
import { IDAppControl__factory } from "../../generated";
import { checksummed } from "../../protocol/encoding";
import { AtlasError } from "../../base/errors";
import type { ModuleConfig, UserOperation } from "../../protocol/operations";
import { blankUserOperation } from "../blank";
import { dAppConfigData, readWords } from "../calldata";
import { tryRead } from "../chain";
import type { AtlasContext } from "../context";
import { toAddress } from "../input";

const ADDRESS_PADDING = "00".repeat(12);

/**
 * Reads a module's flags, limits and bid token.
 * @param userOp The bid token may depend on it. If the module cannot make sense of it, `bidToken` is the zero address.
 */
export async function readModule(
  context: AtlasContext,
  module: AddressLike,
  userOp?: UserOperation,
  blockTag?: BlockTag,
): Promise<ModuleConfig> {
  const control = await toAddress(module, "module");
  const data = dAppConfigData(userOp ?? { ...blankUserOperation(context.addresses.atlas), control });
  const config = await readWords(context.provider, control, data, blockTag);
  if (config.length >= 6 && [config[0], config[2]].every((address) => address.startsWith(ADDRESS_PADDING))) {
    const [address, bidToken] = [config[0], config[2]].map((word) => checksummed(`0x${word.slice(-40)}`));
    const [, callConfig, , solverGasLimit, dappGasLimit, bundlerSurchargeRate] = config.map((word) =>
      BigInt(`0x${word}`),
    );
    return { address, callConfig: Number(callConfig), bidToken, solverGasLimit, dappGasLimit, bundlerSurchargeRate };
  }

  const contract = IDAppControl__factory.connect(control, context.provider);
  const at = { blockTag };
  const parts = await tryRead(
    Promise.all([
      contract.CALL_CONFIG(at),
      contract.getSolverGasLimit(at),
      contract.getDAppGasLimit(at),
      contract.getBundlerSurchargeRate(at),
    ]),
  );
  if (!parts) throw notAModule(control, "getDAppConfig");
  const [callConfig, solverGasLimit, dappGasLimit, bundlerSurchargeRate] = parts;
  return {
    address: control,
    callConfig: Number(callConfig),
    bidToken: ZeroAddress,
    solverGasLimit,
    dappGasLimit,
    bundlerSurchargeRate,
  };
}

/** The address in which a module's hooks run for a user, whether or not it has been created yet. */
export async function getEnvironment(context: AtlasContext, user: AddressLike, module: AddressLike): Promise<string> {
  const [account, control] = [await toAddress(user, "user"), await toAddress(module, "module")];
  const found = await tryRead(context.contracts.atlas.getExecutionEnvironment(account, control));
  if (!found) throw notAModule(control, "CALL_CONFIG");
  return found.executionEnvironment;
}

function notAModule(address: string, getter: string): AtlasError {
  return new AtlasError(
    "NOT_A_MODULE",
    `There is no Atlas 1.6 module at ${address}: nothing there answers ${getter}.`,
    "Pass a deployed contract that inherits DAppControl. Reverting to a snapshot removes what was deployed after it.",
  );
}
