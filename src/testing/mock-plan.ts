import { AtlasError } from "../base/errors";
import { toAddress, toHex, toUint } from "../core/input";
import { listWords, structWords, tupleWords, word } from "../protocol/encoding";
import { ZERO_ADDRESS } from "../protocol/operations";
import { type Bid, CONTRACT_FAULTS } from "./bid";

const CALL_FIELDS = [
  { name: "to", type: "address" },
  { name: "value", type: "uint256" },
  { name: "data", type: "bytes" },
];

/** Encodes a bid's options as `MockSolver.Plan`. */
export async function encodeMockPlan(
  { bidAmount, options }: Pick<Bid, "bidAmount" | "options">,
  inverted: boolean,
): Promise<string> {
  const payment = toUint(options.pay ?? bidAmount, "pay");
  if (options.fault === "underpay" && !inverted && (payment === 0n || payment > bidAmount)) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `A solver that bids ${bidAmount} and is told to pay ${payment} cannot underpay.`,
      "Bid at least 1, and leave pay out.",
    );
  }
  const deliveries = await Promise.all(
    [options.deliver ?? []]
      .flat()
      .map(async ({ token, to, amount }) => [
        await toAddress(token ?? ZERO_ADDRESS, "deliver.token"),
        await toAddress(to ?? ZERO_ADDRESS, "deliver.to"),
        toUint(amount, "deliver.amount"),
      ]),
  );
  const calls = await Promise.all(
    [options.calls ?? []].flat().map(async ({ to, value, data }) => ({
      to: await toAddress(to, "calls.to"),
      value: toUint(value ?? 0, "calls.value"),
      data: toHex(data ?? "0x", "calls.data"),
    })),
  );
  const fault = CONTRACT_FAULTS.findIndex((name) => name === options.fault) + 1;
  const plan = tupleWords([
    ...[fault, Number(inverted), payment].map(word),
    { tail: [deliveries.length, ...deliveries.flat()].map(word).join("") },
    { tail: listWords(calls.map((call) => structWords(CALL_FIELDS, call))) },
  ]);
  return `0x${tupleWords([{ tail: plan }])}`;
}
