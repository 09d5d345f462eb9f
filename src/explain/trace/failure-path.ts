import { selectorOf } from "../../protocol/encoding";
import { type CallFrame, ranOutOfGas, selectorIn } from "./frame";

/** Errors that stand for "the call that I just made failed", and drop its reason. */
const GENERIC_ERRORS = new Set(
  [
    "PreOpsDelegatecallFail()",
    "UserWrapperCallFail()",
    "UserWrapperDelegatecallFail()",
    "PreSolverFailed()",
    "PostSolverFailed()",
    "AllocateValueDelegatecallFail()",
    "SolverCallUnsuccessful()",
    "UserCallFailed(uint256,uint256,bytes)",
    "SolverStepFailed(uint256,bytes)",
    "FailedCall()",
    "FailedInnerCall()",
    "SafeERC20FailedOperation(address)",
    "ETHTransferFailed()",
    "TransferFailed()",
    "TransferFromFailed()",
  ].map((signature) => selectorOf(signature)),
);
/** Ends a call that a kit module undoes on purpose, once a delivery has proved sound. */
const REHEARSED = selectorOf("DeliveryRehearsed()");
const PANIC = selectorOf("Panic(uint256)");

/** The calls from a failed frame down to the one whose revert made it fail. */
export function failurePath(failed: CallFrame): CallFrame[] {
  const path = [failed];
  for (let next = causeOf(failed); next; next = causeOf(next)) path.push(next);
  return path;
}

/**
 * A call that failed just before its caller gave an error of its own. A trace cannot tell `require(ok, "...")`
 * from a `catch` that is followed by another fault, so this is shown next to that error and not in its place.
 */
export function caughtBy(frame: CallFrame): CallFrame | undefined {
  const last = lastFailure(frame);
  return last && !ranOutOfGas(frame) && selectorIn(frame.output) !== PANIC ? last : undefined;
}

/** The outermost call of a failure's path that was given a reason and gave none, as after `require(ok)` or a `catch`. */
export function dropperOf(path: CallFrame[]): CallFrame | undefined {
  return path.slice(0, -1).find((frame, index) => frame.output === "0x" && path[index + 1].output !== "0x");
}

function lastFailure({ calls }: CallFrame): CallFrame | undefined {
  const last = calls.at(-1);
  return last?.error && last.output !== REHEARSED ? last : undefined;
}

function causeOf(frame: CallFrame): CallFrame | undefined {
  const { calls, output } = frame;
  const last = lastFailure(frame);
  // With 1/64 of the gas left after a call that burnt the rest, the caller often runs out too.
  if (ranOutOfGas(frame)) return last && last.gasUsed >= last.gas && 2n * last.gas > frame.gas ? last : undefined;
  if (last) {
    const wrapped = last.output.length >= 10 && last.output.length <= 2_050 && output.includes(last.output.slice(2));
    if (wrapped || GENERIC_ERRORS.has(selectorIn(output)) || (output === "0x" && /revert/i.test(frame.error ?? ""))) {
      return last;
    }
  }
  // A contract may tidy up before it passes an error on.
  return output === "0x" ? undefined : calls.findLast((call) => call.error && call.output === output);
}
