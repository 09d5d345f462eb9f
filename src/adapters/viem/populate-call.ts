import {
  type Abi,
  type Address,
  type ContractFunctionArgs,
  type ContractFunctionName,
  encodeFunctionData,
  type Hex,
} from "viem";
import { AtlasError } from "../../base/errors";

/** A call that has not been sent. */
export interface PopulatedCall {
  to: Address;
  data: Hex;
  value?: bigint;
}

type CallParameters<Args> = readonly [] extends Args
  ? [args?: Args, options?: { value?: bigint }]
  : [args: Args, options?: { value?: bigint }];

/**
 * A call of a contract's function, for a user operation, a bid's `data` or an objective.
 * @example const call = populateCall(router, "swap", [amountIn, minOut], { value: amountIn });
 */
export function populateCall<const ContractAbi extends Abi, Name extends ContractFunctionName<ContractAbi>>(
  contract: { readonly address: Address; readonly abi: ContractAbi },
  functionName: Name,
  ...[args, options]: CallParameters<
    ContractFunctionArgs<ContractAbi, "pure" | "view" | "nonpayable" | "payable", Name>
  >
): PopulatedCall {
  if (!Array.isArray(contract?.abi) || typeof contract.address !== "string") {
    const remedy = "Pass a viem contract, or { address, abi }. For a solver, pass solver.contract.";
    throw new AtlasError("INVALID_ARGUMENT", "The first argument of populateCall is not a contract.", remedy);
  }
  const data = encodeFunctionData<Abi, string>({
    abi: contract.abi,
    functionName,
    args: args as unknown[],
  });
  return { to: contract.address, data, ...(options?.value !== undefined && { value: options.value }) };
}
