import { MaxUint256, ZeroAddress } from "ethers";
import type { AtlasClient } from "../../../adapters/ethers/client";
import { max } from "../../../base/bigint";
import { pricedCall, priceToPay } from "../../../core/price";
import { encodeCall } from "../../../protocol/encoding";

const SAMPLE_BYTES = 4_096n;
const PLAIN_GAS = 8n * SAMPLE_BYTES;

/** What a rollup adds for the calldata of a sample. Arbitrum adds gas. Base adds a fee, as gas at the price paid. */
export interface RollupCost {
  gas: bigint;
  wei: bigint;
}

/** Asks the L2 gas calculator at the market's gas price and at twice that, which tells its two parts apart. */
export async function readRollupCost(client: AtlasClient): Promise<RollupCost> {
  if (client.l2GasCalculator === ZeroAddress) return { gas: 0n, wei: 0n };
  const price = max(await priceToPay(client, MaxUint256), 1n);
  const ask = async (name: "getCalldataGas" | "initialGasUsed", gasPrice: bigint): Promise<bigint> => {
    const data = encodeCall(`${name}(uint256)`, SAMPLE_BYTES);
    return BigInt(await pricedCall(client, client.l2GasCalculator, data, gasPrice));
  };
  const sample = async (gasPrice: bigint): Promise<bigint> =>
    max(...(await Promise.all([ask("getCalldataGas", gasPrice), ask("initialGasUsed", gasPrice)])));
  const [atPrice, atDouble] = await Promise.all([sample(price), sample(2n * price)]);
  if (atPrice <= atDouble) return { gas: max(atDouble - PLAIN_GAS, 0n), wei: 0n };
  // The calculator rounds down, so one more unit of gas keeps both parts from being too low.
  return { gas: max(2n * atDouble + 1n - atPrice - PLAIN_GAS, 0n), wei: (atPrice - atDouble + 1n) * 2n * price };
}

/** The gas that a rollup adds for `bytes` of calldata in a metacall that pays `gasPrice`. */
export function rollupGasOf({ gas, wei }: RollupCost, bytes: bigint, gasPrice: bigint): bigint {
  const price = max(gasPrice, 1n);
  const divisor = SAMPLE_BYTES * price;
  return (bytes * (gas * price + wei) + divisor - 1n) / divisor;
}
