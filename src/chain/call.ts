import { formatCount } from "../base/amounts";
import { toQuantity } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { isRpcError, RpcError } from "./errors";
import type { Rpc, TxRequest } from "./ports";
import { type BlockTag, toBlockParameter, waitForBlock } from "./reads";

const AMPLE_BALANCE = 2n ** 128n;
/** For pricing a call that names no gas limit. No node's default is higher. */
const MAX_CALL_GAS = 2n ** 30n;
/** A chain with smaller blocks than this can be too small for an ordinary deployment. */
const SMALL_BLOCK_GAS = 10_000_000n;

/** A transaction to simulate. */
export interface CallRequest extends TxRequest {
  from?: string;
}

/** Where a call runs. `overrides` maps an address to what `eth_call` puts in place of its state, as JSON-RPC has it. */
export interface CallOptions {
  block?: BlockTag;
  overrides?: Record<string, object>;
}

/** The end of a call: what it returned, or what it reverted with. */
export interface CallResult {
  reverted: boolean;
  data: string;
}

/** A request as JSON-RPC writes it. */
export function toRpcTransaction({
  from,
  to,
  data,
  value,
  gasLimit,
  fees,
  nonce,
}: CallRequest): Record<string, string> {
  const isLegacy = fees?.tip === undefined;
  const pricing = isLegacy ? { gasPrice: fees?.max } : { maxFeePerGas: fees.max, maxPriorityFeePerGas: fees.tip };
  const fields: Record<string, string> = {};
  for (const [name, field] of Object.entries({ from, to, data, value, gas: gasLimit, nonce, ...pricing })) {
    if (field !== undefined) fields[name] = typeof field === "string" ? field : toQuantity(field);
  }
  return fields;
}

/** Runs an `eth_call`, in which a revert is an answer. A failure of the node throws. */
export async function call(rpc: Rpc, request: CallRequest, options: CallOptions = {}): Promise<CallResult> {
  assertAffordable(request);
  const { block = "latest", overrides } = options;
  const run = async (state?: Record<string, object>): Promise<CallResult> => {
    const params = [toRpcTransaction(request), toBlockParameter(block), ...(state ? [state] : [])];
    try {
      return { reverted: false, data: await rpc.request<string>("eth_call", params) };
    } catch (error) {
      if (isRpcError(error, "revert")) return { reverted: true, data: error.data! };
      throw error;
    }
  };

  try {
    return await run(overrides);
  } catch (error) {
    const { from } = request;
    if (!isRpcError(error, "funds") || from === undefined) throw error;
    // Most nodes make the sender of a priced call afford its gas, and a user whose gas the bundler pays may have nothing.
    const funded = { ...overrides, [from]: { ...overrides?.[from], balance: toQuantity(AMPLE_BALANCE) } };
    return run(funded).catch((again: unknown) => {
      throw isRpcError(again, "refused", "unsupported") ? error : again;
    });
  }
}

/** The gas that a transaction needs. It throws an `RpcError` of kind `revert`, or `gas-limit` if no block has room. */
export async function estimateGas(rpc: Rpc, request: CallRequest, block?: BlockTag): Promise<bigint> {
  const params = [toRpcTransaction(request), ...(block === undefined ? [] : [toBlockParameter(block)])];
  try {
    return BigInt(await rpc.request<string>("eth_estimateGas", params));
  } catch (error) {
    const isOutOfGas = isRpcError(error, "revert") && error.data === "0x" && /out ?of ?gas/i.test(error.reason);
    if (!isRpcError(error, "gas-limit") && !isOutOfGas) throw error;
    const { gasLimit } = await waitForBlock(rpc);
    const limit = `it needs more than the ${formatCount(gasLimit)} gas that a block of this chain holds`;
    const reason = gasLimit < SMALL_BLOCK_GAS ? limit : "it needs more gas than the node allows";
    throw new RpcError("eth_estimateGas", { kind: "gas-limit", reason: `${reason} (${(error as RpcError).reason})` });
  }
}

// Hardhat's engine aborts the whole process on a call whose cost overflows, and the price may come from a stranger.
function assertAffordable({ gasLimit = MAX_CALL_GAS, fees, value = 0n }: CallRequest): void {
  if (gasLimit * (fees?.max ?? 0n) + value < AMPLE_BALANCE) return;
  throw new AtlasError(
    "INVALID_ARGUMENT",
    "The gas and the value of this call would cost 2^128 wei or more, which no account has.",
    "Lower the gas price, or the operation's maxFeePerGas or value.",
  );
}
