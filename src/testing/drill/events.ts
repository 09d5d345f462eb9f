import { decode } from "ox/AbiParameters";
import type { RawLog } from "../../chain/receipts";
import type { Abi } from "../../core/contract";
import { hashText } from "../../protocol/encoding";
import { signatureOf } from "../../protocol/revert";

/** The first topic of the event with this signature. */
export function topicOf(signature: string): string {
  return `0x${hashText(signature)}`;
}

/** Makes a function that gives the arguments of an event that indexes none, and undefined for any other log. */
export function eventReader<Values extends unknown[]>(abi: Abi, name: string): (log: RawLog) => Values | undefined {
  const { inputs = [] } = abi.find((entry) => entry.type === "event" && entry.name === name)!;
  const topic = topicOf(signatureOf({ name, inputs }));
  return ({ topics, data }) =>
    topics[0] === topic ? (decode(inputs, data as `0x${string}`, { checksumAddress: true }) as Values) : undefined;
}
