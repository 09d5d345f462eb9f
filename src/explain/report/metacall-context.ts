import type { ModuleConfig } from "../../protocol/operations";
import { readModule } from "../../core/actions/module";
import { type MetacallEvents, readEvents } from "../../protocol/events";
import type { MetacallOutcome } from "../../core/result/types";
import type { LocatedMetacall } from "../locate";
import type { Namer } from "../names/namer";
import { optional } from "../optional";
import type { BlockContext } from "../reasons/read-facts";
import { CALLS } from "../trace/calls";
import { type CallFrame, selectorIn } from "../trace/frame";
import type { MinedReceipt } from "../transaction";
import type { Revert } from "../types";

/** All that is known of one metacall, from which its report is written. */
export interface MetacallContext extends LocatedMetacall {
  receipt: MinedReceipt;
  events: MetacallEvents;
  namer: Namer;
  /** Reads the state from before the metacall's block. */
  blockContext: BlockContext;
  /** What the client that sent it read at the time, which stands in for a missing trace. */
  result?: MetacallOutcome;
  notes: string[];
}

/** Reads what every part of a report needs. */
export async function readMetacallContext(
  found: LocatedMetacall,
  receipt: MinedReceipt,
  namer: Namer,
  result?: MetacallOutcome,
): Promise<MetacallContext> {
  const { context, sent, gasAtEntry } = found;
  const blockContext: BlockContext = {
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
  return { ...found, receipt, events, namer, blockContext, result, notes: [] };
}

/** The innermost revert of one of Atlas's calls to the environment, whose own frames are left out of the path. */
export function revertBelow({ namer }: MetacallContext, wrapper: CallFrame): Promise<Revert> {
  const own = new Set([wrapper]);
  for (const frame of own) {
    const inner = frame.calls.find(
      (call) => call.type === "DELEGATECALL" && selectorIn(call.input) === selectorIn(wrapper.input),
    );
    if (inner) own.add(inner);
  }
  return namer.revert(wrapper, (frame) => !own.has(frame));
}

async function moduleOf(
  { context, sent, phases, blank }: LocatedMetacall,
  block: number,
): Promise<ModuleConfig | undefined> {
  const traced = CALLS.config.answer<Omit<ModuleConfig, "address"> & { to: string }>(phases?.config);
  if (traced) {
    const { to, callConfig, bidToken, solverGasLimit, dappGasLimit, bundlerSurchargeRate } = traced;
    return {
      address: to,
      callConfig,
      bidToken,
      solverGasLimit: BigInt(solverGasLimit),
      dappGasLimit: BigInt(dappGasLimit),
      bundlerSurchargeRate: BigInt(bundlerSurchargeRate),
    };
  }
  if (blank) return undefined;
  const { userOp } = sent.bundle;
  // A module's settings seldom change, so on a pruned node the present ones serve.
  const read = (blockTag?: number): Promise<ModuleConfig | undefined> =>
    optional(readModule(context, userOp.control, userOp, blockTag));
  return (await read(block)) ?? read();
}
