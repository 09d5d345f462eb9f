import { AbiCoder, ParamType, ZeroAddress } from "ethers";
import { AtlasError } from "../base/errors";
import { toAddress, toHex, toUint } from "../core/input";
import { type Bid, CONTRACT_FAULTS } from "./bid";

const PLAN = ParamType.from("(uint8,bool,uint256,(address,address,uint256)[],(address,uint256,bytes)[])");

/** Encodes a bid's options as `MockSolver.Plan`. */
export async function encodeMockPlan({ bidAmount, options }: Bid, inverted: boolean): Promise<string> {
  const payment = toUint(options.pay ?? bidAmount, "pay");
  if (options.fault === "underpay" && !inverted && (payment === 0n || payment > bidAmount)) {
    throw new AtlasError(
      "INVALID_ARGUMENT",
      `A solver that bids ${bidAmount} and is told to pay ${payment} cannot underpay.`,
      "Bid at least 1, and leave pay out.",
    );
  }
  const deliveries = [options.deliver ?? []]
    .flat()
    .map(async ({ token, to, amount }) => [
      await toAddress(token ?? ZeroAddress, "deliver.token"),
      await toAddress(to ?? ZeroAddress, "deliver.to"),
      toUint(amount, "deliver.amount"),
    ]);
  const calls = [options.calls ?? []]
    .flat()
    .map(async ({ to, value, data }) => [
      await toAddress(to, "calls.to"),
      toUint(value ?? 0, "calls.value"),
      toHex(data ?? "0x", "calls.data"),
    ]);
  const fault = CONTRACT_FAULTS.findIndex((name) => name === options.fault) + 1;
  const steps = await Promise.all([Promise.all(deliveries), Promise.all(calls)]);
  return AbiCoder.defaultAbiCoder().encode([PLAN], [[fault, inverted, payment, ...steps]]);
}
