import { type BigNumberish, type BlockTag, ZeroAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { tryCall } from "./chain";
import type { AtlasContext } from "./context";
import { toUint } from "./input";

/** The price of a call that can reach an L2 gas calculator. */
export interface PriceOptions {
  /** What the metacall will pay for gas. It matters only on a rollup. Default: what `sendMetacall` would pay now. */
  gasPrice?: BigNumberish;
}

/** Holds nothing on any chain, so a node that wants a priced call paid for is given a balance for it. */
const READER = "0x000000000000000000000000000000000000a71a";

/** The fixed price that a metacall pays on a rollup: the market's, up to `cap`. */
export async function priceToPay({ provider }: AtlasContext, cap: bigint): Promise<bigint> {
  const [{ gasPrice }, block] = await Promise.all([provider.getFeeData(), provider.getBlock("latest")]);
  const nextBaseFee = ((block?.baseFeePerGas ?? 0n) * 9n) / 8n;
  const market = (gasPrice ?? 0n) > nextBaseFee ? gasPrice! : nextBaseFee;
  return market < cap ? market : cap;
}

/** The price that a read has to name: the given one, else none unless there is an L2 gas calculator. */
export async function priceOfRead(
  context: AtlasContext,
  cap: bigint,
  { gasPrice }: PriceOptions,
): Promise<bigint | undefined> {
  if (gasPrice !== undefined) return toUint(gasPrice, "gasPrice");
  return context.l2GasCalculator === ZeroAddress ? undefined : priceToPay(context, cap);
}

/** What a view function returns at a gas price. */
export async function pricedCall(
  { provider }: AtlasContext,
  to: string,
  data: string,
  gasPrice: bigint | undefined,
  blockTag?: BlockTag,
): Promise<string> {
  const answer = await tryCall(provider, { from: READER, to, data, gasPrice, blockTag });
  if (!answer.reverted) return answer.data;
  throw new AtlasError(
    "SIMULATION_REVERTED",
    `The call to ${to} reverted.`,
    "Check that userOp.control is a module, and on a rollup that the gas price is above zero.",
  );
}
