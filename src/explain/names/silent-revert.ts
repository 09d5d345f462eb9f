import type { AbiEntry } from "../../core/contract";
import { type CallFrame, selectorIn } from "../trace/frame";
import type { Revert } from "../types";
import { printable } from "../../base/text";
import { toFragment } from "./abi";
import type { ProjectContract } from "./project";

/** Why Solidity's own checks refuse a call, which they do without a reason. Undefined if the ABI takes the call. */
export function refusalOf({ input, value }: CallFrame, { contractName: name, abi }: ProjectContract): Revert["likely"] {
  const selector = selectorIn(input);
  const ofType = (type: string): AbiEntry | undefined => abi.find((item) => item?.type === type);
  const isCalled = (item: AbiEntry): boolean => item?.type === "function" && toFragment(item)?.selector === selector;
  const entry = (input === "0x" ? ofType("receive") : abi.find(isCalled)) ?? ofType("fallback");

  if (!entry && input === "0x") {
    return {
      cause: `${name} was called with no data, and has no receive function.`,
      remedy: "To be paid, it needs receive() external payable. To run a function, give the call its data.",
    };
  }
  if (!entry) {
    return {
      cause: `${name} has no function with the selector ${selector}.`,
      remedy: "Check the address, and encode the call with that contract's ABI.",
    };
  }
  if (value === 0n || entry.stateMutability === "payable") return undefined;
  return {
    cause: `${name}.${printable(entry.name ?? "fallback", 64)} was sent a value, and is not payable.`,
    remedy: "Make it payable, or send no value. A solver's loan reaches its strategy as the value.",
  };
}

/** For a call that expected an answer from an address that has no code. */
export function noCodeAt(address: string): Revert["likely"] {
  return {
    cause: `It had just called ${address}, which has no code.`,
    remedy: "Check that address, and that its contract is deployed on this chain.",
  };
}
