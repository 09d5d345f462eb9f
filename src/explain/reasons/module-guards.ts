import type { CoreContext } from "../../core/context";
import { encodeCall } from "../../protocol/encoding";
import { sameAddress, type UserOperation } from "../../protocol/operations";
import { askNumber } from "../names/tokens";
import type { Reason } from "../types";
import { kitFix } from "./kit-errors";
import type { BlockContext } from "./read-facts";

const PAUSED = encodeCall("paused()");
const MAX_DEADLINE_BLOCKS = encodeCall("maxDeadlineBlocks()");

/**
 * Where no trace shows why preOps failed, repeats the checks of the kit's `ModuleGuards`, and names the one that
 * refuses the operation. For any other module or cause, the reason stays as it is.
 */
export async function nameModuleGuard(
  { rpc }: CoreContext,
  userOp: UserOperation,
  reason: Reason,
  { blockTag, blockNumber, bundler }: BlockContext,
): Promise<Reason> {
  if (reason.code !== "PreOpsFail") return reason;
  const [paused, maxBlocks] = await Promise.all(
    [PAUSED, MAX_DEADLINE_BLOCKS].map((selector) => askNumber(rpc, userOp.control, selector, blockTag)),
  );
  if (paused === undefined || maxBlocks === undefined) return reason;

  const guards: [refuses: boolean, error: string][] = [
    [paused !== 0n, "ModuleIsPaused"],
    [userOp.deadline === 0n, "NoDeadline"],
    [blockNumber !== undefined && userOp.deadline > blockNumber + maxBlocks, "DeadlineTooFar"],
    [userOp.value !== 0n && bundler !== undefined && !sameAddress(userOp.from, bundler), "ValueNotAccepted"],
  ];
  const error = guards.find(([refuses]) => refuses)?.[1];
  if (!error) return reason;
  return { ...reason, cause: `${reason.cause} Its guards refuse this operation with ${error}.`, remedy: kitFix(error) };
}
