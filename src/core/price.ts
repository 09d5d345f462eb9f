// Base's gas calculator divides the L1 fee by `tx.gasprice`. So a call that reaches a calculator has to name a price, and
// an estimate holds only at the price that it named.
import { formatAmount } from "../base/amounts";
import { max, min } from "../base/bigint";
import { AtlasError } from "../base/errors";
import { call } from "../chain/call";
import { isRpcError, isTransient } from "../chain/errors";
import { getGasPrice, readFeeMarket } from "../chain/fees";
import type { Fees } from "../chain/ports";
import { type BlockTag, getBlock } from "../chain/reads";
import { ZERO_ADDRESS } from "../protocol/operations";
import type { CoreContext } from "./context";
import { type BigNumberish, refuseNearMisses, toUint } from "./input";
import { noAnswer } from "./read";

/** The price of a call that can reach an L2 gas calculator. */
export interface PriceOptions {
  /** What the metacall will pay for gas. It matters only on a rollup. Default: what `sendMetacall` would pay now. */
  gasPrice?: BigNumberish;
}

/** Whether Atlas asks an L2 gas calculator for the price of calldata. */
export function hasCalculator({ l2GasCalculator }: CoreContext): boolean {
  return l2GasCalculator !== ZERO_ADDRESS;
}

/** The base fee of the next block, or of the latest on a node that has no pending one. 0 on a chain that has none. */
export async function nextBaseFee({ rpc }: CoreContext): Promise<bigint> {
  const pending = await getBlock(rpc, "pending").catch((error: unknown) => {
    if (!isRpcError(error) || isTransient(error)) throw error;
    return undefined;
  });
  return (pending ?? (await getBlock(rpc)))?.baseFee ?? 0n;
}

/** The fixed price that a metacall pays on a rollup: the market's, up to `cap`. */
export async function priceToPay(context: CoreContext, cap: bigint): Promise<bigint> {
  const [gasPrice, baseFee] = await Promise.all([getGasPrice(context.rpc), nextBaseFee(context)]);
  // A fixed price cannot follow the base fee, so it leaves room for the rise after one full block.
  return min(max(gasPrice, baseFee + baseFee / 8n), cap);
}

/** The price that a read has to name: the given one, else none unless there is an L2 gas calculator. */
export async function priceOfRead(
  context: CoreContext,
  cap: bigint,
  options: PriceOptions,
): Promise<bigint | undefined> {
  refuseNearMisses(options, ["gasPrice"], "the options");
  if (options.gasPrice != null) return toUint(options.gasPrice, "gasPrice");
  return hasCalculator(context) ? priceToPay(context, cap) : undefined;
}

/** The fees of a metacall whose user allows `cap`. With a calculator the price is fixed, so that the estimate holds. */
export async function metacallFees(context: CoreContext, cap: bigint, options: PriceOptions): Promise<Fees> {
  const fixed = await priceOfRead(context, cap, options);
  // A node in this process refuses such a price at once. Others may keep the transaction waiting in their pool.
  if (!context.rpc.inProcess || options.gasPrice == null) await assertAboveBaseFee(context, fixed ?? cap, cap);
  if (fixed !== undefined) return { max: fixed };
  const { tip, price } = await readFeeMarket(context.rpc);
  return tip === undefined ? { max: min(price, cap) } : { max: cap, tip: min(tip, cap) };
}

/** Throws `LIMIT_EXCEEDED` if the next block takes no transaction at `price`. `cap` is the user's. */
export async function assertAboveBaseFee(context: CoreContext, price: bigint, cap: bigint): Promise<void> {
  const baseFee = await nextBaseFee(context);
  if (baseFee <= price) return;
  const gwei = (wei: bigint): string => formatAmount(wei, "gwei", 9);
  const [limit, remedy] =
    baseFee > cap
      ? [`the user operation's maxFeePerGas of ${gwei(cap)}`, "have the user sign a higher maxFeePerGas"]
      : [`the gasPrice of ${gwei(price)}`, "pass a higher gasPrice"];
  throw new AtlasError(
    "LIMIT_EXCEEDED",
    `The base fee is ${gwei(baseFee)}, above ${limit}, so no block takes this metacall now.`,
    `Wait for the base fee to fall, or ${remedy}.`,
  );
}

/** What a view function returns at a gas price. */
export async function pricedCall(
  { rpc }: CoreContext,
  to: string,
  data: string,
  gasPrice: bigint | undefined,
  block?: BlockTag,
): Promise<string> {
  // Nodes want the sender of a priced call to afford it, and on most chains the zero address holds enough.
  const pricing = gasPrice === undefined ? {} : { from: ZERO_ADDRESS, fees: { max: gasPrice } };
  const answer = await call(rpc, { to, data, ...pricing }, { block });
  if (!answer.reverted && answer.data === "0x") throw noAnswer(to);
  if (!answer.reverted) return answer.data;
  throw new AtlasError(
    "SIMULATION_REVERTED",
    `The call to ${to} reverted.`,
    "Check that userOp.control is a module, and on a rollup that the gas price is above zero.",
  );
}
