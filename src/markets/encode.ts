import { AbiCoder, dataLength, solidityPacked } from "ethers";
import { AtlasError } from "../base/errors";
import { readValue } from "../base/options";
import { KINDS, kindOf, poolSchema } from "./pools";
import type { Hop, Pool } from "./types";

/** A hop as far as a contract needs it. Only hops that share a token with others need their amounts. */
export type EncodableHop = Pick<Hop, "tokenOut" | "pool"> & Partial<Hop>;

/** The kinds that format 1 has numbers for. */
const CHAIN_KINDS = 3;
const MAX_HOPS = 255;
const MAX_DATA_BYTES = 65_535;
const WHOLE = 1n << 128n;
const PACKED_HOP = ["uint8", "address", "address", "address", "uint128", "uint128", "uint16", "bytes"];

/**
 * A route as the bytes that the Solidity mixins and `SwapRoute` carry out. `RouteCodec.sol` describes them.
 * A chain of hops over Uniswap V2, V3 and adapters is in format 1, which every release can run.
 */
export function encodeRoute(route: { hops: readonly EncodableHop[] }): string {
  const { hops } = route;
  const pools = hops.map(poolOf);
  const kinds = pools.map(({ kind }) => KINDS.indexOf(kind));
  const data = pools.map((pool) => kindOf(pool).data(pool));
  const inputs = hops.map(({ tokenIn }, index) => (tokenIn ?? hops[index - 1]?.tokenOut)?.toLowerCase());
  const outputs = hops.map(({ tokenOut }) => tokenOut.toLowerCase());
  const isChain = inputs.every((token, index) => index === 0 || token === outputs[index - 1]);
  if (isChain && kinds.every((kind) => kind < CHAIN_KINDS)) {
    const chain = hops.map(({ tokenOut }, index) => [kinds[index], pools[index].address, tokenOut, data[index]]);
    return AbiCoder.defaultAbiCoder().encode(["(uint8,address,address,bytes)[]"], [chain]);
  }

  if (hops[0].tokenIn === undefined) throw refusal("its first hop has no tokenIn", "Give each hop its tokenIn.");
  if (hops.length > MAX_HOPS || data.some((bytes) => dataLength(bytes) > MAX_DATA_BYTES)) {
    throw refusal(`it has over ${MAX_HOPS} hops, or a hop with over ${MAX_DATA_BYTES} bytes of data`, "Shorten it.");
  }
  if (!isChain) checkOrder(inputs, outputs);
  const packed = hops.map((_, index) => {
    // Selling runs from the first hop to the last, and buying is planned from the last to the first.
    const sellers = hops.filter((_, other) => other >= index && inputs[other] === inputs[index]);
    const buyers = hops.filter((_, other) => other <= index && outputs[other] === outputs[index]).reverse();
    const shares = isChain ? [0n, 0n] : [shareOf(sellers, "amountIn"), shareOf(buyers, "amountOut")];
    const swap = [kinds[index], pools[index].address, inputs[index], outputs[index]];
    return solidityPacked(PACKED_HOP, [...swap, ...shares, dataLength(data[index]), data[index]]).slice(2);
  });
  return solidityPacked(["uint8", "uint8"], [2, hops.length]) + packed.join("");
}

function poolOf({ pool, source = "a source" }: EncodableHop): Pool {
  if (!pool) {
    throw refusal(
      `the quote from ${source} names no pool`,
      "Give that source's quotes a pool of the kind adapter, or carry the route out yourself.",
    );
  }
  // Format 1 never needed more of these than it encodes.
  const kind = KINDS.indexOf(pool.kind);
  return kind >= 0 && kind < CHAIN_KINDS ? pool : readValue(poolSchema, pool, "A hop's pool");
}

/** Refuses a split in which a hop would find nothing to sell, or leave something unsold. */
function checkOrder(inputs: (string | undefined)[], outputs: string[]): void {
  const wrong = inputs.findIndex((token, index) => {
    const isFed = token === inputs[0] || outputs.slice(0, index).some((output) => output === token);
    const isSold = outputs[index] === outputs.at(-1) || inputs.includes(outputs[index], index + 1);
    return !isFed || !isSold || inputs.slice(0, index + 1).includes(outputs[index]);
  });
  if (wrong < 0) return;
  throw refusal(
    `hop ${wrong + 1} does not connect to the others`,
    "Put every hop that buys a token before any hop that sells it, and let all paths end in one token.",
  );
}

/** The first hop's part of the hops' amounts. It is rounded up, so that the same total gives exactly that amount. */
function shareOf(hops: EncodableHop[], field: "amountIn" | "amountOut"): bigint {
  if (hops.length === 1) return 0n;
  const amounts = hops.map((hop) => hop[field] ?? 0n);
  if (amounts.some((amount) => amount <= 0n)) {
    throw refusal(`a hop of a split has no ${field}`, "Give each hop of a split its amounts.");
  }
  const total = amounts.reduce((sum, amount) => sum + amount);
  const share = (amounts[0] * WHOLE + total - 1n) / total;
  return share < WHOLE ? share : WHOLE - 1n;
}

function refusal(cause: string, remedy: string): AtlasError {
  return new AtlasError("INVALID_ARGUMENT", `The route cannot be encoded, because ${cause}.`, remedy);
}
