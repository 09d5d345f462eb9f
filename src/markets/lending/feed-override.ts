import { runtimeCode } from "../../generated/bytecode/FeedOverride";
import { word } from "../../protocol/encoding";

/** The state override under which an aggregator answers `price` to everyone in an `eth_call`. */
export function feedOverride(aggregator: string, price: bigint, decimals = 8): Record<string, object> {
  const slots = [BigInt.asUintN(256, price), decimals].map((value, slot) => [`0x${word(slot)}`, `0x${word(value)}`]);
  return { [aggregator.toLowerCase()]: { code: runtimeCode, stateDiff: Object.fromEntries(slots) as object } };
}
