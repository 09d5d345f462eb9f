import type { TransactionReceipt } from "ethers";
import type { ModuleConfig } from "../../protocol/operations";
import { readModule } from "../../sdk/actions/module";
import { type MetacallEvents, readEvents } from "../../sdk/result/events";
import type { MetacallResult } from "../../sdk/result/types";
import type { Found } from "../locate";
import type { Namer } from "../names/namer";
import { optional } from "../optional";
import type { Circumstances } from "../reasons/read-facts";
import { CALLS } from "../trace/calls";
import { type Frame, selectorOf } from "../trace/frame";
import type { Revert } from "../types";

/** All that is known of one metacall, before it is put into words. */
export interface Scene extends Found {
  receipt: TransactionReceipt;
  events: MetacallEvents;
  namer: Namer;
  /** With the state from before its block. */
  circumstances: Circumstances;
  /** What the client that sent it read at the time, which stands in for a missing trace. */
  result?: MetacallResult;
  notes: string[];
}

/** Gathers what every part of a story draws on. */
export async function openScene(
  found: Found,
  receipt: TransactionReceipt,
  namer: Namer,
  result?: MetacallResult,
): Promise<Scene> {
  const { context, sent, gasAtEntry } = found;
  const circumstances: Circumstances = {
    bundler: sent.bundler,
    blockNumber: BigInt(receipt.blockNumber),
    gasPrice: receipt.gasPrice,
    value: sent.value,
    gasLimit: sent.gasLimit,
    gasAtEntry,
    blockTag: receipt.blockNumber - 1,
    module: await moduleOf(found, receipt.blockNumber),
  };
  const events = readEvents(context.addresses.atlas, found);
  return { ...found, receipt, events, namer, circumstances, result, notes: [] };
}

/** The innermost revert of one of Atlas's calls to the environment, whose own frames are left out of the path. */
export function revertBelow({ namer }: Scene, wrapper: Frame): Promise<Revert> {
  const own = new Set([wrapper]);
  for (const frame of own) {
    const inner = frame.calls.find(
      (call) => call.type === "DELEGATECALL" && selectorOf(call.input) === selectorOf(wrapper.input),
    );
    if (inner) own.add(inner);
  }
  return namer.revert(wrapper, (frame) => !own.has(frame));
}

async function moduleOf({ context, sent, phases, blank }: Found, block: number): Promise<ModuleConfig | undefined> {
  const traced = CALLS.config.answer<Omit<ModuleConfig, "address"> & { to: string }>(phases?.config);
  if (traced) {
    const { to, callConfig, bidToken, solverGasLimit, dappGasLimit, bundlerSurchargeRate } = traced;
    return {
      address: to,
      callConfig: Number(callConfig),
      bidToken,
      solverGasLimit,
      dappGasLimit,
      bundlerSurchargeRate,
    };
  }
  if (blank) return undefined;
  const { userOp } = sent.bundle;
  // A module's settings seldom change, so on a pruned node the present ones serve.
  const read = (blockTag?: number): Promise<ModuleConfig | undefined> =>
    optional(readModule(context, userOp.control, userOp, blockTag));
  return (await read(block)) ?? read();
}
